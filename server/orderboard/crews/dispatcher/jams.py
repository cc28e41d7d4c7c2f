"""Whether the trains under traffic control can all still get out of it.

Places are numbered down the line: the upper yard is 0, then each block and each siding in turn. A
block holds one train and a station two, and one too long for a station blocks the way behind it.
"""

from collections import Counter
from collections.abc import Iterable

from msgspec import Struct
from msgspec.structs import replace

_MOST_TRIALS = 3000
"""An arrangement that takes more working out than this is not risked."""


class Spot(Struct, frozen=True, order=True):
    place: int
    sign: int
    length_ft: int


class Plan:
    def __init__(self, rooms_ft: tuple[float, ...]) -> None:
        """With the longest train that fits each siding, upper first."""
        self._rooms_ft = rooms_ft
        self.last = 2 * len(rooms_ft) + 2
        """The lower yard."""

    def fits(self, spot: Spot) -> bool:
        return spot.place % 2 == 1 or spot.length_ft <= self._rooms_ft[spot.place // 2 - 1]

    def can_all_get_out(self, spots: Iterable[Spot]) -> bool:
        tried: set[tuple[Spot, ...]] = set()
        to_try = [tuple(spot for spot in spots if 0 < spot.place < self.last)]
        while to_try and len(tried) < _MOST_TRIALS:
            left = self._without_free_runs(to_try.pop())
            if not left:
                return True
            if left not in tried:
                tried.add(left)
                for index, spot in enumerate(left):
                    others = left[:index] + left[index + 1 :]
                    if self._has_room(others, [spot.place + spot.sign]):
                        to_try.append((*others, replace(spot, place=spot.place + spot.sign)))
        return False

    def _has_room(self, others: tuple[Spot, ...], places: Iterable[int]) -> bool:
        load = Counter(spot.place for spot in others)
        load.update(spot.place - spot.sign for spot in others if not self.fits(spot))
        return all(load[place] < 2 - place % 2 for place in places)

    def _without_free_runs(self, spots: tuple[Spot, ...]) -> tuple[Spot, ...]:
        """Letting out a train that has a clear road can never hinder the rest."""
        for index, spot in enumerate(spots):
            others = spots[:index] + spots[index + 1 :]
            end = self.last if spot.sign > 0 else 0
            if self._has_room(others, range(spot.place + spot.sign, end, spot.sign)):
                return self._without_free_runs(others)
        return tuple(sorted(spots))
