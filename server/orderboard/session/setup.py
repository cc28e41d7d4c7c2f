"""All that is settled before a session begins."""

import math
from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from orderboard.maps import load_map
from orderboard.railroad.clock import HOUR_S
from orderboard.railroad.errors import BadInput
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard.railroad.scenario import Blunder, Scenario
from orderboard.rulebooks import book_for

MOST_HOURS = 24 * 366
MOST_SEEDED = 5000


class Setup(Struct, frozen=True, kw_only=True):
    railroad: Railroad
    book: Rulebook
    scenario: Scenario
    seed: int = 0
    one_at_a_time: bool = False
    """The dispatcher lets only one extra out at once: a baseline to measure him against."""

    @property
    def span_s(self) -> tuple[int, int]:
        """Trains are called to leave in this span."""
        scenario = self.scenario
        return scenario.start_s - scenario.warm_up_s, scenario.start_s + scenario.length_s


def prepare(
    map: str,
    scenario: str | None = None,
    rulebook: str | None = None,
    seed: int = 0,
    hours: float | None = None,
    extras: int = 0,
    blunders: Sequence[Blunder] = (),
    mishaps: int = 0,
) -> Setup:
    """`map` is a bundled id or a folder. With no `scenario`, the map's default is played."""
    if hours is not None and not (math.isfinite(hours) and 0 < hours <= MOST_HOURS):
        raise BadInput(f"The hours must be above 0 and at most {MOST_HOURS}, not {hours}.")
    for name, count in (("extras", extras), ("mishaps", mishaps)):
        if not 0 <= count <= MOST_SEEDED:
            raise BadInput(f"The number of {name} must be from 0 to {MOST_SEEDED}, not {count}.")
    if not -(2**63) <= seed < 2**63:
        raise BadInput(f"The seed {seed} is too long. Use one of at most 18 digits.")
    loaded = load_map(map)
    chosen = loaded.scenario(scenario)
    chosen = replace(
        chosen,
        length_s=chosen.length_s if hours is None else max(round(hours * HOUR_S), 1),
        seeded_extras=chosen.seeded_extras + extras,
        seeded_mishaps=chosen.seeded_mishaps + mishaps,
        blunders=(*chosen.blunders, *blunders),
    )
    book = book_for(loaded.railroad, rulebook)
    return Setup(railroad=loaded.railroad, book=book, scenario=chosen, seed=seed)
