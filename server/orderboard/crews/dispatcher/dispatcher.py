"""The dispatcher's duties, most pressing first."""

from collections.abc import Collection
from functools import cache

from msgspec.structs import replace

from orderboard.crews.dispatcher import outlook
from orderboard.crews.dispatcher.memory import DispatcherMemory
from orderboard.crews.dispatcher.order_book import OrderBook
from orderboard.crews.dispatcher.proposal import call_out, send
from orderboard.crews.dispatcher.reaching import stands_at_office
from orderboard.crews.dispatcher.running import Held, plan_running_order, propose
from orderboard.crews.dispatcher.sheet import Division, Sheet
from orderboard.crews.dispatcher.study import Study
from orderboard.crews.duty import Duty
from orderboard.protocol.office_views import DispatcherView
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard.railroad.scenario import Blunder


class Dispatcher:
    def __init__(
        self,
        railroad: Railroad,
        book: Rulebook,
        first_run_s: int,
        last_run_s: int,
        one_at_a_time: bool = False,
    ) -> None:
        self._division = Division(railroad, book, first_run_s, last_run_s)
        self._one_at_a_time = one_at_a_time

    def think(
        self, view: DispatcherView, memory: DispatcherMemory, tempted: Collection[Blunder] = ()
    ) -> Duty:
        read_sheet = cache(lambda: Sheet(self._division, view))
        order_book = OrderBook(self._division, view, memory, read_sheet)
        if duty := order_book.duty():
            return duty
        if text := order_book.waiting_for():
            return Duty(text=text, wake_s=order_book.wake_s)
        sheet = read_sheet()
        waiting = [runner for runner in sheet.extras if runner.needs_orders]
        if waiting:
            study = Study(sheet)
            for runner in waiting:
                if not stands_at_office(sheet, runner):
                    if duty := call_out(sheet, [runner.station], ""):
                        return duty
                    continue
                plan = plan_running_order(study, runner)
                if not isinstance(plan, Held) and (duty := send(sheet, propose(study, plan))):
                    return duty
        return Duty(text="Wait.", wake_s=view.time_s + 10 * MINUTE_S)

    def annotate(self, view: DispatcherView) -> DispatcherView:
        """The view with the coach's projections and conflicts, for a desk."""
        study = Study(Sheet(self._division, view))
        return replace(
            view, projections=outlook.projections(study), conflicts=outlook.conflicts(study)
        )
