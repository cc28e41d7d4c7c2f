"""`orderboard`: the server's commands, and those that open a window.

pygame is imported only once a command that needs it runs.
"""

import os
from pathlib import Path
from types import ModuleType
from typing import Annotated

import typer

from orderboard.cli import build_app, run
from orderboard.protocol.seats import Role
from orderboard.railroad.errors import BadInput

Address = Annotated[str, typer.Argument(help="The server, as HOST, HOST:PORT or a ws:// address.")]
Session = Annotated[str, typer.Option(help="Which session, if the server has several.")]
Password = Annotated[str, typer.Option(help="The session's password. Asked for if left out.")]
Name = Annotated[str, typer.Option(help="Your name on the call board. It is remembered.")]
Db = Annotated[
    str | None, typer.Option(help="A SQLite path or a database URL. Default: your data folder.")
]


def _window() -> ModuleType:
    os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
    from orderboard_client import launch

    return launch


def menu(context: typer.Context) -> None:
    """Run a railroad by timetable and train order. With no command, open the game at its menu."""
    if context.invoked_subcommand is None:
        _window().menu()


def play(
    map: Annotated[str, typer.Argument(help="A map's id or its folder.")] = "kerrville",
    scenario: Annotated[str | None, typer.Option(help="Default: the map's first.")] = None,
    seat: Annotated[
        str | None,
        typer.Option(
            help="dispatcher, operator, conductor or engineman; or one seat, as 'operator:Boerne'."
        ),
    ] = None,
    rulebook: Annotated[str | None, typer.Option(help="Default: the map's own.")] = None,
    seed: Annotated[int | None, typer.Option(min=0, max=2**62, help="Default: by lot.")] = None,
    db: Db = None,
) -> None:
    """Play solo, straight into a seat."""
    from orderboard.maps import load_map
    from orderboard.protocol.lobby import Settings
    from orderboard.rulebooks import load_rulebook

    found = load_map(map)
    chosen = found.scenario(scenario)
    if rulebook:
        load_rulebook(rulebook)
    if seat and seat.partition(":")[0] not in tuple(Role):
        raise BadInput(f"There is no seat {seat!r}. Choose from: {', '.join(Role)}.")
    offered = str(found.folder) if Path(map).expanduser().exists() else found.railroad.id
    settings = Settings(map=offered, scenario=chosen.id, rulebook=rulebook, seed=seed)
    _window().play(settings, seat or "any", db)


def join(address: Address, session: Session = "", password: Password = "", name: Name = "") -> None:
    """Play on somebody's server."""
    _window().join(address, session, password, name, watch=False)


def watch(
    address: Address, session: Session = "", password: Password = "", name: Name = ""
) -> None:
    """Spectate on somebody's server."""
    _window().join(address, session, password, name, watch=True)


def replay(
    source: Annotated[
        str, typer.Argument(metavar="ID|FILE", help="A stored session's id, or an exported file.")
    ],
    db: Db = None,
) -> None:
    """Look back at a session."""
    _window().replay(source, db)


def main() -> None:
    app = build_app()
    app.info.help = menu.__doc__
    app.info.no_args_is_help = False
    app.callback(invoke_without_command=True)(menu)
    for command in (play, join, watch, replay):
        app.command()(command)
    run(app)
