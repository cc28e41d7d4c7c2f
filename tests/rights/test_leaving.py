"""Trains that each ask only their own `Rights` must never face each other, and must all arrive."""

import random

import pytest

from orderboard.railroad.clock import DAY_S
from orderboard.rights import Passing, Rights, Timing
from orderboard.rulebooks import RULEBOOK_IDS, load_rulebook
from tests.rights.heron import HERON, MAIN, WEST, at, extra, knowing, order, regular


class Train:
    def __init__(self, identity, route, ready_s):
        self.identity, self.route, self.ready_s = identity, route, ready_s
        self.index, self.arrives_s = 0, None
        self.orders, self.passings = [], []

    @property
    def is_done(self):
        return self.index == len(self.route) - 1


def _trains(chance):
    trains = []
    for run in HERON.runs(0, at("20:00")):
        route = [stop.station for stop in run.schedule.stops]
        late_s = chance.choice([0, 0, 5, 20, 26, 40]) * 60
        trains.append(Train(regular(run.schedule.number), route, run.starts_s + late_s))
    east = Train(extra("99"), MAIN, at("8:00") + chance.randrange(400) * 60)
    west = Train(extra("50", "west"), WEST, at("8:00") + chance.randrange(400) * 60)
    text = (
        "Eng 99 run extra Ash to Fork. Eng 50 run extra Fork to Ash. "
        f"Extra 99 East meet Extra 50 West at {chance.choice(MAIN[1:-1])}"
    )
    east.orders = west.orders = [order(text, at("8:00"))]
    by_number = {train.identity.number: train for train in trains}
    place = chance.choice(MAIN[1:-1])
    help_text = chance.choice(
        [
            f"No 1 meet No 2 at {place}",
            f"No 2 has right over No 1 Ash to {place}",
            f"No 1 wait at {place} until 10:10 am for No 2",
            f"No 1 run 20 min late Fork to {place}",
            "All regular trains have right of track against No 1",
        ]
    )
    by_number["1"].orders = by_number["2"].orders = [order(help_text, at("8:00"), 2)]
    return [*trains, east, west]


def _knowledge(train, left):
    """What has reached or left its station, as a register at every station would show."""
    here = train.route[train.index]
    known = {passing.train: passing for passing in train.passings}
    for passing in left.get(here, ()):
        known[passing.train] = passing
    known.pop(train.identity, None)
    train.passings = list(known.values())
    return knowing(
        train.identity, train.orders, train.passings, first_run_s=0, last_run_s=at("20:00")
    )


@pytest.mark.parametrize("book_id", RULEBOOK_IDS)
@pytest.mark.parametrize("seed", range(8))
def test_no_two_opposing_trains_share_a_stretch(book_id, seed):
    chance, book = random.Random(seed), load_rulebook(book_id)
    trains = _trains(chance)
    register = {}
    dead = set()
    for now_s in range(at("8:00"), 2 * DAY_S, 60):
        active = [t for t in trains if not t.is_done and t not in dead]
        if not active:
            break
        for train in active:
            if train.arrives_s is not None and train.arrives_s <= now_s:
                train.index, train.arrives_s = train.index + 1, None
                train.ready_s = now_s + chance.choice([0, 0, 0, 4, 12]) * 60
        standing = [t for t in trains if t.arrives_s is None and (t.index or t.ready_s <= now_s)]
        for train in active:
            if train.is_done or train.arrives_s is not None or now_s < train.ready_s:
                continue
            here, there = train.route[train.index : train.index + 2]
            arrived = [
                Passing(train=t.identity, station=here, time_s=0)
                for t in standing
                if t.route[t.index] == here
                and t.index
                and (t.is_done or t.identity.heading != train.identity.heading)
            ]
            knowledge = _knowledge(train, {here: [*arrived, *register.get(here, ())]})
            arrives_s = now_s + (15 if train.identity.kind == "passenger" else 33) * 60
            answer = Rights(HERON, book, knowledge).may_run(
                [Timing(here, now_s), Timing(there, arrives_s)]
            )
            if answer.may_leave:
                facing = [
                    t.identity.name
                    for t in active
                    if t.arrives_s is not None
                    and tuple(t.route[t.index : t.index + 2]) == (there, here)
                ]
                assert not facing, f"{train.identity.name} left {here} against {facing}"
                train.arrives_s = arrives_s
                register.setdefault(here, []).append(
                    Passing(train=train.identity, station=here, time_s=now_s)
                )
            elif answer.rule == "82":
                dead.add(train)
    assert all(train.is_done or train in dead for train in trains)
