"""The referee: shown every event, it hands each to the checks that care."""

from typing import Any

from orderboard.protocol import seats
from orderboard.protocol.events import Commanded, Event
from orderboard.protocol.train_events import Called, TiedUp, WreckCleared
from orderboard.referee import (
    clearing,
    dispatching,
    double_track,
    duties,
    flagging,
    inquiry,
    leaving,
    levers,
    merits,
    notes,
    offices,
    signals,
    speed,
    starting,
    switches,
    warnings,
    whistles,
)
from orderboard.referee.checks import Check
from orderboard.referee.docket import Docket
from orderboard.referee.state import Call, RefereeState, TripNotes
from orderboard.referee.trip import Trip
from orderboard.world.world import World

GROUPS = tuple(
    module.checks
    for module in (
        notes,
        signals,
        leaving,
        double_track,
        clearing,
        speed,
        flagging,
        warnings,
        switches,
        starting,
        whistles,
        duties,
        dispatching,
        offices,
        levers,
        merits,
        inquiry,
    )
)
"""In the order they are run: notes first, and grave charges before what they would explain."""

_OF_TRAINS: dict[type, list[Check]] = {}
_OF_ROAD: dict[type, list[Check]] = {}
_TRAIN_ALARMS: dict[str, Check] = {}
_ROAD_ALARMS: dict[str, Check] = {}
for _group in GROUPS:
    for _kind, _check in _group.of_trains:
        _OF_TRAINS.setdefault(_kind, []).append(_check)
    for _kind, _check in _group.of_road:
        _OF_ROAD.setdefault(_kind, []).append(_check)
    _TRAIN_ALARMS |= _group.train_alarms
    _ROAD_ALARMS |= _group.road_alarms


class Referee:
    """It reads the world and emits verdicts into it, and changes nothing else there."""

    def __init__(self, world: World, state: RefereeState) -> None:
        self.state = state
        self._world = world
        self._docket = Docket(world, state)
        self._trips = {
            name: Trip(self._docket, world.state.trains[name], page)
            for name, page in state.trips.items()
        }

    def witness(self, event: Event) -> None:
        """Call it with every event, while the world is still as that event left it."""
        if type(event) is Commanded:
            self._check_train(seats.post_of(event.seat), event.command)
            return
        if type(event) is Called:
            self._open_page(event)
        if type(event) in _OF_TRAINS:
            self._check_train(getattr(event, "train", ""), event)
        for check in _OF_ROAD.get(type(event), ()):
            check(self._docket, event)
        if type(event) is TiedUp:
            self._close_page(event.train)
        elif type(event) is WreckCleared:
            for train in event.wrecked:
                self._close_page(train)

    def next_alarm_s(self) -> int:
        return self._docket.next_alarm_s()

    def ring(self) -> None:
        """Call it when the clock has reached `next_alarm_s`."""
        docket = self._docket
        while docket.next_alarm_s() <= docket.now_s:
            kind, train, key = docket.pop_alarm()
            if not train:
                _ROAD_ALARMS[kind](docket, key)
            elif train in self._trips:
                _TRAIN_ALARMS[kind](self._trips[train], key)

    def _check_train(self, train: str, happening: Any) -> None:
        trip = self._trips.get(train)
        if trip is not None:
            for check in _OF_TRAINS.get(type(happening), ()):
                check(trip, happening)

    def _open_page(self, event: Called) -> None:
        call = Call(station=event.origin, served=True, stood_s=event.time_s)
        page = TripNotes(call=call, stopped_s=event.time_s)
        self.state.trips[event.train] = page
        self._trips[event.train] = Trip(self._docket, self._world.state.trains[event.train], page)

    def _close_page(self, train: str) -> None:
        self._trips.pop(train, None)
        self.state.trips.pop(train, None)
        for name in [name for name in self.state.alarms if name.split("|")[1] == train]:
            del self.state.alarms[name]
