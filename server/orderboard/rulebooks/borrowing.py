"""Rules that a railroad needs and its book does not have."""

from msgspec.structs import replace

from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook, Topic
from orderboard.rulebooks.loading import load_rulebook

_DOUBLE_TRACK_TOPICS = (
    Topic.APPROACH_END_OF_DOUBLE,
    Topic.ONTO_SINGLE_TRACK,
    Topic.CROSS_OVER,
    Topic.CROSS_BACK,
    Topic.CROSS_BETWEEN_TRAINS,
    Topic.KEEP_RIGHT,
)
_SIGNAL_TOPICS = (
    Topic.BLOCK_SIGNAL,
    Topic.CLEAR_BLOCK,
    Topic.OCCUPIED_BLOCK,
    Topic.SUBDIVISION_BY_CLEARANCE,
    Topic.SUBDIVISION_BY_REGISTER,
    Topic.TRAFFIC_CONTROL,
    Topic.REVERSE_IN_BLOCK,
    Topic.WORKING_LIMITS,
    Topic.RESTRICTED_SPEED,
    Topic.INTERLOCKING,
    Topic.PASS_STOP_SIGNAL,
    Topic.SIGNALS_IN_TIME,
    Topic.PROTECT_LIMITS,
    Topic.PROTECT_PASSING,
)


def book_for(railroad: Railroad, id_or_path: str | None = None) -> Rulebook:
    """The map's own book, unless another is named. A borrowed rule is numbered like `Erie 100`."""
    book = load_rulebook(id_or_path or railroad.rulebook)
    if railroad.track.doubled:
        book = _borrow(book, "erie-1891", "Erie", _DOUBLE_TRACK_TOPICS)
    if railroad.signalling.is_in_use:
        book = _borrow(book, "easton-1925", "Easton", _SIGNAL_TOPICS)
    return book


def _borrow(book: Rulebook, lender_id: str, lender: str, needed: tuple[Topic, ...]) -> Rulebook:
    missing = [topic for topic in needed if not book.has(topic)]
    borrowed = [
        replace(rule, number=f"{lender} {rule.number}", topics=topics)
        for rule in load_rulebook(lender_id).rules
        if (topics := tuple(topic for topic in rule.topics if topic in missing))
    ]
    return replace(book, rules=(*book.rules, *borrowed)) if borrowed else book
