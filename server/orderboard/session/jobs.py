"""Which seat to offer someone who asks only for a role."""

from collections.abc import Sequence

from orderboard.protocol.seats import CREW_ROLES, post_of, role_of
from orderboard.protocol.views import SeatLine


def best_first(board: Sequence[SeatLine], suited: Sequence[str]) -> list[str]:
    """The scenario's own choice, then the offices, then the trains from the last one called.

    That train has the most of its trip before it. The first one called is about to tie up.
    """
    seats = [line.seat for line in board]
    offices = [seat for seat in seats if role_of(seat) not in CREW_ROLES]
    crews = [seat for seat in seats if role_of(seat) in CREW_ROLES]
    called = {post_of(seat): place for place, seat in enumerate(crews)}
    crews.sort(key=lambda seat: called[post_of(seat)], reverse=True)
    chosen = [seat for seat in suited if seat in seats]
    return list(dict.fromkeys([*chosen, *offices, *crews]))
