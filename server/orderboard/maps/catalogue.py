"""Where maps are kept, and finding one by id or path."""

import os
import re
from pathlib import Path

from orderboard.maps.files import find_file
from orderboard.maps.folder import SETTINGS_FILE, TIMETABLE_FILE, Map, read_folder
from orderboard.maps.problems import Problems, hint
from orderboard.railroad.errors import BadInput

_FIRST_MAP = "kerrville"


def bundled_maps_folder() -> Path:
    package = Path(__file__).resolve().parents[1]
    in_wheel = package / "bundled_maps"
    return in_wheel if in_wheel.is_dir() else package.parents[1] / "maps"


def user_maps_folder() -> Path:
    if home := os.environ.get("ORDERBOARD_HOME"):
        return Path(home).expanduser().absolute() / "maps"

    import platformdirs

    return platformdirs.user_data_path("orderboard", appauthor=False) / "maps"


def _maps_in(parent: Path) -> dict[str, Path]:
    try:
        folders = sorted(parent.iterdir(), key=lambda path: (path.name != _FIRST_MAP, path.name))
        return {path.name: path for path in folders if find_file(path, SETTINGS_FILE).exists()}
    except OSError:
        return {}


def map_folders() -> dict[str, Path]:
    """By id: the bundled maps, then those of the user's that have another id."""
    bundled = _maps_in(bundled_maps_folder())
    own = _maps_in(user_maps_folder())
    return bundled | {map_id: path for map_id, path in own.items() if map_id not in bundled}


def find_map(name_or_path: str | Path) -> Path:
    """A bare name is an id before it is a folder, so write `./kerrville` for a folder so named."""
    text = str(name_or_path)
    known = map_folders()
    if isinstance(name_or_path, str):
        for map_id, folder in known.items():
            if map_id.lower() == text.strip().lower():
                return folder
    try:
        path = Path(os.path.expanduser(text)).resolve()  # noqa: PTH111 (Path's raises on ~nobody)
        if text and path.is_dir():
            return path
        is_file = path.is_file()
    except (OSError, ValueError, RuntimeError):
        is_file = False
    if is_file and path.name.lower() in (SETTINGS_FILE, TIMETABLE_FILE):
        return path.parent
    if is_file:
        raise BadInput(
            f"{text} is a file, and a map is a folder. "
            f"Make one from it with: orderboard map import {text} --out FOLDER"
        )
    raise BadInput(f"There is no map or folder {text[:300]!r}. {hint(text, known)}")


def load_map(name_or_path: str | Path) -> Map:
    """Raises BadInput, naming every error, unless the map is fit to play."""
    problems = Problems()
    reading = read_folder(find_map(name_or_path), problems)
    if problems.errors or reading.map is None:
        raise problems.refusal(str(name_or_path))
    return reading.map


def list_maps() -> list[Map]:
    """Every map that is fit to play: the bundled ones, then the user's own."""
    found = []
    for folder in map_folders().values():
        problems = Problems()
        reading = read_folder(folder, problems)
        if reading.map and not problems.errors:
            found.append(reading.map)
    return found


def unlisted_folders(listed: list[Map]) -> list[tuple[Path, str]]:
    """The user's maps that `list_maps` left out, each with the reason."""
    folders, bundled = {found.folder for found in listed}, _maps_in(bundled_maps_folder())
    return [
        (folder, "a bundled map has its id." if map_id in bundled else "run `map check` on it.")
        for map_id, folder in _maps_in(user_maps_folder()).items()
        if folder not in folders
    ]


def own_map_folder(map_id: str) -> Path:
    """Where a new map of the user's with this id belongs."""
    if not re.fullmatch(r"\w[\w .-]{0,60}", map_id):
        raise BadInput(f"{map_id!r} cannot be a map's id. Use a plain name, like my-road.")
    if map_id.lower() in _maps_in(bundled_maps_folder()):
        raise BadInput(f"A bundled map has the id {map_id!r}. Choose another.")
    return user_maps_folder() / map_id
