"""Weighing a change against things as they stand."""

from collections.abc import Collection, Iterable
from functools import cached_property

from orderboard.crews.dispatcher.crowding import Paths, Snag, SnagKind, find_snags
from orderboard.crews.dispatcher.forecast import BRISK, SLACK, Forecast
from orderboard.crews.dispatcher.laps import laps_in
from orderboard.crews.dispatcher.reaching import Drop, find_drop
from orderboard.crews.dispatcher.runner import Runner
from orderboard.crews.dispatcher.sheet import Sheet
from orderboard.railroad.clock import DAY_S, HOUR_S
from orderboard.rights import Lap

_SNAG_COST_S = 2 * HOUR_S
_REGULAR_WEIGHT = 2


class Study:
    """The forecast from one reading of the sheet. `changed` is always trains as a plan has them."""

    def __init__(
        self, sheet: Sheet, shunned: Collection[str] = (), unsettled: Collection[str] = ()
    ) -> None:
        self.sheet = sheet
        self._shunned = shunned
        self._unsettled = unsettled
        self.forecast = Forecast(sheet, sheet.runners.values())
        self.paths = self.forecast.paths(sheet.extras)

    @cached_property
    def snags(self) -> dict[Snag, int]:
        """Those to be expected."""
        return find_snags([self.paths])

    @cached_property
    def risks(self) -> dict[Snag, int]:
        """Those that a little more or less speed could bring."""
        return self.risks_with((), self.paths)

    @cached_property
    def laps(self) -> list[Lap]:
        return laps_in(self.sheet)

    def drop(self, runner: Runner, before: int, or_at: bool = False) -> Drop | None:
        """Where a train can be given an order, unless it has one on the way that may not stand."""
        if runner.id in self._unsettled:
            return None
        return find_drop(self.sheet, self.paths[runner.id], before, self._shunned, or_at)

    def _with(self, changed: Iterable[Runner]) -> tuple[Forecast, list[Runner]]:
        changes = {runner.id: runner for runner in changed}
        runners = (self.sheet.runners | changes).values()
        forecast = self.forecast
        if any(runner.run for runner in changes.values()):
            forecast = Forecast(self.sheet, runners)
        # One that waits in a yard is in nobody's way.
        extras = [
            runner
            for runner in runners
            if not runner.run
            and (
                runner.limit > runner.sure_at
                or runner.appointments
                or not runner.pace.is_yard[runner.at]
            )
        ]
        return forecast, extras

    def paths_with(self, changed: Iterable[Runner]) -> Paths:
        forecast, extras = self._with(changed)
        return forecast.paths(extras)

    def risks_with(self, changed: Iterable[Runner], usual: Paths) -> dict[Snag, int]:
        forecast, extras = self._with(changed)
        return find_snags([usual, forecast.paths(extras, BRISK), forecast.paths(extras, SLACK)])

    def new_snags(self, paths: Paths) -> list[Snag]:
        return [snag for snag in find_snags([paths]) if snag not in self.snags]

    def is_sound(self, changed: Iterable[Runner], usual: Paths) -> bool:
        risks = self.risks_with(changed, usual)
        return not risks or all(snag in self.risks for snag in risks)

    def delay_s(self, paths: Paths, but: str = "") -> int:
        """How much later than now foreseen the trains get to the ends of their authority."""
        total_s = 0
        for name, path in paths.items():
            before = self.paths.get(name)
            if before is None or name == but or before is path:
                continue
            at = before.runner.limit
            late_s = min(max(path.arrive_s[at] - before.arrive_s[at], -DAY_S), DAY_S)
            total_s += late_s * (_REGULAR_WEIGHT if path.runner.run else 1)
        return total_s


def snag_cost_s(snags: Iterable[Snag]) -> int:
    return sum(DAY_S if snag.kind is SnagKind.STUCK else _SNAG_COST_S for snag in snags)
