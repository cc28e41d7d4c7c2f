"""What the telegrapher's shorthand in a line means, for a player who has never met it."""

import re

from orderboard.protocol.office_views import DISPATCHER_CALL, WireLine
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Procedure

_EVERY_ROAD = {
    r"^OS\b": "OS: on sheet, a report of a train",
    r"\bA \d+:\d\d": "A: arrived",
    r"\bD \d+:\d\d": "D: departed",
    r"\bcopy \d": "Copy: make so many copies",
    r"\bC & E\b": "C & E: to the conductor and engineman",
    r"^i i\b": "i i: I have it",
    r"\bO K\b": "O K: the repeat is right",
}


def explain(line: WireLine, railroad: Railroad, procedure: Procedure) -> str:
    """Who speaks to whom, and then a line for each piece of shorthand."""

    def named(station: str) -> str:
        if not station:
            return f"the dispatcher ({DISPATCHER_CALL})"
        call = railroad.station[station].call
        return f"{station} ({call})" if call else station

    # A number is shorthand only where it opens a line, after any call. Elsewhere it is a train's.
    opening = r"^(\S+ )?" if line.to else "^"
    codes = {
        **procedure.numerals,
        procedure.signed_signal: "An order that the crew must sign for",
        procedure.unsigned_signal: "An order that is handed up unsigned",
        procedure.signal_displayed: "My order board is at stop",
    }
    of_this_road = {
        rf"{opening}{re.escape(code)}\b": f"{code}: {meaning[:1].lower()}{meaning[1:]}"
        for code, meaning in codes.items()
        if code
    }
    terms = (of_this_road | _EVERY_ROAD).items()
    meanings = [meaning for pattern, meaning in terms if re.search(pattern, line.text)]
    to = named(line.to) if line.to or line.sender else "every office"
    return "\n".join([f"From {named(line.sender)} to {to}.", *meanings])
