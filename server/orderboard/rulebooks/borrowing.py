"""Rules that a railroad needs and its book does not have."""

from msgspec.structs import replace

from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook, Topic
from orderboard.rulebooks.loading import load_rulebook

_DOUBLE_TRACK_BOOK = "erie-1891"
_LENDER = "Erie"
_DOUBLE_TRACK_TOPICS = (
    Topic.APPROACH_END_OF_DOUBLE,
    Topic.ONTO_SINGLE_TRACK,
    Topic.CROSS_OVER,
    Topic.CROSS_BACK,
    Topic.CROSS_BETWEEN_TRAINS,
    Topic.KEEP_RIGHT,
)


def book_for(railroad: Railroad, id_or_path: str | None = None) -> Rulebook:
    """The map's own book, unless another is named. A borrowed rule is numbered like `Erie 100`."""
    book = load_rulebook(id_or_path or railroad.rulebook)
    if not railroad.track.doubled:
        return book
    missing = [topic for topic in _DOUBLE_TRACK_TOPICS if not book.has(topic)]
    borrowed = [
        replace(rule, number=f"{_LENDER} {rule.number}", topics=topics)
        for rule in load_rulebook(_DOUBLE_TRACK_BOOK).rules
        if (topics := tuple(topic for topic in rule.topics if topic in missing))
    ]
    return replace(book, rules=(*book.rules, *borrowed)) if borrowed else book
