"""Every way of putting an order that is understood, whichever book is in force."""

from msgspec import Struct

from orderboard.orders.words import words_of


class Phrase(Struct, frozen=True):
    kind: str
    subject: str
    """Left out when a clause goes on from the one before: `... and work as an extra`."""
    rest: str


_ENGINE = "[eng|extra] {engine}"
_WORK = "(work [train] [extra] [eng]|eng|extra) {engine} [{ignored_direction}]"
_RIGHT = "[will] has [the] right [of (track|way|road)] (against|over)"
_INSTEAD = "[instead of [at] {instead_of}]"
_HOURS = "[[from] {from_s}] [(until|to) {until_s}]"
_LIMITS = f"({_HOURS} between {{between}}|between {{between}} {_HOURS})"
_RUN = "[[from] {start}] to {end}"
_CHARACTER = "[<passenger>passenger [train]|freight [train]|train]"
_SCHEDULE = "on the following schedule"
_AFTER = "[after {after} (arrives|has arrived) [at {after_at}]]"

PHRASES = (
    Phrase("meet", "{train} and {other}", f"[will] meet at {{at}} {_INSTEAD}"),
    Phrase(
        "meet",
        "{trains}",
        f"[will] [<takes_siding>take [the] siding and] meet {{others}} at {{at}} {_INSTEAD}",
    ),
    Phrase("pass", "{train}", f"[will] pass {{others}} at {{at}} {_INSTEAD}"),
    Phrase("run-ahead", "{train}", "[will] run ahead of {others} [from] {start} [to {end}]"),
    Phrase("right-of-track", "{train}", f"{_RIGHT} {{others}} {_RUN}"),
    Phrase("right-of-track", "{train}", f"[will] run {_RUN} regardless of {{others}}"),
    Phrase("right-of-track", "{train}", f"[will] run regardless of {{others}} {_RUN}"),
    Phrase("work-right", _WORK, f"{_RIGHT} all trains {_LIMITS}"),
    Phrase(
        "regulars-have-right", "all regular trains", f"{_RIGHT} {{train}} [between {{between}}]"
    ),
    Phrase("run-late", "{trains}", "[will] run {duration} late [from] {start} to {end}"),
    Phrase("wait", "{trains}", "[will] wait at {waits} [for {others}] [instead of {instead_of_s}]"),
    Phrase("wait-all", "[all] {direction} trains [except {other}]", "[will] wait at {waits}"),
    Phrase(
        "carry-signals",
        "{train}",
        f"[will] (carry|display) signals {_RUN} for [passenger|freight|stock] [train] {_ENGINE}",
    ),
    Phrase(
        "run-as-sections",
        "eng {engines}",
        f"[will] run as {{ordinals}} [section] [of] [no] {{schedule}} {_RUN}",
    ),
    Phrase(
        "annul-section",
        "eng {engine}",
        "[is] annulled as {section_of} [from {start}] "
        "[<renumber>following section [will] change numbers accordingly]",
    ),
    Phrase(
        "special",
        "eng {engine}",
        f"[will] run [as] [a] special {_CHARACTER} [leaving {{leaving}}] "
        f"(with [the] rights of [a] {{train_class}} class train [{{ignored_direction}}] "
        f"[{_SCHEDULE}] [which is a supplement to [the] (time table|timetable) [no {{ignored}}]]"
        f"|[{_SCHEDULE}] [and] {_RIGHT} all trains [except {{yields_to}}]) {{stops}}",
    ),
    Phrase("run-extra", f"{_AFTER} {_ENGINE}", f"[will] run [as] [an] (extra|wild) {_RUN}"),
    Phrase(
        "run-extra",
        f"{_AFTER} eng {{engine}} ([and] [eng] {{ignored}} (coupled|assisting))",
        f"[will] run extra {_RUN}",
    ),
    Phrase("run-extra", "eng {each_engine}", f"[will] run as {{ignored}} extra {_RUN}"),
    Phrase(
        "work",
        _ENGINE,
        f"[will] work [as] [an] extra [train] {_LIMITS} "
        "[<protecting>protecting itself [against all trains] [except {unprotected} extra trains]"
        "|not protecting against extra trains]",
    ),
    # In 1925 a work extra protects itself unless it is told not to.
    Phrase(
        "work",
        _ENGINE,
        f"works extra {_LIMITS} (<protecting>[not protecting against {{unprotected}} extra trains]"
        "|not protecting against extra trains)",
    ),
    Phrase(
        "keep-clear",
        _WORK,
        "[will] (keep clear of|clear) {others} between {between} after {after_s}",
    ),
    Phrase(
        "work-protects",
        "(work [train] [extra] [eng]) {engine}",
        "[will] protect [itself] against {others} between {between} [after {after_s}]",
    ),
    Phrase(
        "protect-against",
        "{train}",
        "[will] protect [itself] against (work [train] [extra]|eng) {engine} between {between}",
    ),
    Phrase("work-notice", _WORK, "is working [as] [an] [extra] between {between}"),
    Phrase(
        "hold",
        "hold",
        "({trains}|all [trains] [[going] {bound}]|[all] {bound} trains) [at {at}] [for orders]",
    ),
    Phrase("hold", "do not pass", "{at} without permission [of [the] [train] dispatcher]"),
    Phrase("may-go", "{trains}", "may go"),
    Phrase(
        "annul-train",
        "{trains}",
        "[of {day}|due to leave {leaving}] [is|are] annulled "
        "[between {start} and {end}|from {start} [to {end}]|[{start}] to {end}]",
    ),
    Phrase("annul-train", "annul", "{train} [of {day}] [from {start}] [to {end}]"),
    Phrase("annul-order", "order", "[no] {number} [of {day}] [is] annulled"),
    Phrase("annul-order", "annul order", "[no] {number} [of {day}]"),
    Phrase("supersede", "[this]", "(supersedes|instead of) order [no] {number}"),
    Phrase(
        "slow-order",
        "do not exceed",
        "{speed_mph} (mph|miles (per|an) hour) [on [the] bridge [no {ignored}]] "
        "between ({miles}|{between}) [[on] account [of] {reason}]",
    ),
)

# Clauses that can only follow one of the kind they are listed under, and that take from it the
# fields named.
SEQUELS: dict[str, tuple[tuple[str, str, tuple[str, ...]], ...]] = {
    "meet": (("meet", "and {others} at {at}", ("train", "trains", "takes_siding")),),
    "run-extra": (("run-extra", "and return to {return_to}", ("engine", "end")),),
    "work": (
        ("work-protects", "except protect against {other} after {after_s}", ("engine", "between")),
    ),
    "work-protects": (
        ("work-protects", "and protect against {other} after {after_s}", ("engine", "between")),
    ),
}

KEYWORDS = frozenset(
    words_of(
        "after against all and arrive at between do east eng except extra for from has hold in "
        "instead is leave may meet no north not of on order pass run south take the this to train "
        "trains until wait west will work"
    )
)
"""Never taken for the beginning of a station's name."""
