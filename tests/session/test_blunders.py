"""Planted mistakes under the books and on the maps where each is hardest to bring about."""

import pytest

from orderboard.protocol import seats
from orderboard.railroad.clock import HOUR_S
from orderboard.railroad.scenario import Blunder
from orderboard.session import Session, prepare


@pytest.mark.parametrize(
    ("map_id", "book", "kind", "seed", "rule", "watch_h"),
    [
        ("kerrville", "pacific", "inferior-first", 0, "61", 0.2),
        ("kerrville", "canada-1876", "inferior-first", 0, "77", 0.2),
        ("kerrville", "pacific", "ignore-torpedo", 1, "2", 0.2),
        ("kerrville", "erie-1891", "ignore-torpedo", 2, "30", 0.2),
        ("kerrville", "erie-1891", "overlooked-section", 2, "36", 2),
        ("kerrville", "easton-1925", "overspeed", 0, "101", 0.2),
        ("kerrville", "easton-1925", "undelivered-order", 0, "207", 1),
        ("kerrville", "pacific", "false-os", 3, "70", 6),
        ("potomac", None, "no-flag", 0, "99", 0.2),
        ("potomac", None, "misread-order", 0, "Form S-A", 2),
    ],
)
def test_a_blunder_is_made_and_charged_to_its_own_seat(map_id, book, kind, seed, rule, watch_h):
    session = Session.begin(prepare(map_id, "day", book, seed, 24, 8, [Blunder(kind)]))
    while not session.state.blunders and not session.ended:
        session.advance(session.time_s + 600)
    (blunder,) = session.state.blunders
    session.advance(session.time_s + round(watch_h * HOUR_S))
    charges = {(slip.seat, slip.rule) for slip in session.state.referee.violations}
    assert (blunder.seat, rule) in charges
    assert {seat for seat, _ in charges} <= {blunder.seat, *seats.crew(seats.post_of(blunder.seat))}
