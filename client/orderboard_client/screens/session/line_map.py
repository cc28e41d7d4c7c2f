"""The whole road as a track diagram, with every train where it truly is."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import groupby, pairwise, product

from orderboard.protocol.sights import Scene, TrainSight, Trouble
from orderboard.railroad.equipment import TrainKind
from orderboard.railroad.line import MILE_FT, Heading, Station
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.track import Edge, TrackKind
from orderboard_client.widgets import Box, Control, Ink, Painter, Point, action, button, mix

CLOSER = action("spectator.closer", "Map: closer", "z")
FARTHER = action("spectator.farther", "Map: farther", "x")
WHOLE = action("spectator.whole", "Map: the whole road", "c")
LEFT = action("spectator.left", "Map: left", "a")
RIGHT = action("spectator.right", "Map: right", "d")

_LEAST_SPAN_FT = 1.5 * MILE_FT
_APART_FT = 15 * MILE_FT
_SIDE_TRACK = 9
"""How far above the main a siding is drawn."""
_MAIN_APART = 5
"""How far each of two mains is drawn from the middle of the line."""
_LANE = 82
_NAMES = 44
_TAGS = 44
"""Room over the top line for the trains' names."""
_RAIL = mix("ink", "paper", 0.15)


def train_ink(train: TrainSight) -> Ink:
    if train.trouble is Trouble.WRECKED:
        return "ink_red"
    if train.identity.kind is TrainKind.PASSENGER:
        return "leather"
    return "ink_blue" if train.identity.is_extra else "iron"


def _pack_lanes(lines: dict[str, list[Station]]) -> dict[str, int]:
    """Branches that lie well apart share a lane."""
    lanes: dict[str, int] = {}
    for line, stations in lines.items():
        low_ft, high_ft = stations[0].x_ft - _APART_FT, stations[-1].x_ft + _APART_FT
        taken = {
            lane
            for other, lane in lanes.items()
            if lines[other][0].x_ft < high_ft and low_ft < lines[other][-1].x_ft
        }
        lanes[line] = next(lane for lane in range(len(lines)) if lane not in taken)
    return lanes


class LineMap:
    """The lines lie one under another, all to one scale."""

    def __init__(self, railroad: Railroad, on_train: Callable[[str], object]) -> None:
        self._railroad = railroad
        self._on_train = on_train
        self._lines: dict[str, list[Station]] = {}
        for line in dict.fromkeys(station.line for station in railroad.stations):
            ends = {e for s in railroad.stretches if s.line == line for e in (s.upper, s.lower)}
            self._lines[line] = sorted((railroad.station[e] for e in ends), key=lambda s: s.x_ft)
        self._lanes = _pack_lanes(self._lines)
        places_ft = [station.x_ft for station in railroad.stations]
        self._road_ft = max(places_ft) - min(places_ft)
        self.whole_ft = max(self._road_ft * 1.1, _LEAST_SPAN_FT * 2)
        self._middle_ft = (max(places_ft) + min(places_ft)) / 2
        self.centre_ft, self.span_ft = self._middle_ft, self.whole_ft
        self.tracking = True
        """It keeps the followed train in view, until it is moved by hand."""
        self._plot = Box(0, 0, 1, 1)
        self._grip: tuple[float, float] | None = None

    @property
    def height(self) -> float:
        return min(_TAGS + _NAMES + 48 + _LANE * max(self._lanes.values()), 300)

    def x_of(self, x_ft: float) -> float:
        return self._plot.cx + (x_ft - self.centre_ft) / self.span_ft * self._plot.w

    def _y_of(self, line: str) -> float:
        lanes = self._plot.cut_top(_TAGS + 10)[1].cut_bottom(_NAMES)[1]
        return lanes.y + lanes.h * self._lanes[line] / max(*self._lanes.values(), 1)

    def _move_to(self, centre_ft: float) -> None:
        self.tracking = False
        self.look_at(centre_ft)

    def look_at(self, centre_ft: float) -> None:
        slack_ft = (self.whole_ft - self.span_ft) / 2
        self.centre_ft = min(max(centre_ft, self._middle_ft - slack_ft), self._middle_ft + slack_ft)

    def keep_in_view(self, x_ft: float) -> None:
        if abs(x_ft - self.centre_ft) > self.span_ft * 0.42 and self.tracking:
            self.look_at(x_ft)

    def zoom(self, steps: float, about_ft: float | None = None) -> None:
        about_ft = self.centre_ft if about_ft is None else about_ft
        before_ft = self.span_ft
        self.span_ft = min(max(self.span_ft / 1.5**steps, _LEAST_SPAN_FT), self.whole_ft)
        self.look_at(about_ft + (self.centre_ft - about_ft) * self.span_ft / before_ft)

    def _wheel(self, turns: float, point: Point) -> None:
        self.tracking = False
        self.zoom(turns, self.centre_ft + (point[0] - self._plot.cx) / self._plot.w * self.span_ft)

    def _drag(self, point: Point) -> None:
        self._grip = self._grip or (point[0], self.centre_ft)
        self._move_to(self._grip[1] - (point[0] - self._grip[0]) / self._plot.w * self.span_ft)

    def _let_go(self) -> None:
        self._grip = None

    def draw(self, painter: Painter, box: Box, scene: Scene, time_s: float, chosen: str) -> None:
        self._plot = box.inset(10, 4).cut_bottom(30)[1]
        stopping = frozenset(board.station for board in scene.boards if board.stop)
        opened = frozenset(switch.id for switch in scene.switches if switch.reverse)
        paint = partial(self._paint, stopping=stopping, opened=opened)
        painter.panel(
            "map", box, paint, (self.centre_ft, self.span_ft, stopping, opened), steady=True
        )
        with painter.clipped(self._plot):
            self._draw_lineside(painter, scene, time_s)
            self._draw_trains(painter, scene.trains, time_s, chosen)

    def _paint(
        self, painter: Painter, box: Box, stopping: frozenset[str], opened: frozenset[str]
    ) -> None:
        painter.paper(box)
        painter.add(
            Control(
                box=self._plot,
                name="Map",
                on_point=self._drag,
                on_release=self._let_go,
                on_wheel=self._wheel,
            )
        )
        with painter.clipped(self._plot):
            self._paint_junctions(painter)
            for line, stations in self._lines.items():
                self._paint_line(painter, line, stations, stopping)
            for switch in map(self._railroad.track.switches.__getitem__, sorted(opened)):
                if not switch.tended:
                    x, y = (
                        self.x_of(switch.x_ft),
                        self._y_on(self._railroad.track.edges[switch.normal]),
                    )
                    painter.polygon([(x - 4, y + 8), (x + 4, y + 8), (x, y + 2)], "red")
                    painter.tip(Box(x - 5, y, 10, 10), f"A switch stands open at {switch.station}.")
        self._paint_tools(painter, box.inset(10, 6).cut_bottom(26)[0])

    def _paint_junctions(self, painter: Painter) -> None:
        for line, stations in self._lines.items():
            for end in (stations[0], stations[-1]):
                x = self.x_of(end.x_ft)
                if end.line != line and self._plot.x < x < self._plot.right:
                    painter.line((x, self._y_of(end.line)), (x, self._y_of(line)), _RAIL, 2)

    def _paint_line(
        self, painter: Painter, line: str, stations: list[Station], stopping: frozenset[str]
    ) -> None:
        plot, y = self._plot, self._y_of(line)
        for first, last, is_double in self._lengths(stations):
            if first < plot.right and last > plot.x:
                self._paint_length(
                    painter, max(first, plot.x - 20), min(last, plot.right + 20), y, is_double
                )
        own = [station for station in stations if station.line == line]
        for station in own:
            self._paint_station(painter, station, y, station.name in stopping)
        self._paint_names(painter, own, y)

    def _lengths(self, stations: list[Station]) -> list[tuple[float, float, bool]]:
        """Each run of single or double track: its ends across the picture, and whether double."""
        railroad, lengths = self._railroad, []
        for is_double, group in groupby(
            pairwise(stations), key=lambda pair: railroad.stretch(pair[0].name, pair[1].name).double
        ):
            pairs, ends = list(group), []
            for station, outward in ((pairs[0][0], -1), (pairs[-1][1], 1)):
                x = self.x_of(station.x_ft)
                if station.name in railroad.track.ends_of_double:
                    # The two mains go on through the station, and join beyond it.
                    reach = self.x_of(railroad.track.limits[station.name].to_ft) - x
                    x += (max(reach, 10) + 9) * (outward if is_double else -outward)
                ends.append(x)
            lengths.append((ends[0], ends[1], is_double))
        return lengths

    @staticmethod
    def _paint_length(painter: Painter, left: float, right: float, y: float, double: bool) -> None:
        if not double:
            painter.line((left, y), (right, y), _RAIL, 2.5)
            return
        for rail_y in (y - _MAIN_APART, y + _MAIN_APART):
            painter.lines(
                [(left, y), (left + 7, rail_y), (right - 7, rail_y), (right, y)], _RAIL, 2
            )

    def _y_on(self, edge: Edge) -> float:
        """Trains keep to the right, so those going down the list use the lower main and siding."""
        aside = 0 if edge.kind is TrackKind.MAIN else _SIDE_TRACK * (edge.current or -1)
        return self._y_of(edge.line) + edge.current * _MAIN_APART + aside

    def _paint_station(self, painter: Painter, station: Station, y: float, stops: bool) -> None:
        track, x = self._railroad.track, self.x_of(station.x_ft)
        names = {track.limits_for(station.name, heading).side_track for heading in Heading}
        for side in (track.edges[name] for name in sorted(names) if name):
            left, right = self.x_of(side.from_ft), self.x_of(side.to_ft)
            spread = max(20 - (right - left), 0) / 2
            left, right = (
                max(left - spread, self._plot.x - 20),
                min(right + spread, self._plot.right + 20),
            )
            if left < right:
                main, out = y + side.current * _MAIN_APART, self._y_on(side)
                route = [
                    (left, main if side.upper_link else out),
                    (left + 5, out),
                    (right - 5, out),
                ]
                route.append((right, main if side.lower_link else out))
                painter.lines(route, _RAIL, 3 if side.kind is TrackKind.YARD else 1.4)
        if not self._plot.x - 10 < x < self._plot.right + 10:
            return
        if station.crossover:
            painter.line((x - 10, y - _MAIN_APART), (x + 10, y + _MAIN_APART), _RAIL, 1.4)
        mark = Box(x - 5, y - 5, 10, 10)
        if stops:
            painter.fill(mark.inset(-1.5), "ink")
            painter.fill(mark, "red")
        else:
            painter.circle((x, y), 5 if station.office else 3, "ink")
            painter.circle((x, y), 3 if station.office else 0.5, "paper")
        signal = " Its order signal is at stop." if stops else ""
        painter.tip(mark.inset(-4), f"{station.name}, mile {station.mile:.1f}.{signal}")

    def _paint_names(self, painter: Painter, stations: list[Station], y: float) -> None:
        """As many as fit in two rows, the most important first."""
        registers, plot = self._railroad.registers, self._plot
        taken: list[Box] = []
        for station in sorted(stations, key=lambda s: (s.name not in registers, not s.office)):
            x = self.x_of(station.x_ft)
            if not plot.x <= x <= plot.right:
                continue
            style = "small_strong" if station.name in registers else "small"
            width = min(painter.text_width(station.name, style), 220)
            left = min(max(x - width / 2, plot.x), plot.right - width)
            top = y + (19 if station.name in self._railroad.track.doubled else 9)
            for place in (Box(left, top, width, 16), Box(left, top + 16, width, 16)):
                if not any(
                    place.inset(-4, 1).within(other).w and abs(place.y - other.y) < 16
                    for other in taken
                ):
                    taken.append(place)
                    painter.fill(place.inset(-1, 0), mix("paper", "paper_dark", 0.25))
                    painter.text(place, station.name, style)
                    break

    def _paint_tools(self, painter: Painter, box: Box) -> None:
        for label, key, press in (
            ("Whole road", WHOLE, partial(self.zoom, -20)),
            ("Farther", FARTHER, partial(self.zoom, -1)),
            ("Closer", CLOSER, partial(self.zoom, 1)),
        ):
            cell, box = box.cut_right(132 if key is WHOLE else 100, 6)
            button(painter, cell, label, press, action=key, repeats=True)
        for step, key in ((-1, LEFT), (1, RIGHT)):
            cell, box = box.cut_left(52, 6) if step < 0 else box.cut_right(52, 6)
            pan = partial(self._pan, step)
            button(painter, cell, "‹" if step < 0 else "›", pan, action=key, repeats=True)
        painter.fill(box.centred(box.w, 3), "brass_dark", 1.5, 0.35)
        start_ft = self._middle_ft - self.whole_ft / 2
        share = max(self.span_ft / self.whole_ft, 0.1)
        middle = (self.centre_ft - start_ft) / self.whole_ft
        left = min(max(middle - share / 2, 0), 1 - share)
        thumb = Box(box.x + left * box.w, box.y + 4, share * box.w, box.h - 8)
        painter.plate(thumb, radius=4)
        miles = min(self.span_ft, self._road_ft) / MILE_FT
        painter.text(thumb, f"{miles:.0f} miles", "small_strong", "walnut_dark", "centre")

        def slide(point: Point) -> None:
            self._move_to(start_ft + (point[0] - box.x) / box.w * self.whole_ft)

        painter.add(Control(box=box, name="Map bar", on_point=slide))

    def _pan(self, step: int) -> None:
        self._move_to(self.centre_ft + step * self.span_ft / 6)

    def _draw_lineside(self, painter: Painter, scene: Scene, time_s: float) -> None:
        for thing in scene.lineside:
            x, y = self.x_of(thing.x_ft), self._y_of(thing.line) + thing.current * _MAIN_APART
            if self._plot.x < x < self._plot.right:
                painter.polygon([(x - 4, y), (x, y - 5), (x + 4, y), (x, y + 5)], "coach")
                painter.tip(Box(x - 5, y - 5, 10, 10), thing.kind.replace("-", " ").capitalize())
        for flag in scene.flags:
            x, y = (
                self.x_of(flag.motion.x_at(time_s)),
                self._y_of(flag.line) + flag.current * _MAIN_APART,
            )
            if self._plot.x < x < self._plot.right:
                painter.line((x, y), (x, y - 17), "ink")
                painter.polygon([(x, y - 17), (x + 9, y - 13), (x, y - 9)], "red")
                painter.tip(
                    Box(x - 3, y - 17, 12, 17), f"Flagman of {flag.train or 'the section gang'}"
                )

    def _draw_trains(
        self, painter: Painter, trains: Sequence[TrainSight], time_s: float, chosen: str
    ) -> None:
        tags: list[tuple[Box, TrainSight]] = []
        for train in sorted(trains, key=lambda train: train.id != chosen):
            middle = self._draw_train(painter, train, time_s)
            if middle is None:
                continue
            x, y = middle
            tag = self._place_tag(painter, train, x, [box for box, _ in tags])
            if tag:
                painter.line((x, tag.bottom), (x, y - 4), train_ink(train))
                tags.append((tag, train))
            follow, box = partial(self._on_train, train.id), tag or Box(x - 9, y - 8, 18, 16)
            name = train.identity.name
            painter.add(Control(box=box, name=train.id, on_press=follow, tab_stop=False, tip=name))
        for tag, train in tags:
            ground, ink = ("brass", "ink") if train.id == chosen else (train_ink(train), "cream")
            painter.fill(tag, ground, 4)
            painter.text(tag, _tag_words(train), "small_strong", ink, "centre")

    def _draw_train(self, painter: Painter, train: TrainSight, time_s: float) -> Point | None:
        """Returns its middle, if it is in view."""
        plot, edge = self._plot, self._railroad.track.edges[train.place.edges[-1]]
        head, way = self.x_of(train.place.head_ft(time_s)), int(train.place.heading)
        length = min(max(train.place.length_ft / self.span_ft * plot.w, 15), plot.w)
        if not plot.x - length < head < plot.right + length:
            return None
        y = self._y_on(edge)
        tail, neck = head - way * length, head - way * 6
        outline = [(tail, y - 4), (neck, y - 4), (head, y), (neck, y + 4), (tail, y + 4)]
        painter.polygon(outline, train_ink(train))
        return (head + tail) / 2, y

    def _place_tag(
        self, painter: Painter, train: TrainSight, x: float, taken: list[Box]
    ) -> Box | None:
        width = round(painter.text_width(_tag_words(train), "small_strong")) + 12
        lane_y = self._y_of(train.place.line(self._railroad.track))
        # Straight above the train if it can be, and else to one side, still over its leader.
        for shift, rise in product((0, -0.42, 0.42), (34, 54)):
            left = min(max(x + width * (shift - 0.5), self._plot.x), self._plot.right - width)
            place = Box(left, lane_y - rise, width, 19)
            if not any(place.y == other.y and place.within(other).w for other in taken):
                return place
        return None


def _tag_words(train: TrainSight) -> str:
    trouble = f": {train.trouble.replace('-', ' ')}" if train.trouble else ""
    return train.identity.name.replace("Extra ", "X ") + trouble
