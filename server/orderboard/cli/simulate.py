"""`orderboard simulate`."""

from typing import TYPE_CHECKING, Annotated

import typer

from orderboard.railroad.errors import BadInput
from orderboard.railroad.scenario import Blunder

if TYPE_CHECKING:
    from orderboard.session import Session
    from orderboard.session.outcome import Outcome


def simulate(
    map: Annotated[str, typer.Argument(metavar="MAP", help="A bundled id or a map's folder.")],
    scenario: Annotated[
        str | None, typer.Option(help="Default: the timetable alone, from midnight.")
    ] = None,
    rulebook: Annotated[str | None, typer.Option(help="Default: the map's own.")] = None,
    seed: Annotated[int, typer.Option(help="The same seed gives the same run.")] = 0,
    hours: Annotated[
        float | None, typer.Option(help="How long trains are started for. Default: the scenario's.")
    ] = None,
    extras: Annotated[int, typer.Option(help="Call this many more extras.")] = 0,
    mishaps: Annotated[int, typer.Option(help="Have this many more things go wrong.")] = 0,
    blunder: Annotated[
        list[str] | None,
        typer.Option(metavar="KIND", help=f"Have AI make this mistake once: {', '.join(Blunder)}."),
    ] = None,
    db: Annotated[str | None, typer.Option(help="Store the run: a SQLite path or a URL.")] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON value.")] = False,
) -> None:
    """Run a railroad with AI in every seat and no window, as fast as it will go."""
    import msgspec

    from orderboard.session import Session, prepare
    from orderboard.session.outcome import outcome_of, run_to_end

    blunders = [_blunder(name) for name in blunder or ()]
    setup = prepare(map, scenario or "day", rulebook, seed, hours, extras, blunders, mishaps)
    session = Session.begin(setup)
    stored = None
    if db is None:
        run_to_end(session)
    else:
        from orderboard.store import record_run

        stored = record_run(db, session)
    outcome = outcome_of(session)
    if as_json:
        fields = msgspec.to_builtins(outcome) | ({"session": stored} if stored else {})
        print(msgspec.json.encode(fields).decode())
    else:
        print(_in_words(session, outcome) + (f"\nStored as session {stored}." if stored else ""))


def _blunder(name: str) -> Blunder:
    try:
        return Blunder(name)
    except ValueError:
        raise BadInput(f"--blunder {name!r} is not one of: {', '.join(Blunder)}.") from None


def _in_words(session: "Session", outcome: "Outcome") -> str:
    from orderboard.railroad.clock import stamp

    date = session.setup.railroad.date
    lines = []
    for result in session.debrief().trains:
        fate = "wrecked" if result.wrecked else result.waits_for
        if result.arrived_s is not None:
            fate = f"arrived {stamp(date, result.arrived_s)}"
            if result.due_s is not None and result.arrived_s - result.due_s >= 60:
                fate += f", {(result.arrived_s - result.due_s) // 60} min late"
        left = "" if result.left_s is None else f"left {stamp(date, result.left_s)}, "
        lines.append(f"{result.train}, {result.origin} to {result.destination}: {left}{fate}")
    lines += [f"{b.time} blunder by {b.seat}: {b.kind}" for b in outcome.blunders]
    lines += [
        f"{v.time} Rule {v.rule}, {v.seat}, {v.demerits} demerits: {v.text}"
        for v in outcome.violations
    ]
    lines.append(
        f"{outcome.finished} of {outcome.trains} trains finished, {outcome.stalled} stalled; "
        f"{outcome.collisions} collisions, {len(outcome.violations)} violations, "
        f"{outcome.orders} orders."
    )
    return "\n".join(lines)
