"""The next miles as the timetable knows them. It shows where we are, and no other train."""

from functools import partial
from itertools import pairwise
from typing import NamedTuple

from orderboard.protocol.crew_view import CrewView
from orderboard.railroad.line import MILE_FT, Landmark, LandmarkKind, Office, Station
from orderboard.railroad.track import TrackKind
from orderboard_client.desks.crew.bearings import Bearings, far_text
from orderboard_client.widgets import Box, Painter, mix

HEIGHT = 52
_WORDS_WIDTH = 262
_MARGIN = 0.09
_PROFILE_STEPS = 48
_OTHER_MAIN = 6
"""How far above our own main track the other is drawn."""


class _Scale(NamedTuple):
    box: Box
    first_ft: float
    last_ft: float

    @property
    def rail_y(self) -> float:
        return self.box.y + 31

    def x(self, x_ft: float) -> float:
        share = (x_ft - self.first_ft) / (self.last_ft - self.first_ft)
        return self.box.x + self.box.w * min(max(share, 0), 1)

    def holds(self, x_ft: float) -> bool:
        return min(self.first_ft, self.last_ft) < x_ft < max(self.first_ft, self.last_ft)


def draw_strip(
    painter: Painter,
    box: Box,
    bearings: Bearings,
    view: CrewView,
    time_s: float,
    mark_ft: float | None,
) -> None:
    """`mark_ft` is where the engineman means to stop, if he is to be shown that."""
    place = view.train.place
    head_ft = place.head_ft(time_s)
    start, end = leg = bearings.leg(head_ft)
    words, chart = box.inset(12, 0).cut_left(_WORDS_WIDTH, 18)
    margin_ft = (end.x_ft - start.x_ft) * _MARGIN
    scale = _Scale(chart, start.x_ft - margin_ft, end.x_ft + margin_ft)
    paint = partial(_paint, scale=scale, bearings=bearings, view=view, leg=leg)
    painter.panel("strip", box, paint, (bearings, leg, view.flag_stops), steady=True)

    station = bearings.station_in_hand(view, time_s)
    heading, distance = f"At {station.name}", ""
    if not view.train.visit:
        heading, distance = station.name, f" in {far_text(abs(station.x_ft - head_ft))}"
    detail = bearings.track_text(view)
    if mark_ft is not None and 5 < abs(mark_ft - head_ft) < MILE_FT:
        detail += f"; stop in {far_text(abs(mark_ft - head_ft))}"
    elif climb := bearings.railroad.climb_percent(
        place.line(bearings.railroad.track), head_ft, place.heading
    ):
        detail += f", {'up' if climb > 0 else 'down'} a {abs(climb):g}% grade"
    upper, lower = words.inset(0, 4).rows((1.15, 1))
    fits = painter.text_width(heading + distance, "heading") <= upper.w * painter.text_size
    painter.text(upper, heading, "heading" if fits else "strong", tail=distance)
    if painter.text_width(detail, "body") > lower.w * painter.text_size:
        detail = detail.removeprefix("On the ").removeprefix("In the ").capitalize()
    painter.text(lower, detail, "body", "ink_faint")

    y = scale.rail_y
    if place.is_aside(bearings.railroad.track, place.heading):
        y -= _OTHER_MAIN
    if mark_ft is not None and scale.holds(mark_ft):
        painter.fill(Box(scale.x(mark_ft) - 1, y - 8, 2.5, 16), "ink_red")
    x = scale.x(head_ft)
    tail_x = min(scale.x(place.tail_ft(time_s)), x - 14)
    painter.polygon(
        [(tail_x, y - 4), (x - 4, y - 4), (x + 3, y), (x - 4, y + 4), (tail_x, y + 4)], "ink_blue"
    )


def _paint(
    painter: Painter,
    box: Box,
    scale: _Scale,
    bearings: Bearings,
    view: CrewView,
    leg: tuple[Station, Station],
) -> None:
    railroad, chart, y = bearings.railroad, scale.box, scale.rail_y
    line = railroad.stretch(leg[0].name, leg[1].name).line
    painter.paper(box, depth=4)
    painter.line((chart.x - 9, box.y + 6), (chart.x - 9, box.bottom - 6), "margin")
    _paint_profile(painter, scale, bearings, line)
    for posts in railroad.mileposts:
        low, high = sorted((posts.mile(scale.first_ft), posts.mile(scale.last_ft)))
        miles = range(max(int(low) + 1, 0), int(high) + 1) if posts.line == line else range(0)
        for mile in miles[:: len(miles) // 20 + 1]:
            x = scale.x(posts.x_ft(mile))
            painter.line((x, y), (x, y + 4), "ink_faint")
            painter.text(
                Box(x - 20, y + 6, 40, 13), str(mile), "typed_small", "ink_faint", "centre"
            )

    taken: list[Box] = []
    for station in leg:
        _paint_station(painter, scale, bearings, view, station, taken)
    for limit in bearings.limits:
        left, right = sorted((scale.x(limit.from_ft), scale.x(limit.to_ft)))
        if limit.line == line and left < right:
            band = Box(left - 2, y - 4, right - left + 4, 8)
            painter.fill(band, "yellow", 2)
            painter.tip(band.inset(-6), f"{limit.name or 'Slow'}: {limit.speed_mph} miles an hour.")
            _label(
                painter, scale, band.cx, f"{limit.speed_mph} mph", "small_strong", "ink_red", taken
            )
    painter.line((chart.x, y), (chart.right, y), "ink", 2)
    _paint_other_main(painter, scale, bearings, line)
    wanted = {stop.name for stop in view.flag_stops}
    for mark in railroad.landmarks:
        if mark.line == line and scale.holds(mark.x_ft):
            _paint_landmark(painter, scale, mark, mark.name in wanted, taken)


def _paint_other_main(painter: Painter, scale: _Scale, bearings: Bearings, line: str) -> None:
    track, y = bearings.railroad.track, scale.rail_y
    for edge in track.edges.values() if track.doubled else ():
        if (
            edge.current != -bearings.heading
            or edge.kind is not TrackKind.MAIN
            or edge.line != line
        ):
            continue
        ends = []
        for x_ft, link in ((edge.from_ft, edge.upper_link), (edge.to_ft, edge.lower_link)):
            joins = link in track.switches and track.switches[link].tended and scale.holds(x_ft)
            ends.append((scale.x(x_ft), y - _OTHER_MAIN))
            if joins:
                outward = 8 if (x_ft == edge.to_ft) == (bearings.heading > 0) else -8
                painter.line(ends[-1], (ends[-1][0] + outward, y), "ink_faint", 1.6)
        if ends[0] != ends[1]:
            painter.line(ends[0], ends[1], "ink_faint", 1.6)


def _paint_profile(painter: Painter, scale: _Scale, bearings: Bearings, line: str) -> None:
    step_ft = (scale.last_ft - scale.first_ft) / _PROFILE_STEPS
    places_ft = [scale.first_ft + step_ft * step for step in range(_PROFILE_STEPS + 1)]
    heights_ft = [0.0]
    for near_ft, far_ft in pairwise(places_ft):
        climb = bearings.railroad.climb_percent(line, (near_ft + far_ft) / 2, bearings.heading)
        heights_ft.append(heights_ft[-1] + abs(step_ft) * climb / 100)
    low_ft, chart = min(heights_ft), scale.box
    units_per_ft = 36 / max(max(heights_ft) - low_ft, 150)
    foot = chart.bottom - 2
    crest = [
        (scale.x(x), foot - 5 - (h - low_ft) * units_per_ft)
        for x, h in zip(places_ft, heights_ft, strict=True)
    ]
    painter.polygon(
        [(chart.x, foot), *crest, (chart.right, foot)], mix("paper_dark", "manila", 0.45)
    )


def _label(
    painter: Painter,
    scale: _Scale,
    x: float,
    text: str,
    style: str,
    ink: str,
    taken: list[Box],
    tail: str = "",
) -> None:
    """Above the line, unless something more important is already written there."""
    chart, width = scale.box, min(painter.text_width(text + tail, style), scale.box.w * 0.45)
    box = Box(min(max(x - width / 2, chart.x), chart.right - width), chart.y + 3, width, 19)
    if not any(box.inset(-4, 0).within(other).w for other in taken):
        taken.append(box)
        painter.text(box, text, style, ink, "centre", tail)


def _paint_station(
    painter: Painter,
    scale: _Scale,
    bearings: Bearings,
    view: CrewView,
    station: Station,
    taken: list[Box],
) -> None:
    track, x, y = bearings.railroad.track, scale.x(station.x_ft), scale.rail_y
    kind, notes = track.side_kind(station.name), []
    if kind:
        limits = track.limits[station.name]
        reach = max(min(abs(scale.x(end_ft) - x) for end_ft in (limits.from_ft, limits.to_ft)), 13)
        out = y + 7 if station.name in track.doubled else y - 7
        loop = [(x - reach, y), (x - reach + 6, out), (x + reach - 6, out), (x + reach, y)]
        painter.lines(loop[:3] if kind is TrackKind.SPUR else loop, "ink", 1.4)
        room_ft = track.room_ft(station.name)
        notes.append(
            "Yard"
            if kind is TrackKind.YARD
            else f"{kind.title()} for {room_ft:,.0f} ft; we are {view.consist.length_ft:,} ft"
        )
    if station.crossover:
        painter.line((x - 16, y - _OTHER_MAIN), (x - 7, y), "ink", 1.4)
        notes.append("Crossover")
    notes += ["End of double track"] * (station.name in track.ends_of_double)
    painter.circle((x, y), 5, "ink")
    painter.circle((x, y), 3, "paper" if station.office is Office.NONE else "ink_red")
    notes.append(
        {Office.NONE: "No office", Office.DAY: "Day office", Office.NIGHT: "Day and night office"}[
            station.office
        ]
    )
    notes += ["Water"] * station.water + ["Register"] * (
        station.name in bearings.railroad.registers
    )
    painter.tip(Box(x - 40, scale.box.y, 80, scale.box.h), f"{station.name}. {'. '.join(notes)}.")
    due = f"  {bearings.card_time(view, station.name)}".rstrip()
    _label(painter, scale, x, station.name, "strong", "ink", taken, due)


def _paint_landmark(
    painter: Painter, scale: _Scale, mark: Landmark, wanted: bool, taken: list[Box]
) -> None:
    x, y = scale.x(mark.x_ft), scale.rail_y
    name = mark.name or mark.kind.replace("-", " ").removeprefix("road ")
    if mark.kind in (LandmarkKind.ROAD_CROSSING, LandmarkKind.RAILROAD_CROSSING):
        for side in (-5, 5):
            painter.line((x - 5, y - side), (x + 5, y + side), "ink", 1.6)
    elif mark.kind in (LandmarkKind.PLATFORM, LandmarkKind.TANK):
        painter.fill(Box(x - 4, y - 8, 8, 6), "ink")
    else:
        for side in (-1, 1):
            painter.lines(
                [
                    (x - 9, y + side * 8),
                    (x - 6, y + side * 5),
                    (x + 6, y + side * 5),
                    (x + 9, y + side * 8),
                ],
                "ink",
            )
    painter.tip(Box(x - 10, y - 12, 20, 24), name[0].upper() + name[1:])
    if wanted:
        _label(painter, scale, x, f"{name}: passengers off", "small_strong", "ink_red", taken)
    else:
        _label(painter, scale, x, name, "small_italic", "ink_faint", taken)
