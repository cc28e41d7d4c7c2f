"""The maps and rulebooks that a server offers. A client can name these, and never a path."""

from collections.abc import Sequence
from pathlib import Path

from orderboard.maps import Map, list_maps, load_map
from orderboard.maps.catalogue import bundled_maps_folder, find_map, map_folders
from orderboard.maps.folder import SETTINGS_FILE
from orderboard.protocol.codec import encode
from orderboard.protocol.lobby import BookCard, MapCard, ScenarioCard
from orderboard.protocol.replies import Catalogue
from orderboard.railroad.errors import BadInput
from orderboard.railroad.scenario import WHOLE_DAY, Scenario
from orderboard.rulebooks import RULEBOOK_IDS, load_rulebook


class Shelf:
    """Its methods read files: call them from a thread."""

    def __init__(self, offered: Sequence[str] = ()) -> None:
        """`offered`: maps' folders and house rules' files, which are then known by that text."""
        self._house_rules = {name for name in offered if _is_house_rules(name)}
        self._offered = {name: find_map(name) for name in offered if name not in self._house_rules}
        self._stamp: list[tuple[Path, float]] | None = None
        self._encoded = b""

    def folder(self, name: str) -> Path:
        by_id = {folder.name: folder for folder in self._offered.values()}
        known = map_folders() | by_id
        found = self._offered.get(name) or known.get(name) or known.get(name.strip().lower())
        if found is None:
            raise BadInput(f"This server has no map {name[:60]!r}. It has: {', '.join(known)}.")
        return found

    def rulebook(self, name: str | None) -> str | None:
        if name and name not in self._house_rules and name not in RULEBOOK_IDS:
            known = ", ".join(RULEBOOK_IDS)
            raise BadInput(f"This server has no rulebook {name[:60]!r}. It has: {known}.")
        return name

    def offer(self, map: str, rulebook: str | None) -> None:
        """What the server's own operator names may be a path."""
        if all(folder.name != map for folder in self._offered.values()):
            self._offered[map] = find_map(map)
        if rulebook:
            self._house_rules.add(rulebook)

    def catalogue(self) -> bytes:
        """Encoded. The maps are read again only when one of their files has changed."""
        folders = [*map_folders().values(), *self._offered.values()]
        stamp = [(path, _changed_at(path)) for folder in folders for path in _files(folder)]
        if stamp != self._stamp:
            maps = {found.railroad.id: found for found in (*list_maps(), *self._offered_maps())}
            books = [BookCard(id=id, title=load_rulebook(id).title) for id in RULEBOOK_IDS]
            self._encoded = encode(Catalogue(tuple(map(_map_card, maps.values())), tuple(books)))
            self._stamp = stamp
        return self._encoded

    def _offered_maps(self) -> list[Map]:
        maps = []
        for folder in self._offered.values():
            try:
                maps.append(load_map(folder))
            except BadInput:
                continue  # Whoever asks for a session on it is told what is wrong.
        return maps


def _is_house_rules(name: str) -> bool:
    path = Path(name)
    return name in RULEBOOK_IDS or (path.suffix == ".toml" and path.name != SETTINGS_FILE)


def _files(folder: Path) -> list[Path]:
    return sorted((*folder.glob("*"), *folder.glob("scenarios/*")))


def _changed_at(path: Path) -> float:
    try:
        return path.stat().st_mtime
    except OSError:
        return 0


def _map_card(found: Map) -> MapCard:
    railroad = found.railroad
    scenarios: dict[str, Scenario] = {}
    for scenario in (found.scenario(), *found.scenarios, WHOLE_DAY):
        scenarios.setdefault(scenario.id, scenario)
    return MapCard(
        id=railroad.id,
        name=railroad.name,
        rulebook=railroad.rulebook,
        date=railroad.date.isoformat(),
        stations=tuple(station.name for station in railroad.stations),
        trains=len(railroad.schedules),
        scenarios=tuple(map(_scenario_card, scenarios.values())),
        bundled=found.folder.parent == bundled_maps_folder(),
    )


def _scenario_card(scenario: Scenario) -> ScenarioCard:
    return ScenarioCard(
        id=scenario.id,
        title=scenario.title,
        brief=scenario.brief,
        goal=scenario.goal.text,
        seats=scenario.seats,
        is_lesson=bool(scenario.lesson),
        start_s=scenario.start_s,
        length_s=scenario.length_s,
    )
