"""`orderboard`: the server's commands, and those that open a window."""

from orderboard.cli import build_app, run


def main() -> None:
    run(build_app())
