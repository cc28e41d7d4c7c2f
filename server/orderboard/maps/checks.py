"""`map check`: a map's errors, and warnings about a timetable that cannot be run as printed."""

from itertools import pairwise
from pathlib import Path

from msgspec import Struct

from orderboard.maps.card import Card
from orderboard.maps.catalogue import find_map
from orderboard.maps.consists import likely_consist
from orderboard.maps.folder import SETTINGS_FILE, read_folder
from orderboard.maps.meets import Conflict, Meet, MeetKind, find_encounters
from orderboard.maps.problems import Problem, Problems, fold
from orderboard.railroad.clock import HOUR_S, MINUTE_S, clock_text
from orderboard.railroad.errors import BadInput
from orderboard.railroad.line import MILE_FT, Grade, Heading
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.timetable import Schedule
from orderboard.railroad.track import TrackKind

_DOUBTFUL_MPH = 75
_DOUBTFUL_WAIT_S = 6 * HOUR_S


class Report(Struct, frozen=True):
    stations: int
    trains: int
    problems: list[Problem]


def check_map(name_or_path: str | Path) -> Report:
    problems = Problems()
    try:
        reading = read_folder(find_map(name_or_path), problems)
    except BadInput as error:
        problems.error(str(name_or_path)[:300], str(error))
        return Report(0, 0, problems.found)
    card = reading.card
    if card is None:
        return Report(0, 0, problems.found)
    if reading.map:
        _TimetableCheck(reading.map.railroad, card, problems).run()
    return Report(len({fold(row.name) for row in card.stations}), len(card.trains), problems.found)


class _TimetableCheck:
    """Everything here is a warning: in play, the rules settle what the card leaves unsettled."""

    def __init__(self, railroad: Railroad, card: Card, problems: Problems) -> None:
        self._railroad = railroad
        self._card = card
        self._warn = problems.warn
        self._column = {train.number: train for train in card.trains}
        rows = {fold(row.name): row for row in reversed(card.stations)}
        self._row = {name: rows[fold(name)] for name in railroad.station}
        self._consist = {
            schedule.number: likely_consist(schedule.kind, schedule.makeup, railroad.date.year)
            for schedule in railroad.schedules
        }

    def run(self) -> None:
        self._check_stations()
        for schedule in self._railroad.schedules:
            self._check_pace(schedule)
            self._check_grades(schedule)
        for found in find_encounters(self._railroad) if self._card.is_whole else ():
            if isinstance(found, Conflict):
                self._report_conflict(found)
            else:
                self._check_room(found)

    def _place(self, number: str, station: str) -> str:
        return self._card.place(self._column[number], self._row[station].row)

    def _check_stations(self) -> None:
        track = self._railroad.track
        calls: dict[str, str] = {}
        for station in self._railroad.stations:
            row = self._row[station.name]
            first = calls.setdefault(fold(station.call), station.name)
            if station.call and first != station.name:
                self._warn(
                    self._card.station_place(row, "call"),
                    f"{first} answers to the call {station.call} too. Give each its own.",
                )
            if track.side_kind(station.name) is not TrackKind.SIDING:
                continue
            limits = track.limits[station.name]
            if limits.to_ft - limits.from_ft < station.siding_ft - 1:
                self._warn(
                    self._card.station_place(row, "siding"),
                    f"The next station is so near that only {limits.to_ft - limits.from_ft} ft of "
                    "this siding can be laid. Shorten it, or move the stations apart.",
                )
        if not any(station.office for station in self._railroad.stations):
            self._warn(
                self._card.grid.place(self._card.heading_row),
                "No station has an office, so no train can be given orders. Put D or N in the "
                "office column, at the terminals at least.",
            )

    def _check_pace(self, schedule: Schedule) -> None:
        station = self._railroad.station
        for before, stop in pairwise(stop for stop in schedule.stops if stop.printed):
            miles = abs(station[stop.station].x_ft - station[before.station].x_ft) / MILE_FT
            taken_s = stop.due_s - before.leave_s
            if miles / (taken_s + MINUTE_S / 2) * HOUR_S > _DOUBTFUL_MPH:
                pace = f"{taken_s // MINUTE_S} minutes, which is over {_DOUBTFUL_MPH} mph"
            elif taken_s > _DOUBTFUL_WAIT_S and miles < 5 * taken_s / HOUR_S:
                pace = f"over {taken_s // HOUR_S} hours"
            else:
                continue
            self._warn(
                self._place(schedule.number, stop.station),
                f"The {miles:.1f} miles from {before.station} to {stop.station} take {pace}. "
                "Check the times, their am and pm, and the mileposts.",
            )

    def _check_grades(self, schedule: Schedule) -> None:
        if not self._railroad.grades:
            return
        consist = self._consist[schedule.number]
        climbs = [(grade.percent * schedule.heading) for grade in self._grades_on(schedule)]
        if climbs and consist.balancing_fps(max(climbs)) == 0:
            fault = f"stall on its {max(climbs):g}% climb. Give it fewer cars or a heavier engine"
        elif climbs and consist.stopping_ft(1.0, min(climbs)) == float("inf"):
            fault = f"run away on its {-min(climbs):g}% descent. Give it air brakes"
        else:
            return
        self._warn(
            self._card.place(self._column[schedule.number]),
            f"No. {schedule.number} would {fault}, or ease the grade in {SETTINGS_FILE}.",
        )

    def _grades_on(self, schedule: Schedule) -> list[Grade]:
        railroad = self._railroad
        places_ft: dict[str, list[int]] = {}
        for one, other in pairwise(stop.station for stop in schedule.stops):
            on_line = places_ft.setdefault(railroad.stretch(one, other).line, [])
            on_line += (railroad.station[one].x_ft, railroad.station[other].x_ft)
        return [
            grade
            for line, found in places_ft.items()
            for grade in railroad.grade_index.between(line, found[0], found[-1])
        ]

    def _report_conflict(self, conflict: Conflict) -> None:
        (one, other), (near, far) = conflict.trains, conflict.between
        act = "cross" if conflict.kind is MeetKind.MEET else "overtake one another"
        stop_at = self._railroad.schedule[one].stop_at
        track = "the same main" if self._railroad.is_double(near, far) else "single track"
        self._warn(
            self._place(one, far),
            f"No. {one} and No. {other} {act} between {near} and {far}, on {track}, after "
            f"{clock_text(stop_at[near].leave_s)}. Have one wait for the other at a siding, with "
            "an arrive/leave time.",
        )

    def _check_room(self, meet: Meet) -> None:
        one, other = meet.trains
        if meet.kind is MeetKind.MEET and meet.at in self._railroad.track.doubled:
            return
        room_ft = self._railroad.track.room_ft(meet.at)
        if not room_ft:
            self._warn(
                self._place(one, meet.at),
                f"No. {one} and No. {other} {meet.kind} at {meet.at}, which has no siding. Give "
                "it one, or change their times.",
            )
            return
        number = self._to_take_siding(meet)
        length_ft = self._consist[number].length_ft
        if length_ft > room_ft:
            self._warn(
                self._place(number, meet.at),
                f"No. {number} is about {length_ft} ft long, too long to clear for No. "
                f"{other if number == one else one} at {meet.at}, where there is room for "
                f"{room_ft:.0f} ft. Lengthen the siding, or give it fewer in a `cars` row.",
            )

    def _to_take_siding(self, meet: Meet) -> str:
        one, other = (self._railroad.schedule[number] for number in meet.trains)
        if one.train_class != other.train_class:
            return max(one, other, key=lambda schedule: schedule.train_class).number
        if meet.kind is MeetKind.PASS:
            return min(one, other, key=lambda s: self._consist[s.number].length_ft).number
        shared = next(
            self._railroad.stretch(meet.at, beyond)
            for heading in Heading
            for beyond in self._railroad.neighbours(meet.at, heading)
            if beyond in one.stop_at and beyond in other.stop_at
        )
        return other.number if one.heading is shared.superior else one.number
