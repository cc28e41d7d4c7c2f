"""What is printed on a stringline's paper: the hours, the stations and the schedules."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

import pygame

from orderboard.railroad.clock import DAY_S, HOUR_S, MINUTE_S, WEEKDAYS, clock_text, date_at
from orderboard.railroad.line import Station
from orderboard.railroad.railroad import Railroad
from orderboard_client.widgets.box import Box, Point
from orderboard_client.widgets.canvas import Canvas
from orderboard_client.widgets.control import Control
from orderboard_client.widgets.painter import Painter
from orderboard_client.widgets.stringline_frame import NAME_HEIGHT, Frame
from orderboard_client.widgets.stringline_ladder import Rung, Spot
from orderboard_client.widgets.theme import Ink, mix, rgb

Segment = tuple[Point, Point]

FAINT = mix("ink_faint", "paper", 0.42)
_HAIRLINE = mix("ruling", "paper", 0.55)
_ROOM_WIDTH = 62
_DASH = 5
_LEAST_RULING = 7


class Picture:
    """Part of a panel, kept with its controls while the rest of the panel is painted afresh."""

    def __init__(self) -> None:
        self._kept: tuple[object, pygame.Surface, list[Control]] | None = None

    def paint(self, painter: Painter, box: Box, depends: object, paint: Callable[[], None]) -> None:
        rect = painter.px(box).clip(painter.surface.get_rect())
        if self._kept and self._kept[0] == (rect, depends):
            painter.blit(self._kept[1], rect.topleft)
            painter.controls += self._kept[2]
            return
        first = len(painter.controls)
        paint()
        pixels = painter.surface.subsurface(rect).copy()
        self._kept = (rect, depends), pixels, painter.controls[first:]


@lru_cache(maxsize=256)
def segments(frame: Frame, spots: tuple[Spot, ...]) -> tuple[Segment, ...]:
    """The pieces of a run that are on the paper, cut off at the first and last hour."""
    plot, start_s, end_s = frame.plot, frame.start_s, frame.end_s
    left, right, top, bottom = plot.x, plot.right, plot.y, plot.bottom
    pieces: list[Segment] = []
    last: tuple[Spot, Point] | None = None
    for one, other in pairwise(spots):
        if one.line != other.line or other.time_s < start_s or one.time_s > end_s:
            continue
        x1, y1 = last[1] if last and last[0] is one else frame.point(one)
        last = other, frame.point(other)
        x2, y2 = last[1]
        if x1 < left or x2 > right:
            slope, near, far = (y2 - y1) / (x2 - x1 or 1), max(x1, left), min(x2, right)
            x1, y1, x2, y2 = near, y1 + slope * (near - x1), far, y1 + slope * (far - x1)
        if max(y1, y2) >= top and min(y1, y2) <= bottom:
            pieces.append(((x1, y1), (x2, y2)))
    return tuple(pieces)


@lru_cache(maxsize=64)
def dashes(pieces: tuple[Segment, ...]) -> tuple[Segment, ...]:
    """The pattern runs on from one piece to the next, however short they are."""
    found, begins = [], 0.0
    for (x1, y1), (x2, y2) in pieces:
        length = math.hypot(x2 - x1, y2 - y1)
        across, down = (x2 - x1) / (length or 1), (y2 - y1) / (length or 1)
        while begins < length:
            near, far = max(begins, 0), min(begins + _DASH, length)
            found.append(
                ((x1 + across * near, y1 + down * near), (x1 + across * far, y1 + down * far))
            )
            if begins + _DASH > length:
                break
            begins += _DASH * 1.8
        begins -= length
    return tuple(found)


def draw_fine(canvas: Canvas, pieces: Sequence[Segment], ink: Ink) -> None:
    """Hairlines by the hundred, which `Canvas.line` would be too slow for."""
    surface, colour, at = canvas.surface, rgb(ink), canvas.at
    for start, end in pieces:
        canvas.mark(pygame.draw.aaline(surface, colour, at(start), at(end)))


def named_rungs(frame: Frame, railroad: Railroad) -> list[Rung]:
    """Those whose names have room: yards first, then offices, then sidings."""

    def standing(rung: Rung) -> tuple[bool, ...]:
        station = railroad.station[rung.station]
        return rung.station not in railroad.yards, not station.office, not station.siding_ft

    named: list[Rung] = []
    least_gap = (NAME_HEIGHT - 1) / frame.pitch
    has_room = frame.ladder.least_gap >= least_gap
    for rung in sorted(frame.ladder.rungs, key=standing):
        if has_room or all(abs(rung.depth - other.depth) >= least_gap for other in named):
            named.append(rung)
    plot = frame.plot
    in_view = [rung for rung in named if plot.y + 6 <= frame.y(rung.depth) <= plot.bottom - 6]
    return sorted(in_view, key=lambda rung: rung.depth)


def room_text(railroad: Railroad, station: Station) -> str:
    """What a train can get clear in there."""
    if station.name in railroad.yards:
        return "yard"
    if station.siding_ft:
        return f"{station.siding_ft:,} ft"
    return f"spur {station.spur_ft:,}" if station.spur_ft else ""


def office_lamp(canvas: Canvas, centre: Point, is_open: bool) -> None:
    """Lit for an open office, and an empty ring for a closed one."""
    if is_open:
        canvas.circle(centre, 5.5, "brass_dark")
        canvas.circle(centre, 4.3, "brass")
        canvas.circle((centre[0] - 1, centre[1] - 1), 2, "brass_light")
    else:
        canvas.circle(centre, 5, "ink_faint", 1.2)


def rule_hours(canvas: Canvas, frame: Frame, railroad: Railroad, head: Box) -> None:
    plot = frame.plot
    minute_width = plot.w / frame.span_s * MINUTE_S
    fine_s = next((m for m in (5, 10, 30) if m * minute_width >= 12), 60) * MINUTE_S
    named_s = next((m for m in (10, 30, 60, 120) if m * minute_width >= 64), 240) * MINUTE_S
    for time_s in range(math.ceil(frame.start_s / fine_s) * fine_s, int(frame.end_s) + 1, fine_s):
        x, is_hour = frame.x(time_s), time_s % HOUR_S == 0
        ink: Ink = mix("ruling", "ink_blue", 0.15) if is_hour else _HAIRLINE
        canvas.line((x, plot.y), (x, plot.bottom), ink)
        if time_s % named_s or not plot.x - 1 <= x <= plot.right - 20:
            continue
        text = clock_text(time_s).replace(":00", "") if is_hour else clock_text(time_s)[:-3]
        if time_s % DAY_S == 0:
            text = WEEKDAYS[date_at(railroad.date, time_s).weekday()]
        style, ink = ("small_strong", "ink") if is_hour else ("small", "ink_faint")
        canvas.text(Box(x - 30, head.y, 60, head.h), text, style, ink, "centre")


def rule_stations(
    canvas: Canvas, frame: Frame, railroad: Railroad, margin: Box, offices: Mapping[str, bool]
) -> None:
    plot = frame.plot
    for above, below in pairwise(frame.ladder.lines.values()):
        top, bottom = frame.y(above[-1].depth), frame.y(below[0].depth)
        band = Box(plot.x, top + 1, plot.w, bottom - top - 1).within(plot)
        canvas.fill(band, "paper_dark")
        if band.h >= NAME_HEIGHT:
            canvas.text(band.inset(16, 0), below[0].line, "label", "ink_faint", "right")
    named = named_rungs(frame, railroad)
    is_crowded = frame.pitch * frame.ladder.least_gap < _LEAST_RULING
    for rung in named if is_crowded else frame.ladder.rungs:
        y, station = frame.y(rung.depth), railroad.station[rung.station]
        if plot.y <= y <= plot.bottom:
            can_meet = station.siding_ft or station.name in railroad.yards
            ink = mix("margin", "paper", 0.1 if can_meet else 0.62)
            canvas.line((plot.x - 4, y), (plot.right, y), ink)
    for rung in named:
        station = railroad.station[rung.station]
        row = Box(margin.x, frame.y(rung.depth) - NAME_HEIGHT / 2, margin.w - 7, NAME_HEIGHT)
        lamp, row = row.cut_left(14, 3)
        if station.name in offices:
            office_lamp(canvas, lamp.centre, offices[station.name])
        room, name = row.cut_right(_ROOM_WIDTH if room_text(railroad, station) else 0)
        style = "small_strong" if offices.get(station.name) else "small"
        canvas.text(name, station.name, style)
        canvas.text(room, room_text(railroad, station), "small_italic", "ink_faint", "right")
    canvas.frame(plot, "ink_faint")


def margin_width(canvas: Canvas, railroad: Railroad) -> float:
    names = (canvas.text_width(station.name, "small_strong") for station in railroad.stations)
    return min(max(names), 180) + _ROOM_WIDTH + 26
