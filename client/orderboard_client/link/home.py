"""The user's data folder, and the secret by which servers know them."""

import os
import secrets
import tempfile
from pathlib import Path

import platformdirs

from orderboard.railroad.errors import BadInput

_SECRET_LENGTHS = range(16, 201)


def data_folder() -> Path:
    if home := os.environ.get("ORDERBOARD_HOME"):
        return Path(home).expanduser().absolute()
    return platformdirs.user_data_path("orderboard", appauthor=False)


def own_secret() -> str:
    """Made on first use. Whoever has the file has the service record."""
    path = data_folder() / "secret"
    try:
        if not path.exists():
            _make_secret(path)
        secret = path.read_text(encoding="ascii", errors="replace").strip()
    except OSError as error:
        raise BadInput(
            f"{path} cannot be used ({error.strerror}). Set ORDERBOARD_HOME to a writable folder."
        ) from None
    if len(secret) not in _SECRET_LENGTHS:
        raise BadInput(f"{path} is damaged. Restore it, or delete it to begin a new record.")
    return secret


def _make_secret(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    # Written aside, readable by its owner alone, so that it is never seen half made.
    with tempfile.NamedTemporaryFile("w", dir=path.parent, delete=False) as draft:
        draft.write(secrets.token_urlsafe(32) + "\n")
    if path.exists():
        Path(draft.name).unlink()
    else:
        Path(draft.name).replace(path)
