"""`orderboard map`: the map maker's tools."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from orderboard.maps.problems import Problem

app = typer.Typer(help="List, check, make, import and print maps.", rich_markup_mode=None)

MapName = Annotated[str, typer.Argument(metavar="MAP", help="A map's id, or its folder.")]
AsJson = Annotated[bool, typer.Option("--json", help="Answer in JSON.")]

_MOST_WARNINGS_SHOWN = 100


def _print_json(value: object) -> None:
    import json

    import msgspec

    typer.echo(json.dumps(msgspec.to_builtins(value)))


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _print_problems(problems: "list[Problem]") -> None:
    errors = [problem for problem in problems if problem.severity == "error"]
    warnings = [problem for problem in problems if problem.severity != "error"]
    for problem in (*errors, *warnings[:_MOST_WARNINGS_SHOWN]):
        typer.echo(f"{problem.severity}: {problem}")
    if len(warnings) > _MOST_WARNINGS_SHOWN:
        left_out = _counted(len(warnings) - _MOST_WARNINGS_SHOWN, "more warning")
        typer.echo(f"and {left_out}: `orderboard map check --json` lists them all.")


@app.command("list")
def list_(as_json: AsJson = False) -> None:
    """List the bundled maps and your own."""
    from orderboard.maps import list_maps, user_maps_folder
    from orderboard.maps.catalogue import unlisted_folders

    maps = list_maps()
    entries = [
        {
            "id": found.railroad.id,
            "name": found.railroad.name,
            "rulebook": found.railroad.rulebook,
            "scenarios": [scenario.id for scenario in found.scenarios],
        }
        for found in maps
    ]
    if as_json:
        _print_json(entries)
    else:
        for found in maps:
            railroad = found.railroad
            typer.echo(f"{railroad.id:<16} {railroad.name} ({Path(railroad.rulebook).name})")
            for scenario in found.scenarios:
                typer.echo(f"    {scenario.id:<22} {scenario.title}")
        typer.echo(f"Your own maps go in {user_maps_folder()}")
    for folder, why in unlisted_folders(maps):
        typer.echo(f"{folder} is left out: {why}", err=True)


@app.command()
def check(name: MapName, as_json: AsJson = False) -> None:
    """Report everything that is wrong with a map. Exits 2 if it cannot be played."""
    from orderboard.maps.checks import check_map

    report = check_map(name)
    errors = sum(problem.severity == "error" for problem in report.problems)
    if as_json:
        _print_json(report)
    else:
        _print_problems(report.problems)
        typer.echo(
            f"{name}: {_counted(report.stations, 'station')}, {_counted(report.trains, 'train')}, "
            f"{_counted(errors, 'error')}, {_counted(len(report.problems) - errors, 'warning')}."
        )
    if errors:
        raise typer.Exit(2)


@app.command()
def meets(name: MapName, as_json: AsJson = False) -> None:
    """List the meets and passes that the timetable shows, over a whole week."""
    from orderboard.maps import load_map
    from orderboard.maps.meets import find_meets
    from orderboard.railroad.clock import clock_text

    railroad = load_map(name).railroad
    found = find_meets(railroad)
    if as_json:
        _print_json(found)
        return
    for meet in found:
        one, other = (
            f"No. {number} ({clock_text(railroad.schedule[number].stop_at[meet.at].leave_s)})"
            for number in meet.trains
        )
        typer.echo(f"{meet.kind} at {meet.at}: {one} and {other}")
    if not found:
        typer.echo("No trains meet or pass.")


@app.command()
def new(
    name: Annotated[
        str,
        typer.Argument(metavar="FOLDER", help="The folder to make."),
    ],
    install: Annotated[
        bool, typer.Option("--install", help="Make it among your own maps, which the menu lists.")
    ] = False,
) -> None:
    """Write a small working map to edit."""
    from orderboard.maps.writing import write_starter

    folder = _destination(name, install)
    write_starter(folder)
    typer.echo(f"Wrote {folder}. Edit timetable.csv in a spreadsheet, and map.toml as text.")
    _print_next_steps(folder)


@app.command("import")
def import_(
    file: Annotated[Path, typer.Argument(help="CSV, TSV, XLSX, ODS or JMRI's TimeTableData.xml.")],
    out: Annotated[str, typer.Option(metavar="FOLDER", help="The folder to make.")],
    install: Annotated[
        bool, typer.Option("--install", help="Make it among your own maps, which the menu lists.")
    ] = False,
    name: Annotated[str | None, typer.Option(help="The railroad's name.")] = None,
    rulebook: Annotated[str | None, typer.Option(help="The book in force.")] = None,
    date: Annotated[str | None, typer.Option(help="The first day, like 1891-03-03.")] = None,
    down: Annotated[str | None, typer.Option(help="The direction down the station list.")] = None,
    superior: Annotated[str | None, typer.Option(help="The direction with right of track.")] = None,
    sheet: Annotated[
        str | None, typer.Option(help="Which sheet of a workbook, or which JMRI schedule.")
    ] = None,
) -> None:
    """Make a map from a timetable, and say what had to be assumed."""
    from orderboard.maps.checks import check_map
    from orderboard.maps.importing import Choices, import_timetable

    folder = _destination(out, install)
    choices = Choices(
        name=name, rulebook=rulebook, date=date, down=down, superior=superior, sheet=sheet
    )
    for assumption in import_timetable(file, folder, choices):
        typer.echo(f"assumed: {assumption}")
    report = check_map(folder)
    _print_problems(report.problems)
    size = f"{_counted(report.stations, 'station')} and {_counted(report.trains, 'train')}"
    if any(problem.severity == "error" for problem in report.problems):
        typer.echo(f"orderboard: wrote {folder} with {size}. Mend the errors there.", err=True)
        raise typer.Exit(2)
    typer.echo(f"Wrote {folder} with {size}.")
    _print_next_steps(folder)


@app.command("print")
def print_(
    name: MapName,
    out: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Where to write it; - for standard output."),
    ] = None,
) -> None:
    """Write the employee timetable, stringline, order forms and train sheet as one HTML page."""
    from orderboard.maps import load_map
    from orderboard.railroad.errors import BadInput
    from orderboard.reports.timetable import timetable_page

    railroad = load_map(name).railroad
    page = timetable_page(railroad)
    if str(out) == "-":
        typer.echo(page.encode())
        return
    path = out or Path(f"{railroad.id}-timetable.html")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(page, encoding="utf-8")
    except OSError as error:
        raise BadInput(f"Cannot write {path}: {error.strerror}. Name a file with --out.") from None
    typer.echo(f"Wrote {path}. Open it in a browser to read or print it.")


def _destination(name: str, install: bool) -> Path:
    from orderboard.maps.catalogue import own_map_folder

    return own_map_folder(name) if install else Path(name)


def _print_next_steps(folder: Path) -> None:
    import shlex

    # With ./ before it, a folder is not mistaken for the bundled map of the same name.
    path = shlex.quote(str(folder) if len(folder.parts) > 1 else f"./{folder}")
    for command in ("map check", "map print", "simulate", "play"):
        typer.echo(f"  orderboard {command} {path}")
