"""Plant each kind of blunder over many seeds, and see whom the referee charges.

A run passes if the blunder occurs, its seat is charged, and no one is charged but that seat and
the other of its crew. Each is `orderboard simulate MAP --hours 24 --extras 8 --blunder KIND`.
"""

import argparse
import sys
from collections import Counter

from orderboard.protocol import seats
from orderboard.railroad.scenario import Blunder
from orderboard.session import Session, prepare
from orderboard.session.outcome import run_to_end

SERVED_WITHIN_S = 10 * 60
"""A slip may be served a little before the seat owns to its mistake."""


def fault_in(session: Session) -> str:
    """Empty if the run passes."""
    if not session.state.blunders:
        return "did not occur"
    blunder = session.state.blunders[0]
    violations = session.state.referee.violations
    since_s = blunder.time_s - SERVED_WITHIN_S
    if not any(slip.seat == blunder.seat and slip.time_s >= since_s for slip in violations):
        return f"not charged: {blunder.seat} at {blunder.time_s}"
    is_crew = seats.role_of(blunder.seat) in seats.CREW_ROLES
    answerable = seats.crew(seats.post_of(blunder.seat)) if is_crew else (blunder.seat,)
    for slip in violations:
        if slip.seat not in answerable:
            return f"another charged: {slip.seat} at {slip.time_s}, Rule {slip.rule}. {slip.text}"
    return ""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", type=Blunder, metavar="KIND", help="default: all")
    parser.add_argument("--map", default="kerrville")
    parser.add_argument("--rulebook")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=0)
    given = parser.parse_args()

    failed = 0
    for kind in given.kinds or Blunder:
        tally: Counter[str] = Counter()
        for seed in range(given.first_seed, given.first_seed + given.seeds):
            setup = prepare(given.map, "day", given.rulebook, seed, 24, 8, [kind])
            session = Session.begin(setup)
            run_to_end(session)
            fault = fault_in(session)
            tally[fault.partition(":")[0] or "passed"] += 1
            if fault:
                failed += 1
                print(f"  {kind} seed {seed}: {fault}", flush=True)
        counts = ", ".join(f"{count} {name}" for name, count in tally.most_common())
        print(f"{kind}: {counts}", flush=True)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
