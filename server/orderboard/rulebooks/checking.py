"""What makes a well-formed book unplayable."""

import re
from collections.abc import Iterator

from msgspec import Struct
from msgspec.structs import asdict

from orderboard.railroad.rulebook import Rulebook
from orderboard.railroad.signals import Device, Swing

_DAY_MIN = 24 * 60
_PATTERNS = {Device.WHISTLE: r"[-.]+", Device.CORD: r"\.+", Device.HAND: "|".join(Swing)}


def faults(book: Rulebook) -> Iterator[str]:
    yield from _out_of_range(book, "")
    if book.rights_lost_min < 1:
        yield "`rights_lost_min` must be at least 1."
    if book.flagging.far_torpedoes_ft < book.flagging.first_torpedo_ft:
        yield "`flagging.far_torpedoes_ft` must not be less than `flagging.first_torpedo_ft`."
    if not (book.procedure.signed_signal or book.procedure.unsigned_signal):
        yield "`procedure` needs a `signed_signal` or an `unsigned_signal`."
    if book.margins.siding_direction not in ("", "north", "south", "east", "west"):
        yield "`margins.siding_direction` must be north, south, east, west or empty."
    if "{number}" not in book.wording.train or "{number}" not in book.wording.section:
        yield "`wording.train` and `wording.section` must each hold {number}."
    for code in book.codes:
        if not re.fullmatch(_PATTERNS[code.device], code.pattern):
            yield (
                f"{code.pattern!r} is no {code.device} signal. Write a whistle with - and ., "
                f"the cord with a . a tap, and a hand signal as one of {', '.join(Swing)}."
            )
    for form in book.wording.forms:
        for kind in set(form.kinds) - set(book.wording.phrases):
            yield f"the form {form.title!r} offers {kind!r}, which is not in `wording.phrases`."


def _out_of_range(settings: Struct, prefix: str) -> Iterator[str]:
    for name, value in asdict(settings).items():
        if isinstance(value, Struct):
            yield from _out_of_range(value, f"{name}.")
        elif name.endswith("_min") and not 0 <= value <= _DAY_MIN:
            yield f"`{prefix}{name}` is {value}. It must be from 0 to {_DAY_MIN} minutes."
        elif name.endswith(("_mph", "_ft", "_per_mile")) and value < 1:
            yield f"`{prefix}{name}` is {value}. It must be at least 1."
