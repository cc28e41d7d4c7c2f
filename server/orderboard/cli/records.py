"""`orderboard sessions`, `export` and `report`: what is stored."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from orderboard.railroad.errors import BadInput

if TYPE_CHECKING:
    from orderboard.protocol.lobby import SessionCard
    from orderboard.store.archive import Archive

Db = Annotated[
    str | None,
    typer.Option(
        "--db",
        metavar="D",
        envvar="ORDERBOARD_DB",
        help="A SQLite file or a database URL. By default, the one in your data folder.",
    ),
]
SessionId = Annotated[str, typer.Argument(metavar="ID", help="As `sessions` lists it.")]
Out = Annotated[Path | None, typer.Option("--out", "-o", help="The file to write.")]
AsJson = Annotated[bool, typer.Option("--json", help="Answer in JSON.")]


def sessions(db: Db = None, as_json: AsJson = False) -> None:
    """List the stored sessions, the latest first."""
    import asyncio
    import datetime
    import json

    from orderboard.store.database import Database
    from orderboard.store.reading import list_sessions

    async def read() -> "list[SessionCard]":
        async with Database.open(db, create=False) as database:
            return await list_sessions(database)

    cards = asyncio.run(read())
    if as_json:
        keys = ("id", "title", "map", "scenario", "rulebook", "standing", "game_time", "saved_at")
        entries = [{key: getattr(card, key) for key in (*keys, "players")} for card in cards]
        typer.echo(json.dumps(entries))
        return
    if not cards:
        typer.echo("No session is stored yet.")
        return
    rows = [("ID", "Saved", "Map", "Title", "Game time", "State", "Players")]
    for card in cards:
        saved = f"{datetime.datetime.fromtimestamp(card.saved_at):%Y-%m-%d %H:%M}"
        players = ", ".join(card.players)
        rows.append((card.id, saved, card.map, card.title, card.game_time, card.standing, players))
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        typer.echo("  ".join(map(str.ljust, row, widths)).rstrip())


def export(session: SessionId, db: Db = None, out: Out = None, as_json: AsJson = False) -> None:
    """Write a session's replay as one file, which `orderboard replay` opens anywhere."""
    from orderboard.protocol.recording import SUFFIX, write_recording

    recording = _archive(db, session).recording
    path = out or Path(f"session-{recording.label.session}{SUFFIX}")
    _write(path, write_recording(recording), as_json)


def report(session: SessionId, db: Db = None, out: Out = None, as_json: AsJson = False) -> None:
    """Write a session's stringline, train sheet, order book and scores as one HTML page."""
    from orderboard.reports.session import session_page

    archive = _archive(db, session)
    path = out or Path(f"session-{archive.recording.label.session}.html")
    _write(path, session_page(archive.recording, archive.events).encode(), as_json)


def _archive(db: str | None, session: str) -> "Archive":
    import asyncio

    from orderboard.store.archive import read_archive
    from orderboard.store.database import Database

    async def read() -> "Archive":
        async with Database.open(db, create=False) as database:
            return await read_archive(database, session.strip())

    return asyncio.run(read())


def _write(path: Path, data: bytes, as_json: bool) -> None:
    """An earlier file is replaced only by a whole new one, and a database never is."""
    import json
    from contextlib import suppress

    draft = path.parent / f".{path.name}.part"
    try:
        if path.is_file():
            with path.open("rb") as earlier:
                if earlier.read(15) == b"SQLite format 3":
                    raise BadInput(f"{path} is a database. Give another --out.")
        if path.exists() and not path.is_file():
            path.write_bytes(data)
        else:
            draft.write_bytes(data)
            draft.replace(path)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise BadInput(f"{path} cannot be written: {error.strerror}. Give another --out.") from None
    done = json.dumps({"file": str(path), "bytes": len(data)})
    typer.echo(done if as_json else f"Wrote {path} ({len(data) / 1024:,.0f} KiB).")
