"""Which of two trains is superior by the timetable."""

from collections.abc import Iterable

from orderboard.railroad.line import Heading, Stretch
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.rulebook import Rulebook
from orderboard.railroad.timetable import Identity
from orderboard.rights.card import card_of

EXTRA_CLASS = 1000


def class_of(railroad: Railroad, number: str) -> int:
    schedule = railroad.schedule.get(number)
    return schedule.train_class if schedule else EXTRA_CLASS


def yields_to_main_line(railroad: Railroad, book: Rulebook, number: str) -> bool:
    return book.margins.main_line_first and number in card_of(railroad).branch_trains


def rank_in_class(
    railroad: Railroad, book: Rulebook, number: str, heading: Heading, stretch: Stretch
) -> tuple[bool, bool]:
    """Lower is superior."""
    return yields_to_main_line(railroad, book, number), heading is not stretch.superior


def deciding_stretch(railroad: Railroad, station: str) -> Stretch:
    """Where the superior direction changes at a station, both crews must go by the same side."""
    beside = railroad.neighbours(station, Heading.UP) or railroad.neighbours(station, Heading.DOWN)
    return railroad.stretch(station, beside[0])


def superior_first(
    railroad: Railroad, book: Rulebook, trains: Iterable[Identity], station: str = ""
) -> list[Identity]:
    """The order in which trains are addressed. `station` is where the order takes effect."""
    stretch = deciding_stretch(railroad, station) if station else railroad.stretches[0]
    return sorted(
        trains,
        key=lambda train: (
            class_of(railroad, train.number),
            rank_in_class(railroad, book, train.number, train.heading, stretch),
            train.section,
        ),
    )


def yields_main(
    railroad: Railroad,
    book: Rulebook,
    station: str,
    heading: Heading,
    ours: tuple[int, str],
    theirs: tuple[int, str],
) -> bool:
    """Whether we take the siding at a meet by order. Each train is its class and its number."""
    if ours[0] != theirs[0]:
        return ours[0] > theirs[0]
    stretch = deciding_stretch(railroad, station)
    if book.margins.siding_direction in (stretch.down_name, stretch.up_name):
        return stretch.direction_name(heading) == book.margins.siding_direction
    our_rank = rank_in_class(railroad, book, ours[1], heading, stretch)
    return our_rank > rank_in_class(railroad, book, theirs[1], heading.opposite, stretch)


def takes_siding(
    railroad: Railroad, book: Rulebook, train: Identity, other: Identity, station: str
) -> bool:
    """Whether the rules put `train` in the siding when an order has it meet `other` there."""
    ours, theirs = ((class_of(railroad, one.number), one.number) for one in (train, other))
    return yields_main(railroad, book, station, train.heading, ours, theirs)
