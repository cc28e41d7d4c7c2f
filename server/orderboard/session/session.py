"""A session: commands and time go in, events and desks come out."""

import heapq
import logging
from collections.abc import Callable

from orderboard.crews.duty import Duty
from orderboard.crews.minds import Minds
from orderboard.protocol import seats
from orderboard.protocol.base import Refused
from orderboard.protocol.commands import Command
from orderboard.protocol.controls import Control
from orderboard.protocol.events import Blundered, Controlled, Event
from orderboard.protocol.train_events import Called, TiedUp, WreckCleared
from orderboard.protocol.verdicts import Merit, Violation
from orderboard.protocol.views import (
    Briefing,
    Clock,
    Debrief,
    Desk,
    Ending,
    Overview,
    SeatLine,
)
from orderboard.railroad.clock import HOUR_S, NEVER_S
from orderboard.railroad.scenario import Blunder
from orderboard.referee import Referee
from orderboard.session import lessons, reports
from orderboard.session.call_board import CallBoard
from orderboard.session.casting import cast, tempt_again
from orderboard.session.controls import apply_control
from orderboard.session.pacing import READING_REAL_S, Pace
from orderboard.session.setup import Setup
from orderboard.session.sharing import shared
from orderboard.session.state import (
    BlunderMade,
    SessionState,
    hash_state,
    read_snapshot,
    write_snapshot,
)
from orderboard.views.seat import seat_view
from orderboard.world import engine
from orderboard.world.movement import wake_at
from orderboard.world.world import World
from orderboard.world.yard import all_called

_log = logging.getLogger(__name__)

_STALLED_AFTER_S = 26 * HOUR_S
"""Longer than any book lets an overdue train keep its rights, and so keep another waiting."""
_REFUSED_RETRY_S = 10
_FAULT_RETRY_S = 5 * 60
_SLOW_WATCH_S = 7 * 60
_MOST_SECONDS_A_TICK = 4 * HOUR_S


class Session:
    def __init__(self, setup: Setup, state: SessionState, world: World) -> None:
        """Use `begin` or `restore`."""
        self.setup = setup
        self.state = state
        self.world = world
        self.keeps_events = True
        """Turn off where no one will take them."""
        self._referee = Referee(world, state.referee)
        self._minds = Minds(
            setup.railroad, setup.book, setup.span_s, state.memories, setup.one_at_a_time
        )
        self._alarms = [(due_s, seat) for seat, due_s in state.alarms.items()]
        heapq.heapify(self._alarms)
        self._events: list[Event] = []
        self._changed: set[str] = set()
        self._call_board = CallBoard(world, state)
        self._pace = Pace()
        self._part_second_s = 0.0

    @classmethod
    def begin(cls, setup: Setup) -> "Session":
        """Opens the railroad, and lets AI work it up to the scenario's start."""
        setup = shared(setup)
        scenario = setup.scenario
        lessons.check(scenario)
        world = engine.create_world(
            setup.railroad, setup.book, setup.seed, setup.span_s, scenario.weather
        )
        session = cls(setup, SessionState(world=world.state, temptations=cast(world, setup)), world)
        world.wake(*engine.all_seats(world))
        session._settle()
        session.advance(scenario.start_s)
        return session

    @classmethod
    def restore(cls, snapshot: bytes) -> "Session":
        setup, state = read_snapshot(snapshot)
        setup = shared(setup)
        return cls(setup, state, World(setup.railroad, setup.book, state.world))

    def snapshot(self) -> bytes:
        return write_snapshot(self.setup, self.state)

    def state_hash(self) -> str:
        return hash_state(self.state)

    @property
    def time_s(self) -> int:
        return self.state.world.time_s

    @property
    def ended(self) -> bool:
        return self.state.ending is not None

    @property
    def paused(self) -> bool:
        return self.state.clock.paused

    def command(self, seat: str, command: Command) -> None:
        """A person's command. It takes effect at once, or raises `Refused` and changes nothing."""
        self._refuse_if_ended()
        engine.apply(self.world, seat, command, by_person=True)
        self.world.wake(seat)
        self._pace.stir()
        self._settle()

    def control(self, control: Control) -> None:
        self._refuse_if_ended()
        apply_control(self.world, self.state, self._minds, control)
        self.world.events.insert(0, Controlled(self.time_s, control))
        has_a_page = bool(self.setup.scenario.lesson) and self.state.clock.elastic
        self._pace.stir(READING_REAL_S * has_a_page)
        self._settle()

    def step(self, limit_s: int) -> None:
        """Run the next second in which anything happens, or go to `limit_s` if that is sooner."""
        if self.ended or limit_s <= self.time_s:
            return
        due_s = min(self.world.next_timer_s(), self._next_alarm_s(), self._referee.next_alarm_s())
        due_s = max(min(due_s, self._closing_s()), self.time_s + 1)
        self.state.world.time_s = min(due_s, limit_s)
        if due_s <= limit_s:
            self._run_second()

    def advance(self, to_s: int) -> None:
        while self.time_s < to_s and not self.ended:
            self.step(to_s)

    def tick(self, real_s: float, before_step: Callable[[], None] | None = None) -> None:
        """Let real time pass. A fast clock eases in the very second that a person gets a duty."""
        ratio = self._ratio()
        if not ratio or self.ended:
            return
        self._pace.pass_time(real_s)
        goal_s = self.time_s + self._part_second_s + min(real_s * ratio, _MOST_SECONDS_A_TICK)
        while self.time_s < int(goal_s // 1) and not self.ended:
            if before_step is not None:
                before_step()
            self.step(int(goal_s // 1))
            if self.state.players and self._ratio() < ratio:
                goal_s = self.time_s
        self._part_second_s = min(goal_s - self.time_s, 1.0)

    def take_events(self) -> list[Event]:
        events, self._events = self._events, []
        return events

    def take_changed(self) -> set[str]:
        """The seats whose desks may differ since this was last asked. Some may be gone."""
        changed, self._changed = self._changed | self.world.changed, set()
        self.world.changed.clear()
        return changed

    def clock(self) -> Clock:
        setting = self.state.clock
        return Clock(
            time_s=self.time_s + self._part_second_s,
            ratio=0.0 if self.ended else self._ratio(),
            base_ratio=setting.ratio,
            elastic=setting.elastic,
            paused=setting.paused,
        )

    def briefing(self) -> Briefing:
        return reports.briefing(self.setup)

    def seats(self) -> tuple[SeatLine, ...]:
        return self._call_board.lines()

    def desk(self, seat: str) -> Desk:
        if not engine.has_seat(self.world, seat):
            raise Refused(f"There is no seat {seat!r}.")
        view = seat_view(self.world, seat)
        if seat in self.state.players:
            # It takes a whole forecast, which is wasted on a desk that is only being recorded.
            view = self._minds.annotated(view)
        return reports.desk(view, self.setup, self.state)

    def overview(self) -> Overview:
        return reports.overview(self.world, self.state)

    def debrief(self) -> Debrief:
        return reports.debrief(self.world, self.setup, self.state)

    def _refuse_if_ended(self) -> None:
        if self.ended:
            raise Refused("The session is over.")

    def _ratio(self) -> float:
        return self._pace.ratio(self.world, self.state)

    def _closing_s(self) -> int:
        world = self.world
        if world.state.trains:
            return world.state.progress_s + _STALLED_AFTER_S
        return (
            self.time_s
            if all_called(world) and self.time_s >= self.setup.scenario.start_s
            else NEVER_S
        )

    def _run_second(self) -> None:
        if waiting := self.state.temptations:
            self.state.temptations = [tempt_again(self.world, self.setup, t) for t in waiting]
        self._settle()
        if self._referee.next_alarm_s() <= self.time_s:
            self._referee.ring()
            self._settle()
        while self._next_alarm_s() <= self.time_s and not self.ended:
            _, seat = heapq.heappop(self._alarms)
            del self.state.alarms[seat]
            self._think(seat)
            self._settle()
        if not self.ended and self._closing_s() <= self.time_s:
            self.state.ending = Ending.STALLED if self.world.state.trains else Ending.FINISHED

    def _settle(self) -> None:
        """Let the world catch up, then see to the seats that it has woken."""
        world, state = self.world, self.state
        engine.settle(world, self._witness)
        if not world.woken:
            return
        woken, world.woken = sorted(world.woken), set()
        self._changed.update(woken)
        for seat in woken:
            if seat in state.players:
                # The coach answers at once, so that a person is never advised to do a thing twice.
                self._think(seat)
            else:
                self._set_alarm(
                    seat, max(self.time_s + 1, state.busy_until.get(seat, 0)), sooner=True
                )

    def _witness(self, event: Event) -> None:
        if self.keeps_events:
            self._events.append(event)
        if type(event) is Blundered:
            return
        self._referee.witness(event)
        scenario = self.setup.scenario
        if scenario.lesson and lessons.follow(self.world, scenario, self.state, event):
            self._pace.stir(READING_REAL_S * self.state.clock.elastic)
        if type(event) is Called:
            self.state.trains_called += 1
        elif type(event) is TiedUp:
            self.state.trains_finished += 1
            self._sign_off(event.train)
        elif type(event) is WreckCleared:
            for train in event.wrecked:
                self._sign_off(train)
        elif type(event) is Violation or type(event) is Merit:
            self._changed.add(event.seat)
            reports.credit_person(self.state, event)

    def _sign_off(self, train: str) -> None:
        state = self.state
        state.train_seconds += self.time_s - state.world.results[train].called_s
        self._minds.forget(train)
        for seat in seats.crew(train):
            self._changed.add(seat)
            for by_seat in (state.players, state.advice, state.alarms, state.busy_until):
                by_seat.pop(seat, None)
            state.referee.allowance_s.pop(seat, None)

    def _set_alarm(self, seat: str, due_s: int, sooner: bool = False) -> None:
        alarms = self.state.alarms
        if sooner and alarms.get(seat, NEVER_S) <= due_s:
            return
        if due_s >= NEVER_S:
            alarms.pop(seat, None)
        elif alarms.get(seat) != due_s:
            alarms[seat] = due_s
            heapq.heappush(self._alarms, (due_s, seat))

    def _next_alarm_s(self) -> int:
        queue, alarms = self._alarms, self.state.alarms
        while queue and alarms.get(queue[0][1]) != queue[0][0]:
            heapq.heappop(queue)
        return queue[0][0] if queue else NEVER_S

    def _think(self, seat: str) -> None:
        world, state = self.world, self.state
        if not engine.has_seat(world, seat):
            return
        is_person = seat in state.players
        duty = self._duty_of(seat)
        advice = duty.advice()
        if advice != state.advice.get(seat):
            state.advice[seat] = advice
            self._changed.add(seat)
        if seat != seats.DISPATCHER and seats.role_of(seat) in seats.CREW_ROLES:
            wake_at(world, world.crew_train(seat), seat, duty.wake_ft)
        wake_s = duty.wake_s
        if not is_person:
            wake_s = min(wake_s, self._carry_out(seat, duty))
        self._set_alarm(seat, max(wake_s, self.time_s + 1))

    def _duty_of(self, seat: str) -> Duty:
        try:
            return self._minds.think(seat_view(self.world, seat), self._temptations(seat))
        except Exception:
            if not self.state.played:
                raise
            # The same thought would fail again on every resume, and end people's game for good.
            _log.exception("AI failed in the seat of %r at %d s.", seat, self.time_s)
            return Duty(text="The coach is at a loss.", wake_s=self.time_s + _FAULT_RETRY_S)

    def _carry_out(self, seat: str, duty: Duty) -> int:
        """Returns when the seat should think again."""
        if duty.blunder is not None:
            self._record_blunder(seat, duty.blunder)
        if not duty.commands:
            return NEVER_S
        for command in duty.commands:
            try:
                engine.apply(self.world, seat, command)
            except Refused:
                # What it saw was a second old, or it cannot see why: it will look again.
                return self.time_s + _REFUSED_RETRY_S
            engine.settle(self.world, self._witness)
        if duty.pause_s < NEVER_S and engine.has_seat(self.world, seat):
            self.state.busy_until[seat] = self.time_s + duty.pause_s
        return self.time_s + duty.pause_s

    def _temptations(self, seat: str) -> list[Blunder]:
        state = self.state
        if not state.temptations:
            return []
        post = seats.post_of(seat)
        if any(other in state.players for other in (seat, *seats.crew(post))):
            return []
        return [tempted.kind for tempted in state.temptations if tempted.from_s <= self.time_s]

    def _record_blunder(self, seat: str, kind: Blunder) -> None:
        state = self.state
        state.temptations.remove(next(t for t in state.temptations if t.kind is kind))
        state.blunders.append(BlunderMade(kind, seat, self.time_s))
        self.world.emit(Blundered(self.time_s, seat, kind))
        if kind is Blunder.SLOW_WATCH:
            self.world.crew_train(seat).watch_error_s -= _SLOW_WATCH_S
