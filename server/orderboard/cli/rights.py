"""`orderboard rights`: may this train go?"""

import json
from typing import Annotated

import typer

_Several = list[str] | None


def rights(
    map_name: Annotated[str, typer.Argument(metavar="MAP", help="A bundled id or a folder.")],
    train: Annotated[str, typer.Option(help='As "No. 12" or "Extra 99 East".')],
    at: Annotated[str, typer.Option(help="The station it is at.")],
    time: Annotated[str, typer.Option(help="As 2:54pm, on the map's date.")],
    run_minutes: Annotated[
        float | None,
        typer.Option(help="To the next station. Default: its schedule, else the book's speed."),
    ] = None,
    rulebook: Annotated[
        str | None, typer.Option(help="A book's id or a file of house rules. Default: the map's.")
    ] = None,
    order: Annotated[_Several, typer.Option(help="An order it holds. Repeatable.")] = None,
    overdue: Annotated[_Several, typer.Option(help="A train that is due and has not come.")] = None,
    met: Annotated[_Several, typer.Option(help="A train in an order that has gone by.")] = None,
    signals: Annotated[
        _Several, typer.Option(help="A train that went by with signals for a section yet to come.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Answer in JSON.")] = False,
) -> None:
    """Say whether a train may leave now for the next station, and under which rule."""
    from orderboard.maps import load_map
    from orderboard.rights.examination import Question, examine
    from orderboard.rulebooks import book_for

    railroad = load_map(map_name).railroad
    book = book_for(railroad, rulebook)
    question = Question(
        train=train,
        at=at,
        time=time,
        run_minutes=run_minutes,
        orders=tuple(order or ()),
        overdue=tuple(overdue or ()),
        met=tuple(met or ()),
        signals=tuple(signals or ()),
    )
    answer = examine(railroad, book, question)
    if as_json:
        fields = ("may_leave", "rule", "against", "why")
        print(json.dumps({field: getattr(answer, field) for field in fields}))
        return
    verdict = "You may go" if answer.may_leave else "You may not go"
    print(f"{verdict}. {answer.why}")
    for rule in book.rules:
        if rule.number == answer.rule:
            label = rule.number if rule.number.startswith("Form") else f"Rule {rule.number}"
            print(f"{label}, {rule.title}: {rule.text}")
