"""A throwaway PostgreSQL on a loopback port of its own."""

import os
import shutil
import socket
import subprocess
import tempfile
import uuid
from pathlib import Path

import pytest


def _programs():
    folders = sorted(Path("/usr/lib/postgresql").glob("*/bin"), reverse=True)
    path = os.pathsep.join([*map(str, folders), os.environ.get("PATH", "")])
    initdb = shutil.which("initdb", path=path)
    return Path(initdb).resolve().parent if initdb else None


@pytest.fixture(scope="session")
def postgres():
    programs = _programs()
    if programs is None:
        assert not os.environ.get("ORDERBOARD_NEEDS_POSTGRES"), "PostgreSQL is not installed."
        pytest.skip("PostgreSQL is not installed, so several nodes cannot be tested.")
    # It will not run as root, and its own user cannot get into pytest's folders.
    user = "postgres" if os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as folder, socket.socket() as probe:
        if user:
            shutil.chown(folder, user)
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()

        def run(program, *arguments):
            command = [programs / program, *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        def new_database():
            name = f"club_{uuid.uuid4().hex}"
            run("createdb", "-h", "127.0.0.1", "-p", str(port), "-U", "orderboard", name)
            return f"postgresql+asyncpg://orderboard:highball@127.0.0.1:{port}/{name}"

        run("initdb", "-D", "data", "-U", "orderboard", "-A", "trust", "--no-sync", "-E", "UTF8")
        options = f"-h 127.0.0.1 -p {port} -k ''"
        run("pg_ctl", "start", "-w", "-D", "data", "-l", "log", "-o", options)
        try:
            yield new_database
        finally:
            run("pg_ctl", "stop", "-w", "-D", "data", "-m", "immediate")
