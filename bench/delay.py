"""Delay to extras under the AI dispatcher, beside one who lets only one extra out at once.

    python -m bench.delay kerrville --extras 12 --seeds 20

A train's delay is how much later it ties up than the same train does with no other extra called.
The regular trains run in every case. Exits 1 if the delay is over a third of the baseline's.
"""

import argparse
import sys
import time
from statistics import mean, median

from msgspec.structs import replace

from orderboard.crews.dispatcher import Dispatcher
from orderboard.railroad.equipment import CarKind, Makeup
from orderboard.railroad.scenario import Call
from orderboard.session import Session, prepare
from orderboard.session.outcome import run_to_end


def drawn_calls(setup):
    """The extras that a seed brings, pinned down so that each can be called again by itself."""
    session, calls = Session.begin(setup), {}
    while not session.ended and len(calls) < setup.scenario.seeded_extras:
        session.advance(session.time_s + 3600)
        for train in session.world.state.telegraph.trains:
            if train.identity.is_extra:
                cars = sum(car.kind is not CarKind.CABOOSE for car in train.consist.cars)
                calls[train.id] = Call(
                    ready_s=train.called_s,
                    origin=train.origin,
                    destination=train.destination,
                    kind=train.identity.kind,
                    makeup=Makeup(engine=train.identity.engine, cars=cars),
                )
    return calls


def tie_up_times(setup, calls, one_at_a_time=False):
    scenario = replace(setup.scenario, seeded_extras=0, calls=tuple(calls.values()))
    session = Session.begin(replace(setup, scenario=scenario, one_at_a_time=one_at_a_time))
    session.keeps_events = False
    results = session.world.state.results
    while not all(name in results and results[name].tied_up_s for name in calls):
        if session.ended:
            sys.exit(f"Seed {setup.seed} stalled.")
        session.advance(session.time_s + 3600)
    return {name: results[name].tied_up_s for name in calls}


def thinking_s(setup):
    """CPU time inside the dispatcher over a whole run."""
    think, spent = Dispatcher.think, []

    def timed(*arguments):
        started_s = time.process_time()
        duty = think(*arguments)
        spent.append(time.process_time() - started_s)
        return duty

    Dispatcher.think = timed
    try:
        run_to_end(Session.begin(setup))
    finally:
        Dispatcher.think = think
    return sum(spent)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("map", help="a bundled id or a folder")
    parser.add_argument("--extras", type=int, default=12)
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()

    delays_min, cpu_s = {False: [], True: []}, []
    for seed in range(options.seeds):
        setup = prepare(options.map, "day", seed=seed, hours=24, extras=options.extras)
        calls, alone_s = drawn_calls(setup), {}
        for name, call in calls.items():
            alone_s |= tie_up_times(setup, {name: call})
        for is_baseline, found in delays_min.items():
            tied_up_s = tie_up_times(setup, calls, is_baseline)
            found += [(tied_up_s[name] - alone_s[name]) / 60 for name in calls]
        cpu_s.append(thinking_s(setup))

    print(f"{len(delays_min[False])} extras over {options.seeds} seeds; minutes of delay to each")
    for label, found in zip(("dispatcher", "one at a time"), delays_min.values(), strict=True):
        figures = f"mean {mean(found):5.0f}  median {median(found):5.0f}  worst {max(found):5.0f}"
        print(f"{label:14} {figures}")
    share = mean(delays_min[False]) / max(mean(delays_min[True]), 1)
    print(f"{share:.0%} of the baseline; he thinks for {mean(cpu_s):.2f} s of CPU a day")
    return share > 1 / 3


if __name__ == "__main__":
    sys.exit(main())
