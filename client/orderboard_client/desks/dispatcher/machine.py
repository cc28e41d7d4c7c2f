"""The traffic control machine: a lit plan of the track, with each signal its own lever."""

from collections.abc import Callable
from itertools import pairwise

from orderboard.protocol.locking import locked_routes
from orderboard.protocol.signalling import AuthorityKind, Panel
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.signalling import Signal, SignalKind
from orderboard.railroad.territory import Method
from orderboard_client.widgets import Box, Canvas, Ink, Painter, mix
from orderboard_client.widgets.stamps import stamp

HEIGHT = 140
_MOST_POINTS = 5
_FACE = "machine"
_DARK_TRACK = "unlit"
_SIDING_UP = 32
_TURNOUT = 15
_LEVER = 22

AddLever = Callable[[Box, Signal, bool], bool]
"""Makes a box work a signal, for the main or the siding. Says whether it is the one chosen."""


def sections_of(railroad: Railroad) -> list[list[str]]:
    """Runs of control points short enough to show at once. Each shares its ends with the next."""
    sections = []
    for territory in railroad.territories:
        if territory.method is Method.TRAFFIC_CONTROL:
            points = railroad.signalling.control_points(territory)
            starts = range(0, len(points) - 1, _MOST_POINTS - 1)
            sections += [points[start : start + _MOST_POINTS] for start in starts]
    return sections


def signals_of(railroad: Railroad, points: list[str]) -> list[Signal]:
    """Those that a section shows, from left to right."""
    at_station = railroad.signalling.at_station
    signals = [s for name in points for s in at_station[name] if s.is_dispatchers]
    shown = [s for s in signals if s.ends_at in points or s.kind is SignalKind.LEAVING]
    return sorted(shown, key=lambda s: (s.x_ft, s.heading * (s.kind is SignalKind.HOME) * -1))


def _tag(train: str) -> str:
    """`Extra 311 East` is `X311`, as a dispatcher writes it."""
    return f"X{train.split()[1]}" if train.startswith("Extra ") else train


class Machine:
    """One painting of one section."""

    def __init__(self, painter: Painter, box: Box, railroad: Railroad, panel: Panel) -> None:
        self._painter, self._box = painter, box
        self._railroad, self._panel = railroad, panel
        self._signalling = railroad.signalling
        self._y = box.y + 88
        routes = locked_routes(self._signalling, panel)
        self._routed = {signal.circuit(siding) for signal, siding in routes}

    def paint(self, points: list[str], add_lever: AddLever) -> None:
        painter, box = self._painter, self._box
        painter.fill(box, _FACE, 5)
        painter.frame(box, "brass_dark", 2, 5)
        is_yard = [name in self._railroad.yards for name in points]
        shares = [share for yard in is_yard for share in (0.62 if yard else 1.0, 0.95)][:-1]
        cells = box.inset(14 if is_yard[0] and is_yard[-1] else 32, 0).columns(tuple(shares))
        grounds = dict(zip(points, cells[::2], strict=True))
        signals = signals_of(self._railroad, points)
        for (upper, lower), cell in zip(pairwise(points), cells[1::2], strict=True):
            block = next(s.into for s in signals if (s.station, s.ends_at) == (upper, lower))
            self._track(block, cell.x, cell.right, self._y)
        for name, ground in grounds.items():
            self._station(name, ground, [s for s in signals if s.station == name])
        for signal in signals:
            for siding in (False, True)[: 1 + bool(signal.into_siding)]:
                self._lever(signal, siding, grounds[signal.station], add_lever)

    def _ink(self, circuit: str) -> Ink:
        if self._panel.on(circuit):
            return "red"
        if self._panel.given(AuthorityKind.LIMITS, circuit):
            return "focus"
        return "cream" if circuit in self._routed else _DARK_TRACK

    def _track(self, circuit: str, left: float, right: float, y: float) -> None:
        ink = self._ink(circuit)
        self._painter.line((left + 2, y), (right - 2, y), ink, 3 if ink == _DARK_TRACK else 6)
        here = [o for o in self._panel.on(circuit) if o.circuits[-1] == circuit]
        tags = [f"{_tag(o.train)} →" if o.sign > 0 else f"← {_tag(o.train)}" for o in here]
        if ink == "focus":
            tags.append("limits")
        top = y + 13 if y == self._y else y - 32
        middle = (left + right) / 2
        self._tags(Box(middle - 46, top, 92, 18), tags, [o.train for o in here])

    def _tags(self, box: Box, tags: list[str], trains: list[str]) -> None:
        painter = self._painter
        shown = tags if len(tags) <= 2 else [tags[0], f"and {len(tags) - 1} more"]
        for row, tag in enumerate(shown):
            width = painter.text_width(tag, "small_strong") + 10
            card = box.moved(0, row * 18).centred(width, 17)
            painter.fill(card, "manila", 3)
            painter.text(card.inset(2, 0), tag, "small_strong", "ink", "centre")
            painter.tip(card, ", ".join(trains))

    def _station(self, name: str, ground: Box, signals: list[Signal]) -> None:
        painter, y = self._painter, self._y
        failed = name in self._panel.failed
        title = Box(ground.cx - 70, self._box.y + 4, 140, 18).within(self._box.inset(6, 0))
        words = f"{name}: failed" if failed else name
        painter.text(title, words, "small_strong", "coach" if failed else "brass_light", "centre")
        home = next((signal for signal in signals if signal.kind is SignalKind.HOME), None)
        if home is None:
            self._yard(name, ground, signals)
            return
        self._track(home.into, ground.x, ground.right, y)
        self._track(home.into_siding, ground.x + _TURNOUT, ground.right - _TURNOUT, y - _SIDING_UP)
        upper, lower = self._railroad.track.limits[name].switches
        for switch, x, step in ((upper, ground.x, _TURNOUT), (lower, ground.right, -_TURNOUT)):
            is_over = switch in self._panel.reversed
            # A gap at the points shows that they lie for the main.
            start = (x, y) if is_over else (x + step * 0.35, y - _SIDING_UP * 0.35)
            ink = "cream" if is_over else _DARK_TRACK
            painter.line(start, (x + step, y - _SIDING_UP), ink, 5 if is_over else 3)

    def _yard(self, name: str, ground: Box, signals: list[Signal]) -> None:
        painter, y, edges = self._painter, self._y, self._railroad.track.edges
        for up in (0, 9, 18):
            painter.line(
                (ground.x + 2, y - up), (ground.right - 2, y - up), _DARK_TRACK, 2 + (not up)
            )
        waiting = [
            occupant
            for occupant in self._panel.occupants
            for signal in signals
            if occupant.sign == signal.heading and occupant.circuits[-1] in signal.approach
            if occupant.circuits[-1] in edges
        ]
        tags = [
            _tag(o.train) + ("" if edges[o.circuits[-1]].station == name else " near")
            for o in waiting
        ]
        place = Box(ground.cx - 46, y + 13, 92, 18).within(self._box.inset(3))
        self._tags(place, tags, [occupant.train for occupant in waiting])

    def _lever(self, signal: Signal, siding: bool, ground: Box, add_lever: AddLever) -> None:
        painter, way = self._painter, int(signal.heading)
        if signal.kind is SignalKind.HOME:
            x = (ground.x if way > 0 else ground.right) - way * 14
        else:
            inside = 11 if signal.kind is SignalKind.ENTRANCE else _TURNOUT + 13
            x = (ground.right if way > 0 else ground.x) - way * inside
        y = self._y - _SIDING_UP * (siding or signal.from_siding)
        if siding:
            painter.line((x, y), (x + way * (14 + _TURNOUT), y), _DARK_TRACK, 1, dash=2)
        setting = self._panel.setting(signal.id)
        is_set = setting is not None and setting.siding == siding
        is_clear = is_set and self._panel.is_cleared(signal.id)
        place = Box(x - _LEVER / 2, y - _LEVER / 2, _LEVER, _LEVER)
        is_chosen = add_lever(place, signal, siding)
        ink: Ink = ("yellow" if siding else "green") if is_clear else mix("red", "black", 0.22)
        if is_set and not is_clear:
            ink = "cream_faint"
        _lever_face(painter, place, way, ink, is_clear, is_chosen)


@stamp
def _lever_face(
    painter: Canvas, box: Box, way: int, ink: Ink, is_clear: bool, is_chosen: bool
) -> None:
    x, y = box.centre
    painter.circle((x, y), _LEVER / 2, "focus" if is_chosen else "brass")
    painter.circle((x, y), _LEVER / 2 - (2.5 if is_chosen else 1.2), "black")
    painter.polygon([(x - 5 * way, y - 6), (x + 6.5 * way, y), (x - 5 * way, y + 6)], ink)
    if not is_clear:
        painter.fill(Box(x + 4.5 * way - 1, y - 6, 2, 12), ink)
