"""`orderboard-server`: every command that opens no window.

Each command imports what it needs when it runs, so that quick ones start quickly.
"""

import sys

import typer

from orderboard.cli import map as map_commands
from orderboard.cli.records import export, report, sessions
from orderboard.cli.rights import rights
from orderboard.cli.serve import serve
from orderboard.cli.simulate import simulate
from orderboard.railroad.errors import BadInput


def build_app() -> typer.Typer:
    app = typer.Typer(
        help="Run a railroad by timetable and train order.",
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    app.add_typer(map_commands.app, name="map")
    app.command()(simulate)
    app.command()(rights)
    for command in (serve, sessions, export, report):
        app.command()(command)
    return app


def run(app: typer.Typer) -> None:
    try:
        app()
    except BadInput as error:
        print(f"orderboard: {error}", file=sys.stderr)
        sys.exit(2)


def main() -> None:
    run(build_app())
