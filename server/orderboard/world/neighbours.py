"""Which trains are near a place, without looking at every train on the road."""

from orderboard.railroad.line import MILE_FT

CELL_FT = 4 * MILE_FT
"""Further than a whistle carries, with the longest train to spare."""


class Neighbours:
    """Trains by the cell that their head is in. Cell borders are marks, so this is never stale."""

    def __init__(self) -> None:
        self._cell_of: dict[str, int] = {}
        self._cells: dict[int, set[str]] = {}

    def place(self, train: str, x_ft: float) -> bool:
        """Returns whether it has come into another cell."""
        cell = int(x_ft // CELL_FT)
        if self._cell_of.get(train) == cell:
            return False
        self.remove(train)
        self._cell_of[train] = cell
        self._cells.setdefault(cell, set()).add(train)
        return True

    def remove(self, train: str) -> None:
        if train in self._cell_of:
            self._cells[self._cell_of.pop(train)].discard(train)

    def around(self, x_ft: float) -> list[str]:
        cell = int(x_ft // CELL_FT)
        found: list[str] = []
        for near in (cell - 1, cell, cell + 1):
            found += self._cells.get(near, ())
        found.sort()
        return found


def next_border_ft(x_ft: float, sign: int) -> float:
    return (x_ft // CELL_FT + (sign > 0)) * CELL_FT
