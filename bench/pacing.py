"""How long each suggested seat of each scenario takes to play, and its longest idle stretch.

    python -m bench.pacing [SCENARIO ...] [--pondering 15] [--seed 0]

A simulated player follows the coach on the elastic clock at 4:1, with a second's reaction and
300 ms of lag, and takes the next job when his train ties up. `--pondering` adds that many seconds
to each act at a desk or a standing train, and to each page of a lesson.
"""

import argparse

from orderboard.maps import load_map
from orderboard.session import Session, prepare
from tests.session.player import play


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("scenarios", nargs="*")
    parser.add_argument("--map", default="kerrville")
    parser.add_argument("--pondering", type=float, default=0)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    loaded = load_map(options.map)
    for scenario in [loaded.scenario(name) for name in options.scenarios] or loaded.scenarios:
        for seat in scenario.seats:
            session = Session.begin(prepare(options.map, scenario.id, seed=options.seed))
            sitting = play(session, seat, pondering_s=options.pondering)
            sitting.real_s += options.pondering * len(scenario.lesson)
            print(
                f"{scenario.id:24} {seat:26} {sitting.real_s / 60:5.1f} min, "
                f"{sitting.commands:3} acts, idle at most {sitting.longest_idle_s:3.0f} s, "
                f"{len(sitting.slips)} slips, {session.state.ending}"
            )
            for slip in sitting.slips[:3]:
                print(f"    Rule {slip.rule}: {slip.text}")


if __name__ == "__main__":
    main()
