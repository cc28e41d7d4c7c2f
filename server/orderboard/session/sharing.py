"""Sessions on one railroad share it, and with it all that has been worked out from it."""

from functools import lru_cache

import msgspec
from msgspec.structs import replace

from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard.session.setup import Setup

_ROADS_KEPT = 8


def shared(setup: Setup) -> Setup:
    """An equal setup, with the very railroad and book of any recent one that had their equals."""
    pair = setup.railroad, setup.book
    place = _place_for(msgspec.msgpack.encode(pair))
    if not place:
        place.append(pair)
    railroad, book = place[0]
    return replace(setup, railroad=railroad, book=book)


@lru_cache(_ROADS_KEPT)
def _place_for(_encoded: bytes) -> list[tuple[Railroad, Rulebook]]:
    return []
