"""`orderboard serve`: the dedicated server."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from orderboard.cli.records import Db
from orderboard.railroad.errors import BadInput

if TYPE_CHECKING:
    from orderboard.host.server import Options


class LogLevel(StrEnum):
    DEBUG = "debug"
    INFO = "info"
    WARNING = "warning"
    ERROR = "error"


def _option(name: str, text: str, metavar: str | None = None) -> Any:
    variable = "ORDERBOARD_" + name.upper().replace("-", "_")
    return typer.Option(f"--{name}", help=text, metavar=metavar, envvar=variable)


def serve(
    host: Annotated[str, _option("host", "0.0.0.0 lets other machines in.")] = "127.0.0.1",
    port: Annotated[int | None, _option("port", "7131 unless given; 0 for any.")] = None,
    db: Db = None,
    map: Annotated[str | None, _option("map", "Open a session on this map.", "MAP")] = None,
    scenario: Annotated[str | None, _option("scenario", "That session's scenario.")] = None,
    rulebook: Annotated[str | None, _option("rulebook", "That session's rulebook.")] = None,
    seed: Annotated[int | None, _option("seed", "That session's seed.")] = None,
    ratio: Annotated[
        int | None, _option("ratio", "Fix that session's clock at so many to 1.")
    ] = None,
    password: Annotated[str, _option("password", "That session's password.")] = "",
    spectators: Annotated[
        str, _option("spectators", "In that session: live, off, or a delay in game minutes.")
    ] = "live",
    offer: Annotated[
        list[str] | None,
        typer.Option(metavar="PATH", help="Offer this map or house rules too. Repeatable."),
    ] = None,
    advertise: Annotated[
        str, _option("advertise", "With PostgreSQL: the ws:// address of this node alone.", "URL")
    ] = "",
    tls_cert: Annotated[Path | None, _option("tls-cert", "Serve wss:// with this PEM.")] = None,
    tls_key: Annotated[Path | None, _option("tls-key", "Its key, if not in that file.")] = None,
    log_level: Annotated[LogLevel, _option("log-level", "How much to log.")] = LogLevel.INFO,
    child: Annotated[bool, typer.Option("--child", hidden=True)] = False,
) -> None:
    """Run a server for others to join. Ctrl-C or SIGTERM saves every session and stops it."""
    import asyncio
    import sys

    import msgspec

    from orderboard.host.loop import fastest_loop
    from orderboard.host.server import Options
    from orderboard.protocol.codec import DEFAULT_PORT
    from orderboard.protocol.lobby import Settings

    port = DEFAULT_PORT if port is None else port
    if not 0 <= port < 2**16:
        raise BadInput(f"--port {port} is not a port. Give a number from 0 to 65535.")
    if advertise and not advertise.startswith(("ws://", "wss://")):
        raise BadInput("--advertise needs a whole address, such as ws://node1.club.example:7131.")
    featured = None
    if child:
        pass  # The game's own server takes no session or certificate from the environment.
    elif map is not None:
        wanted = {"map": map, "scenario": scenario, "rulebook": rulebook, "seed": seed}
        clock = {} if ratio is None else {"ratio": ratio, "elastic": False}
        delay = {"spectator_delay_s": _delay_s(spectators)}
        try:
            featured = msgspec.convert(wanted | clock | delay, Settings)
        except msgspec.ValidationError as error:
            problem, _, field = str(error).partition(" - at `$.")
            raise BadInput(f"--{field.rstrip('`')} is out of range. {problem}.") from None
    elif scenario or rulebook or password or spectators != "live" or (seed, ratio) != (None, None):
        raise BadInput("Those options are for the session that --map opens. Give --map as well.")
    options = Options(
        host=host,
        port=port,
        db=db,
        offered=offer or (),
        featured=featured,
        password=password,
        advertise=advertise,
        certificate=None if child else tls_cert,
        key=None if child else tls_key,
    )
    _set_up_logging(log_level, child)
    _allow_many_files()
    # The database's thread needs the interpreter back after each statement, and while the loop is
    # busy it would wait out the default of 5 ms every time.
    sys.setswitchinterval(0.0005)
    with asyncio.Runner(loop_factory=fastest_loop) as runner:
        if not runner.run(_run(options, child)):
            raise typer.Exit(1)


def _delay_s(spectators: str) -> int | None:
    from orderboard.protocol.lobby import MOST_DELAY_S

    if spectators in ("live", "off"):
        return 0 if spectators == "live" else None
    most_min = MOST_DELAY_S // 60
    if not (spectators.isdecimal() and len(spectators) < 9 and int(spectators) <= most_min):
        raise BadInput(f"--spectators must be live, off, or minutes up to {most_min}.")
    return int(spectators) * 60


def _set_up_logging(level: LogLevel, child: bool) -> None:
    """The game's own server has no terminal, and logs to a file in the user's data folder."""
    import logging
    from contextlib import suppress
    from logging.handlers import RotatingFileHandler

    from orderboard.store.database import default_path

    handler: logging.Handler = logging.StreamHandler()
    if child:
        with suppress(OSError):
            path = default_path().with_name("server.log")
            path.parent.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(path, maxBytes=2**20, backupCount=1, encoding="utf-8")
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", handlers=[handler])
    logging.getLogger("orderboard").setLevel(level.upper())


def _allow_many_files() -> None:
    """The usual limit of 256 or 1024 is fewer than the connections that we allow."""
    import sys
    from contextlib import suppress

    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 8192 if hard == resource.RLIM_INFINITY else min(8192, hard)
        if 0 <= soft < wanted:
            with suppress(ValueError, OSError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


async def _run(options: "Options", child: bool) -> bool:
    import asyncio
    import os
    import signal
    import threading
    from contextlib import suppress

    from orderboard.host.collector import collect_when_littered
    from orderboard.host.server import serving

    loop = asyncio.get_running_loop()
    async with serving(options) as server:

        def stop(*_: object) -> None:
            with suppress(RuntimeError):  # It has stopped already.
                loop.call_soon_threadsafe(server.done.set)

        def outlive_no_parent() -> None:
            while os.read(0, 1024):
                pass
            stop()

        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, stop)
        if child:
            threading.Thread(target=outlive_no_parent, daemon=True).start()
        collector = asyncio.create_task(collect_when_littered(server.census))
        with suppress(BrokenPipeError):
            print(f"Serving at {server.address}", flush=True)
        await server.done.wait()
        collector.cancel()
    return not server.broken
