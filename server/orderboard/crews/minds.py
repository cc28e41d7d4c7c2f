"""Every seat's AI behind one door."""

from collections.abc import Collection

from msgspec import Struct, field

from orderboard.crews.dispatcher import Dispatcher, DispatcherMemory
from orderboard.crews.duty import Duty
from orderboard.crews.operator import Operator, OperatorMemory
from orderboard.crews.train import lapses
from orderboard.crews.train.conductor import conductor_duty
from orderboard.crews.train.engineman import engineman_duty
from orderboard.crews.train.lapses import Lapse
from orderboard.crews.train.outlook import Outlook
from orderboard.crews.train.road import Road
from orderboard.protocol.crew_view import CrewView
from orderboard.protocol.office_views import DispatcherView
from orderboard.protocol.seats import Role, role_of
from orderboard.protocol.views import SeatView
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard.railroad.scenario import Blunder
from orderboard.rights import Rights
from orderboard.rights.knowledge import Knowledge


class Memories(Struct, kw_only=True):
    """All that AI carries from one thought to the next. A train's crew needs only its view."""

    dispatcher: DispatcherMemory = field(default_factory=DispatcherMemory)
    operators: dict[str, OperatorMemory] = field(default_factory=dict)
    lapses: dict[str, Lapse] = field(default_factory=dict)
    """By train."""


class Minds:
    def __init__(
        self,
        railroad: Railroad,
        book: Rulebook,
        span_s: tuple[int, int],
        memories: Memories,
        one_at_a_time: bool = False,
    ) -> None:
        self._memories = memories
        self._dispatcher = Dispatcher(railroad, book, *span_s, one_at_a_time=one_at_a_time)
        self._operator = Operator(railroad, book)
        self._road = Road(railroad, book)
        self._rights: dict[str, tuple[Knowledge, Rights]] = {}

    def think(self, view: SeatView, tempted: Collection[Blunder] = ()) -> Duty:
        if isinstance(view, CrewView):
            return self._crew_duty(view, tempted)
        if isinstance(view, DispatcherView):
            return self._dispatcher.think(view, self._memories.dispatcher, tempted)
        memory = self._memories.operators.get(view.seat)
        if memory is None:
            memory = self._memories.operators[view.seat] = OperatorMemory()
        return self._operator.think(view, memory, tempted)

    def annotated(self, view: SeatView) -> SeatView:
        """For a desk: the dispatcher's view gains the coach's projections and conflicts."""
        return self._dispatcher.annotate(view) if isinstance(view, DispatcherView) else view

    def forget(self, train: str) -> None:
        """The train is off the road, or a person has joined its crew and will not share a lapse."""
        self._rights.pop(train, None)
        self._memories.lapses.pop(train, None)

    def _outlook(self, view: CrewView, lapse: Lapse | None) -> Outlook:
        kept = self._rights.get(view.train.id)
        if kept is None or kept[0] is not view.knowledge:
            kept = view.knowledge, Rights(self._road.railroad, self._road.book, view.knowledge)
            self._rights[view.train.id] = kept
        return Outlook(self._road, view, kept[1], lapse.kind if lapse else None)

    def _crew_duty(self, view: CrewView, tempted: Collection[Blunder]) -> Duty:
        role, train = role_of(view.seat), view.train.id
        duty_of = conductor_duty if role is Role.CONDUCTOR else engineman_duty
        true = self._outlook(view, None)
        ongoing = self._memories.lapses
        lapse = ongoing.pop(train, None)
        if lapse is not None and not lapse.done and lapse.kind not in tempted:
            lapse = None
        if lapse is None and tempted:
            # One crew at a time, so that each planted mistake is made once.
            free = [kind for kind in tempted if all(o.kind is not kind for o in ongoing.values())]
            lapse = lapses.fall_into(self._outlook, true, free)
        if lapse is None:
            return duty_of(true)
        duty = duty_of(lapses.as_misread(self._outlook, view, lapse))
        if lapses.follow_through(true, lapse, duty, role):
            ongoing[train] = lapse
            return duty
        return duty_of(true)
