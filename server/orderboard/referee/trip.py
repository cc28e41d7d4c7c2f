"""One train and its crew, as the checks see them."""

import math

from orderboard.protocol import seats
from orderboard.protocol.crew_commands import End
from orderboard.protocol.crew_view import ChoreKind
from orderboard.protocol.seats import Role
from orderboard.protocol.verdicts import Cause
from orderboard.railroad.clock import NEVER_S
from orderboard.railroad.equipment import drag_fps2
from orderboard.railroad.line import FPS_PER_MPH
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.running import SERVICE_SHARE, worst_climb_percent
from orderboard.railroad.signals import Device, Meaning
from orderboard.referee.checks import Offence
from orderboard.referee.docket import Docket, is_first
from orderboard.referee.state import Fact, Slip, TripNotes
from orderboard.rights import Rights
from orderboard.world.flagging import flagman_id
from orderboard.world.state import Flagman, Train

REACTION_S = 3
"""What anyone takes to reach the brake, before a person's allowance."""

_BRAKING_MARGIN = 1.15
_HOPELESS_FT = 1e6
_AT_PILOT_FT = 60
_IN_ITS_PLACE_S = 240


class Trip:
    def __init__(self, docket: Docket, train: Train, notes: TripNotes) -> None:
        self.docket = docket
        self.world = docket.world
        self.railroad = docket.world.railroad
        self.book = docket.book
        self.train = train
        self.notes = notes

    # Where it is and what it knows.

    @property
    def name(self) -> str:
        return self.train.identity.name

    @property
    def now_s(self) -> int:
        return self.world.state.time_s

    @property
    def rights(self) -> Rights:
        return self.world.rights(self.train)

    @property
    def watch_error_s(self) -> int:
        """A crew may go by its watch only if it took the trouble to compare it."""
        return self.train.watch_error_s if self.train.watch_compared else 0

    @property
    def allowance_s(self) -> int:
        allowances = self.docket.state.allowance_s
        if not allowances:
            return 0
        return max(allowances.get(seat, 0) for seat in seats.crew(self.train.id))

    @property
    def head_ft(self) -> float:
        return self.train.place.head_ft(self.now_s)

    @property
    def speed_mph(self) -> float:
        return self.train.place.motion.mph_at(self.now_s)

    @property
    def route(self) -> tuple[str, ...]:
        return self.world.route_of(self.train)

    @property
    def where(self) -> str:
        train = self.train
        if train.visit:
            return f"at {train.visit.station}"
        behind, ahead = self.stretch
        return f"between {behind} and {ahead}" if behind and ahead else "on the main track"

    @property
    def stretch(self) -> tuple[str, str]:
        """The station that it is at or beyond, and the next."""
        last = self.train.last_station
        if self.train.backed_out and not self.train.visit:
            return self.beyond(last, -1), last
        return last, self.beyond(last)

    @property
    def is_outside_limits(self) -> bool:
        """No part of it is on a station's ground."""
        edges = self.world.track.edges
        return not any(edges[edge].station for edge in self.train.place.edges)

    @property
    def is_guarded(self) -> bool:
        """Signals, or its having a subdivision to itself, protect it without a flagman."""
        return all(edge in self.world.signalling.guarded for edge in self.train.place.edges)

    @property
    def is_flagging_ahead(self) -> bool:
        flagman = self.flagman(End.FRONT)
        if flagman is None or not flagman.swinging:
            return False
        return (flagman.motion.x_at(self.now_s) - self.head_ft) * flagman.faces >= -_AT_PILOT_FT

    def gap_ft(self, other: Train) -> float:
        """Between their nearest ends; negative while they are side by side."""
        low_ft, high_ft = self.train.place.extent_ft(self.now_s)
        other_low_ft, other_high_ft = other.place.extent_ft(self.now_s)
        return max(other_low_ft - high_ft, low_ft - other_high_ft)

    @property
    def is_against_the_current(self) -> bool:
        return self.train.place.is_aside(self.world.track, self.train.place.heading)

    def is_busy_with(self, *kinds: ChoreKind) -> bool:
        return any(chore.kind in kinds for chore in self.train.chores)

    def can_stop_in_limits(self, station: str) -> bool:
        exit_ft = self.world.track.limits[station].exit_ft(self.train.place.heading)
        room_ft = (exit_ft - self.head_ft) * self.train.place.heading
        return self.train.stopped_s is not None or self.stopping_ft(self.speed_mph) <= room_ft

    def beyond(self, station: str, steps: int = 1) -> str:
        """The next station on its route, or with -1 the one before. Empty past either end."""
        route = self.route
        index = route.index(station) + steps if station in route else -1
        return route[index] if 0 <= index < len(route) else ""

    def has_room_at(self, station: str) -> bool:
        """Whether the side track would hold it, and no other train is in there."""
        track, train = self.world.track, self.train
        side_track = track.limits_for(station, train.place.heading).side_track
        if track.room_ft(station) < train.place.length_ft:
            return False
        near = self.world.trains_near(self.railroad.station[station].x_ft)
        is_taken = any(other is not train and side_track in other.place.edges for other in near)
        return station in self.railroad.yards or not is_taken

    @property
    def holds(self) -> str:
        """Its live orders, in the words of its own copies."""
        if not self.train.knowledge.orders:
            return "It held no orders."
        orders = self.rights.live_orders(self.train.last_station, self.now_s)
        held = " ".join(f"No. {order.number}: “{order.text}”" for order in orders)
        return f"It held order {held}" if held else "Its orders were all fulfilled."

    def flagman(self, end: End) -> Flagman | None:
        return self.world.state.flagmen.get(flagman_id(self.train.id, end))

    def whistle_for(self, meaning: Meaning) -> str:
        """The book's whistle in words; empty if it has none."""
        code = self.book.code(Device.WHISTLE, meaning)
        return blasts_in_words(code.pattern) if code else ""

    # What its brakes can do.

    def slowing_fps2(self) -> float:
        """With every brake on, down the worst of the grade ahead."""
        place = self.train.place
        sign = place.motion.sign or place.heading
        line = place.line(self.world.track)
        climb = worst_climb_percent(self.railroad, line, self.head_ft + sign * 2000, sign)
        return self.train.consist.brake_fps2 + drag_fps2(climb)

    def stopping_ft(self, speed_mph: float) -> float:
        """The room that a crew may fairly ask for, from seeing a danger to standing still."""
        speed_fps, slowing_fps2 = speed_mph * FPS_PER_MPH, self.slowing_fps2()
        if slowing_fps2 <= 0:
            return _HOPELESS_FT
        thinking_ft = speed_fps * (REACTION_S + self.allowance_s)
        return thinking_ft + _BRAKING_MARGIN * speed_fps**2 / (2 * slowing_fps2)

    def stopping_s(self) -> int:
        """How long an ordinary stop would take from here."""
        slowing_fps2 = max(SERVICE_SHARE * self.slowing_fps2(), 0.03)
        return math.ceil(self.speed_mph * FPS_PER_MPH / slowing_fps2) + 3 * REACTION_S

    # Verdicts.

    def slip(
        self,
        offence: Offence,
        mistake: str,
        text: str,
        right: str,
        *,
        topic: Topic | None = None,
        rule: str = "",
        knew: str = "",
    ) -> Slip | None:
        """None where the book has no such rule."""
        topic = topic or offence.topic_in(self.book)
        if topic is None:
            return None
        charged = seats.crew(self.train.id)
        if offence.role is Role.ENGINEMAN:
            charged = charged[::-1]
        is_joint = offence.joint and self.book.has(Topic.JOINT_RESPONSIBILITY)
        return Slip(
            seats=charged if is_joint else charged[:1],
            topic=topic,
            rule=rule or self.book.number(topic),
            demerits=offence.demerits,
            text=text,
            right=right,
            mistake=mistake,
            endangers=(self.train.id,) if offence.dangerous else (),
            knew=knew,
        )

    def serve(self, slip: Slip | None) -> Fact | None:
        if slip is None or not self.is_first(slip.mistake):
            return None
        self.notes.faulted_s = self.now_s
        return self.docket.serve(slip)

    def charge(
        self, offence: Offence, mistake: str, text: str, right: str, knew: str = ""
    ) -> Fact | None:
        """Charge it now, once for each `mistake`."""
        return self.serve(self.slip(offence, mistake, text, right, knew=knew))

    def is_first(self, name: str) -> bool:
        return is_first(self.notes.charged, name, self.now_s)

    def forgive(self, mistake: str) -> None:
        """It has been put right, so doing it again is a new mistake."""
        self.notes.charged.pop(mistake, None)

    def owe(self, duty: str, within_s: int, slip: Slip | None) -> None:
        """Serve the slip unless the duty is `done` within this time and a person's allowance."""
        if slip is not None and duty not in self.notes.owed:
            self.notes.owed[duty] = slip
            self.set_alarm("owed", self.now_s + within_s + self.allowance_s, duty)

    def miss_whistle(
        self, offence: Offence, meaning: Meaning, mistake: str, text: str, right: str
    ) -> None:
        """Charge a whistle left out, unless it comes late or a wrong one was given in its place."""
        if self.now_s - self.notes.wrong_whistle_s > _IN_ITS_PLACE_S + self.allowance_s:
            self.owe(meaning, 0, self.slip(offence, mistake, text, right))

    def done(self, duty: str) -> bool:
        """Returns whether it was owed."""
        if self.notes.owed.pop(duty, None) is None:
            return False
        self.set_alarm("owed", NEVER_S, duty)
        return True

    def commend(self, merits: int, text: str, role: Role | None = None) -> None:
        """Both of the crew, unless one is named."""
        for seat in seats.crew(self.train.id):
            if role is None or seats.role_of(seat) is role:
                self.docket.commend(seat, merits, text)

    def record(
        self, text: str, knew: str = "", role: Role = Role.CONDUCTOR, could_stop: bool = False
    ) -> None:
        """Keep a fact for any inquiry."""
        cause = Cause(time_s=self.now_s, text=text, seat=f"{role}:{self.train.id}", knew=knew)
        self.docket.record(self.train.id, Fact(cause=cause, could_stop=could_stop))

    def set_alarm(self, kind: str, due_s: int, key: str = "") -> None:
        self.docket.set_alarm(kind, self.train.id, key, due_s)

    def alarm_by(self, kind: str, due_s: int) -> None:
        """Set an alarm, unless it is already set for sooner."""
        if due_s < self.docket.state.alarms.get(f"{kind}|{self.train.id}|", NEVER_S):
            self.set_alarm(kind, due_s)


def trip_of(docket: Docket, train_id: str) -> Trip | None:
    """None for a train that is gone. Cars that have broken away go with their engine."""
    train = docket.world.state.trains.get(train_id)
    if train is not None and train.front_portion:
        return trip_of(docket, train.front_portion)
    notes = docket.state.trips.get(train_id)
    return Trip(docket, train, notes) if train and notes else None


_COUNTS = ("no", "one", "two", "three", "four", "five", "six")


def blasts_in_words(pattern: str) -> str:
    """`--..` is `two long, two short`."""
    runs = []
    while pattern:
        count = len(pattern) - len(pattern.lstrip(pattern[0]))
        number = _COUNTS[count] if count < len(_COUNTS) else str(count)
        runs.append(f"{number} {'long' if pattern[0] == '-' else 'short'}")
        pattern = pattern[count:]
    return ", ".join(runs)
