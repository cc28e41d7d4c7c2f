"""How a group of checks declares what it charges and what it listens for."""

from collections.abc import Callable
from typing import Any, TypeVar

from msgspec import Struct

from orderboard.protocol.seats import Role
from orderboard.railroad.rulebook import Rulebook, Topic

Check = Callable[[Any, Any], None]
CheckT = TypeVar("CheckT", bound=Check)


class Offence(Struct, frozen=True, kw_only=True):
    title: str
    topics: tuple[Topic, ...]
    """It is charged under the first of these that the book has, and not at all if it has none."""
    demerits: int
    role: Role
    joint: bool = False
    """The other of the crew answers too, where the book makes them equally responsible."""
    dangerous: bool = False
    """It can wreck a train, so an inquiry takes it up."""
    each: bool = False
    """Each of its topics is a rule that can be broken so, rather than a stand-in for the first."""

    only_if: Callable[[Rulebook], bool] | None = None
    """For an offence that a book may allow though it has a rule on the topic."""

    def topic_in(self, book: Rulebook) -> Topic | None:
        if self.only_if and not self.only_if(book):
            return None
        return next((topic for topic in self.topics if book.has(topic)), None)


class Checks:
    """One module's offences and checks. Checks of one event run in the order they are written."""

    def __init__(self, heading: str) -> None:
        self.heading = heading
        self.offences: list[Offence] = []
        self.of_trains: list[tuple[type, Check]] = []
        self.of_road: list[tuple[type, Check]] = []
        self.train_alarms: dict[str, Check] = {}
        self.road_alarms: dict[str, Check] = {}

    def offence(
        self,
        title: str,
        demerits: int,
        role: Role,
        *topics: Topic,
        joint: bool = False,
        dangerous: bool = False,
        each: bool = False,
        only_if: Callable[[Rulebook], bool] | None = None,
    ) -> Offence:
        offence = Offence(
            title=title,
            topics=topics,
            demerits=demerits,
            role=role,
            joint=joint or (dangerous and role in (Role.CONDUCTOR, Role.ENGINEMAN)),
            dangerous=dangerous,
            each=each,
            only_if=only_if,
        )
        self.offences.append(offence)
        return offence

    def train(self, *kinds: type) -> Callable[[CheckT], CheckT]:
        """Call it with the `Trip` and each event, or crew's command, of these types."""
        return _listing(self.of_trains, kinds)

    def road(self, *kinds: type) -> Callable[[CheckT], CheckT]:
        """Call it with the `Docket` and each event of these types."""
        return _listing(self.of_road, kinds)

    def train_alarm(self, kind: str) -> Callable[[CheckT], CheckT]:
        """Call it with the `Trip` and the alarm's key, if the train is still on the road."""
        return _naming(self.train_alarms, kind)

    def road_alarm(self, kind: str) -> Callable[[CheckT], CheckT]:
        """Call it with the `Docket` and the alarm's key."""
        return _naming(self.road_alarms, kind)


def _listing(
    listed: list[tuple[type, Check]], kinds: tuple[type, ...]
) -> Callable[[CheckT], CheckT]:
    def add(check: CheckT) -> CheckT:
        listed.extend((kind, check) for kind in kinds)
        return check

    return add


def _naming(named: dict[str, Check], kind: str) -> Callable[[CheckT], CheckT]:
    def add(check: CheckT) -> CheckT:
        named[kind] = check
        return check

    return add
