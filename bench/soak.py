"""Run many seeded days with AI in every seat, and list each that is not clean.

    python -m bench.soak kerrville --extras 12 --seeds 200
    python -m bench.soak random --extras 8 --seeds 200      # a made-up line for each seed

Exits 1 if any run has a collision, a stall, a wreck or a violation.
"""

import argparse
import sys
import time
import traceback
from concurrent.futures import ProcessPoolExecutor
from functools import partial

from msgspec.structs import replace

from orderboard.rulebooks import book_for
from orderboard.session import Session, prepare
from orderboard.session.outcome import outcome_of, run_to_end
from tests.session.lines import random_double_line, random_line, random_signalled_line

MADE_UP = {
    "random": random_line,
    "random-double": random_double_line,
    "random-signalled": random_signalled_line,
}


def setup_for(options, seed):
    made_up = MADE_UP.get(options.map)
    setup = prepare(
        "kerrville" if made_up else options.map,
        options.scenario,
        options.rulebook,
        seed,
        options.hours,
        options.extras,
        mishaps=options.mishaps,
    )
    if made_up is None:
        return setup
    railroad = made_up(seed)
    return replace(setup, railroad=railroad, book=book_for(railroad, options.rulebook))


def faults_of(options, seed):
    try:
        session = Session.begin(setup_for(options, seed))
        run_to_end(session)
    except Exception:
        return 0, [traceback.format_exc(limit=-3)]
    outcome = outcome_of(session)
    faults = [f"{v.time} Rule {v.rule}, {v.seat}: {v.text}" for v in outcome.violations]
    faults += [f"{train} is stalled: {why}" for train, why in outcome.waiting.items()]
    if outcome.collisions or outcome.wrecked:
        faults.insert(0, f"{outcome.collisions} collisions, {outcome.wrecked} trains wrecked")
    return outcome.train_seconds, faults


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("map", help=f"a bundled id, a folder, or one of {', '.join(MADE_UP)}")
    parser.add_argument("--scenario", default="day")
    parser.add_argument("--rulebook")
    parser.add_argument("--hours", type=float)
    parser.add_argument("--extras", type=int, default=12)
    parser.add_argument("--mishaps", type=int, default=0)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--most", type=int, default=4, help="faults to print for each seed")
    options = parser.parse_args()

    seeds = range(options.first, options.first + options.seeds)
    started_s, unclean, train_seconds = time.perf_counter(), 0, 0
    with ProcessPoolExecutor(options.jobs) as pool:
        results = pool.map(partial(faults_of, options), seeds)
        for seed, (run_s, faults) in zip(seeds, results, strict=True):
            train_seconds += run_s
            unclean += bool(faults)
            for fault in faults[: options.most]:
                print(f"seed {seed}: {fault}", flush=True)
    took_s = time.perf_counter() - started_s
    print(
        f"{len(seeds) - unclean} of {len(seeds)} clean; "
        f"{train_seconds:,} train-seconds in {took_s:.0f} s"
    )
    return bool(unclean)


if __name__ == "__main__":
    sys.exit(main())
