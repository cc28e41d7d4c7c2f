"""The `[[territory]]` and `[[interlocking]]` tables of map.toml."""

from msgspec.structs import replace

from orderboard.maps.layout import Layout
from orderboard.maps.table import Table
from orderboard.railroad.line import Landmark, LandmarkKind, Office
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.territory import Interlocking, Method, Territory

_MOST_NAME_LETTERS = 80
_USUAL_TRAINS_A_DAY = 12


def lay_signals(railroad: Railroad, settings: Table, layout: Layout) -> Railroad:
    """The schedules must have been read, since a yard is wherever one begins or ends."""
    territories: list[Territory] = []
    for table in settings.tables("territory"):
        if territory := _read_territory(table, railroad, layout, territories):
            territories.append(territory)
    plants: list[Interlocking] = []
    for table in settings.tables("interlocking"):
        if plant := _read_interlocking(table, railroad, layout, territories, plants):
            plants.append(plant)
    return with_signals(railroad, territories, plants)


def with_signals(
    railroad: Railroad, territories: list[Territory], plants: list[Interlocking]
) -> Railroad:
    diamonds = [
        Landmark(
            kind=LandmarkKind.RAILROAD_CROSSING,
            x_ft=railroad.station[plant.station].x_ft,
            line=railroad.station[plant.station].line,
            name=f"the {plant.road} crossing",
            interlocking=plant.station,
        )
        for plant in plants
    ]
    return replace(
        railroad,
        territories=tuple(territories),
        interlockings=tuple(plants),
        landmarks=tuple(sorted((*railroad.landmarks, *diamonds), key=lambda mark: mark.x_ft)),
    )


def _read_name(table: Table, key: str) -> str:
    name = " ".join(table.text(key).split())
    if len(name) > _MOST_NAME_LETTERS:
        table.error(key, f"It is over {_MOST_NAME_LETTERS} letters. Shorten it.")
    return name


def _read_territory(
    table: Table, railroad: Railroad, layout: Layout, earlier: list[Territory]
) -> Territory | None:
    table.require(**{"method": '"manual-block"', "from": '"Alder"', "to": '"Elm"'})
    method, name = table.choice("method", Method), _read_name(table, "name")
    start, end = (table.read(key, layout.read_station) for key in ("from", "to"))
    table.close()
    if not (method and start and end):
        return None
    stations = railroad.route(start, end)[:: railroad.heading(start, end)]
    if len(stations) < 2:
        table.error("to", f"No train can run from {start} to {end}. Name the territory's two ends.")
        return None
    name = name or f"{stations[0]} to {stations[-1]}"
    territory = Territory(name=name, method=method, stations=stations)
    if any(other.name == name for other in earlier):
        table.error("name", f"There is already a territory called {name}. Give each its own name.")
    elif fault := _overlap(railroad, territory, earlier) or _fault(railroad, territory):
        table.error("to", fault)
    else:
        return territory
    return None


def _overlap(railroad: Railroad, territory: Territory, earlier: list[Territory]) -> str:
    for other in earlier:
        if len({*other.stations} & {*territory.stations}) > 1:
            return f"It overlaps {other.name}. Let the two share no more than an end station."
    for name in territory.stations:
        if name in railroad.track.doubled:
            return f"{name} is on double track. Keep the territory to single track."
    return ""


def _fault(railroad: Railroad, territory: Territory) -> str:
    """Why it could not be worked; empty if it can."""
    first, *inner, last = territory.stations
    starts_trains = railroad.yards | railroad.junctions
    if territory.method is Method.MANUAL_BLOCK:
        for name in (first, *(name for name in inner if name in starts_trains), last):
            if not railroad.station[name].is_block_office:
                return (
                    f"Trains enter the block at {name}, so it must be a block office. Give it "
                    "N in the office column, and a siding or a yard."
                )
        return ""
    for name in (first, last):
        if name not in railroad.yards:
            return f"Trains must be able to wait at {name}. Add `yard` to its features."
    for name in inner:
        if name in starts_trains:
            return f"{name} is a yard or a junction. End this territory there, and begin another."
    for here, beside in (territory.stations[:2], territory.stations[:-3:-1]):
        is_fork = len(railroad.neighbours(here, railroad.heading(here, beside))) > 1
        if is_fork and territory.method is Method.TRAFFIC_CONTROL:
            return f"A branch leaves {here} on the signalled side. Begin at another yard."
    return ""


def _read_interlocking(
    table: Table,
    railroad: Railroad,
    layout: Layout,
    territories: list[Territory],
    earlier: list[Interlocking],
) -> Interlocking | None:
    table.require(at='"Birch"', road='"Valley Road"')
    name, road = table.read("at", layout.read_station), _read_name(table, "road")
    trains_a_day = table.whole("trains_a_day", 0, 100)
    table.close()
    if name is None:
        return None
    station = railroad.station[name]
    exempt = [t for t in territories if t.method is not Method.MANUAL_BLOCK]
    has_more_track = station.siding_ft or station.spur_ft or name in railroad.track.doubled
    if any(plant.station == name for plant in earlier):
        table.error("at", f"{name} has an interlocking already. Remove one.")
    elif station.office is not Office.NIGHT:
        table.error("at", f"Someone must work the levers. Give {name} N in the office column.")
    elif has_more_track or name in railroad.yards | railroad.junctions:
        table.error("at", f"{name} has more than one track. Give the tower a row of its own.")
    elif any(name in territory.stations for territory in exempt):
        table.error("at", f"{name} is under traffic control or on a subdivision. Move it outside.")
    else:
        count = _USUAL_TRAINS_A_DAY if trains_a_day is None else trains_a_day
        return Interlocking(station=name, road=road or "other road", trains_a_day=count)
    return None
