"""The lessons that a server offers, and which of them comes next."""

from collections.abc import Sequence
from typing import NamedTuple

from orderboard.protocol.lobby import MapCard, ScenarioCard
from orderboard.protocol.seats import Role, role_of
from orderboard_client.link import Link, Settings
from orderboard_client.screens.printing import ROLES


class Lesson(NamedTuple):
    map: str
    card: ScenarioCard

    @property
    def id(self) -> str:
        return f"{self.map}/{self.card.id}"

    @property
    def role(self) -> Role:
        return role_of(self.card.seats[0])

    def begin(self, link: Link) -> None:
        link.create(Settings(map=self.map, scenario=self.card.id), seats=self.card.seats[:1])


def lessons_of(maps: Sequence[MapCard]) -> list[Lesson]:
    """Seat by seat, the easiest first."""
    found = [
        Lesson(card.id, scenario)
        for card in maps
        for scenario in card.scenarios
        if scenario.is_lesson and scenario.seats
    ]
    return sorted(found, key=lambda lesson: ROLES.index(lesson.role))


def next_lesson(maps: Sequence[MapCard], done: Sequence[str]) -> Lesson | None:
    return next((lesson for lesson in lessons_of(maps) if lesson.id not in done), None)
