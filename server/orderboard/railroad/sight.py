"""How far one can see and hear."""

from orderboard.railroad.line import MILE_FT
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.scenario import Weather

MOST_SIGHT_FT = MILE_FT // 2
UNLIT_SIGHT_FT = 600
"""At night, what carries no lamp shows only in the headlight."""
EARSHOT_FT = 2 * MILE_FT
"""How far a whistle carries."""

OPEN_SIGHT_FT = {
    Weather.CLEAR: MOST_SIGHT_FT,
    Weather.RAIN: 1800,
    Weather.STORM: 1100,
    Weather.SNOW: 1000,
    Weather.FOG: 500,
}


def sight_ft(railroad: Railroad, weather: Weather, line: str, x_ft: float, sign: int) -> float:
    """Looking one way along the line. One can always see as far as the start of a curve."""
    reach_ft: float = OPEN_SIGHT_FT[weather]
    for curve in railroad.curve_index.between(line, x_ft, x_ft + sign * reach_ft):
        start_ft = curve.from_ft - x_ft if sign > 0 else x_ft - curve.to_ft
        reach_ft = min(reach_ft, max(start_ft, curve.sight_ft))
    return reach_ft
