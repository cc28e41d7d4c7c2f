"""What is wrong with a forecast: sidings counted on twice, trains run up on, meets never made."""

from collections.abc import Iterator, Sequence
from enum import StrEnum
from itertools import combinations

from msgspec import Struct

from orderboard.crews.dispatcher.forecast import Path
from orderboard.crews.dispatcher.runner import Runner
from orderboard.railroad.clock import MINUTE_S, NEVER_S

_SIDING_GAP_S = 6 * MINUTE_S
"""Between one train's leaving a siding and another's wanting it."""
_HEADWAY_S = 6 * MINUTE_S
_HEADWAY_BEHIND_REGULAR_S = MINUTE_S


class SnagKind(StrEnum):
    ONE_SIDING = "{0} and {1} would both want the siding at {station}."
    TOO_LONG = "{0} would have to clear at {station}, where it does not fit."
    RUNS_UP = "{0} would run up on {1} by {station}."
    STUCK = "{0} would wait at {station} for a train that cannot get there."


class Snag(Struct, frozen=True):
    kind: SnagKind
    trains: tuple[str, ...]
    station: str

    @property
    def text(self) -> str:
        return self.kind.format(*self.trains, station=self.station)


Paths = dict[str, Path]


def find_snags(forecasts: Sequence[Paths]) -> dict[Snag, int]:
    """Each with its time. Trains' tempos are independent, so sidings are compared across all."""
    snags: dict[Snag, int] = {}
    wanted: dict[tuple[str, int], dict[tuple[str, int, int], bool]] = {}
    for paths in forecasts:
        for name, path in paths.items():
            runner = path.runner
            if path.is_stuck:
                snags[Snag(SnagKind.STUCK, (name,), runner.route[path.at])] = path.arrive_s[path.at]
            for at in path.sided:
                station = runner.route[at]
                if not runner.pace.fits[at]:
                    snags[Snag(SnagKind.TOO_LONG, (name,), station)] = path.arrive_s[at]
                elif not runner.pace.is_yard[at]:
                    stay = name, path.arrive_s[at], path.leave_s[at]
                    wanted.setdefault(_siding(runner, station), {})[stay] = runner.run is None
        snags.update(_running_up(paths))
    for station, stay in _sidings_between(forecasts):
        wanted.setdefault(_siding(forecasts[-1][stay[0]].runner, station), {})[stay] = True
    for (station, _), stays in wanted.items():
        for one, other in combinations(stays, 2):
            overlap_s = min(one[2], other[2]) - max(one[1], other[1])
            has_extra = stays[one] or stays[other]
            if one[0] != other[0] and has_extra and overlap_s > -_SIDING_GAP_S:
                trains = tuple(sorted((one[0], other[0])))
                snags[Snag(SnagKind.ONE_SIDING, trains, station)] = max(one[1], other[1])
    return snags


def _siding(runner: Runner, station: str) -> tuple[str, int]:
    """Where there are two mains, each direction has its own."""
    return station, runner.identity.heading * runner.pace.two_mains[runner.pace.index[station]]


def _sidings_between(forecasts: Sequence[Paths]) -> Iterator[tuple[str, tuple[str, int, int]]]:
    """An extra that clears for a train at one siding or another may do so at any between."""
    usual = forecasts[0]
    for name, path in forecasts[-1].items() if len(forecasts) > 1 else ():
        runner = path.runner
        if runner.run:
            continue
        places: dict[str, list[int]] = {}
        for paths in forecasts:
            for regular, at in paths[name].waited_for.items():
                places.setdefault(regular, []).append(at)
        for regular, found in places.items():
            other = usual.get(regular)
            for at in range(min(found) + 1, max(found)):
                station = runner.route[at]
                there = other.runner.pace.index.get(station) if other else None
                if (
                    other
                    and there is not None
                    and runner.pace.fits[at]
                    and not runner.pace.is_yard[at]
                ):
                    yield (
                        station,
                        (name, other.arrive_s[there] - _SIDING_GAP_S, other.leave_s[there]),
                    )


def _running_up(paths: Paths) -> Iterator[tuple[Snag, int]]:
    """An extra has no way to get by a train ahead that is not standing aside for it."""
    for name, follower in paths.items():
        runner = follower.runner
        if runner.run or follower.at == runner.at:
            continue
        from_s, until_s = follower.leave_s[runner.at], follower.arrive_s[follower.at]
        for other, leader in paths.items():
            ahead = leader.runner
            if other == name or ahead.identity.heading is not runner.identity.heading:
                continue
            if ahead.heard_s > until_s or leader.arrive_s[-1] < from_s:
                continue
            if (at := _caught_at(follower, leader)) is not None:
                yield Snag(SnagKind.RUNS_UP, (name, other), runner.route[at]), follower.arrive_s[at]


def _is_run_round(follower: Path, at: int, leader: Path, there: int) -> bool:
    """An extra that lies in a siding can be passed by one that does not need that siding."""
    is_lying = not leader.runner.run and there in leader.sided and at not in follower.sided
    return is_lying and follower.leave_s[at] + _HEADWAY_S < leader.leave_s[there]


def _caught_at(follower: Path, leader: Path) -> int | None:
    runner, ahead = follower.runner, leader.runner
    index, route = ahead.pace.index, runner.route
    gap_s = _HEADWAY_BEHIND_REGULAR_S if ahead.run else _HEADWAY_S
    passing = runner.appointments.get(ahead.id)
    for at in range(runner.at + 1, follower.at + 1):
        before, there = index.get(route[at - 1]), index.get(route[at])
        if before is None or there is None or leader.leave_s[before] > follower.leave_s[at - 1]:
            continue
        if runner.pace.is_exempt[at - 1]:
            continue
        stands_aside = ahead.pace.is_yard[there] or there == ahead.limit
        if (passing and passing.at == at) or _is_run_round(follower, at, leader, there):
            stands_aside = True
        gone_s = leader.arrive_s[there] if stands_aside else leader.leave_s[there]
        if follower.arrive_s[at] < min(gone_s, NEVER_S) + gap_s:
            return at
    return None
