"""Switches left open, run through, or taken too fast."""

from orderboard.protocol import train_events as events
from orderboard.protocol.seats import Role
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.running import SWITCH_MPH, tolerated_mph
from orderboard.railroad.track import Switch
from orderboard.referee.checks import Checks
from orderboard.referee.docket import Docket
from orderboard.referee.speed import late_braking_mph
from orderboard.referee.trip import Trip, trip_of

checks = Checks("Switches")

LEFT_OPEN = checks.offence(
    "Leaving a switch open", 20, Role.CONDUCTOR, Topic.SWITCHES, dangerous=True
)
RUN_THROUGH = checks.offence(
    "Running through a switch that is lined the other way",
    10,
    Role.ENGINEMAN,
    Topic.APPROACH_SWITCH,
    Topic.SWITCHES,
    dangerous=True,
)
TOO_FAST = checks.offence(
    "Taking the side track too fast",
    5,
    Role.ENGINEMAN,
    Topic.APPROACH_SWITCH,
    Topic.SPEED,
    dangerous=True,
)

_LOOK_AGAIN_S = 30
_PULLING_CLEAR_FT = 800
"""Room to stop in, and send a brakeman back."""
_GONE_FT = 3000
"""Further than a brakeman will walk back."""
_LOCKING_UP_S = 5 * MINUTE_S


@checks.road(events.SwitchLined, events.PassedSwitch)
def _watch_switch(docket: Docket, event: events.SwitchLined | events.PassedSwitch) -> None:
    switch = docket.world.track.switches[event.switch]
    for name in () if switch.powered else filter(None, (switch.id, switch.mate)):
        _watch_points(docket, event, name)


def _watch_points(
    docket: Docket, event: events.SwitchLined | events.PassedSwitch, name: str
) -> None:
    state = docket.state
    if opened := docket.world.state.open_switches.get(name):
        state.opened_by[name] = opened.opened_by
        docket.set_alarm("switch", "", name, docket.now_s + _LOOK_AGAIN_S)
        return
    opener = trip_of(docket, state.opened_by.pop(name, ""))
    is_anothers = opener is None or opener.train.id != event.train
    if opener and is_anothers and _has_gone_on(opener, name, 0):
        _charge_leaving(opener, name, "went on and left")
    fault, finder = state.left_open.pop(name, None), trip_of(docket, event.train)
    if fault and finder and is_anothers and isinstance(event, events.SwitchLined):
        finder.commend(5, f"Found the {name} open, and closed it.")


def _keeper(docket: Docket, name: str) -> Trip | None:
    """The crew that has a switch open, and has not yet been charged with leaving it."""
    opened = docket.world.state.open_switches.get(name)
    if opened is None or name in docket.state.left_open:
        return None
    return trip_of(docket, opened.opened_by)


def _is_attended(trip: Trip, name: str) -> bool:
    return name in trip.train.closing or any(chore.subject == name for chore in trip.train.chores)


def _has_gone_on(trip: Trip, name: str, grace_ft: float) -> bool:
    """It is through, and is running away with nobody left to close the switch."""
    train, switch = trip.train, trip.world.track.switches[name]
    if _is_attended(trip, name) or (train.visit and train.visit.station == switch.station):
        return False
    low_ft, high_ft = train.place.extent_ft(trip.now_s)
    velocity_fps = train.place.motion.velocity_at(trip.now_s)
    beyond_ft = low_ft - switch.x_ft if velocity_fps > 0 else switch.x_ft - high_ft
    is_running_off = velocity_fps and beyond_ft > grace_ft + abs(velocity_fps) * trip.allowance_s
    return bool(is_running_off) or max(switch.x_ft - high_ft, low_ft - switch.x_ft) > _GONE_FT


@checks.road_alarm("switch")
def _close_what_you_open(docket: Docket, name: str) -> None:
    trip = _keeper(docket, name)
    if trip is None:
        return
    docket.set_alarm("switch", "", name, docket.now_s + _LOOK_AGAIN_S)
    if _is_attended(trip, name):
        return
    train, switch = trip.train, trip.world.track.switches[name]
    if _has_gone_on(trip, name, _PULLING_CLEAR_FT):
        _charge_leaving(trip, name, "went on and left")
    elif train.in_clear and train.stopped_s is not None and not _is_wanted(trip, switch):
        since_s = max(train.stopped_s, trip.world.state.open_switches[name].opened_s)
        if trip.now_s - since_s > _LOCKING_UP_S + trip.allowance_s:
            _charge_leaving(trip, name, "lay in the clear with")


def _is_wanted(trip: Trip, switch: Switch) -> bool:
    """A crew may hold a switch open for another train that stands waiting to use it."""
    return any(
        other is not trip.train
        and switch.station in other.stations_in_sight
        and other.place.motion.mph_at(trip.now_s) <= SWITCH_MPH
        and not other.in_clear
        for other in trip.world.trains_near(switch.x_ft)
    )


@checks.train(events.TiedUp)
def _lock_up_at_the_end(trip: Trip, _: events.TiedUp) -> None:
    for name, opened in trip.world.state.open_switches.items():
        if opened.opened_by == trip.train.id and name not in trip.docket.state.left_open:
            _charge_leaving(trip, name, "tied up and left")


def _charge_leaving(trip: Trip, name: str, deed: str) -> None:
    fault = trip.charge(
        LEFT_OPEN,
        f"left {min(name, trip.world.track.switches[name].mate or name)}",
        f"{trip.name} {deed} the {name} open.",
        "Line it for the main track and lock it as soon as the train is through.",
        knew="Its own brakeman had opened it.",
    )
    if fault:
        trip.docket.state.left_open[name] = fault


@checks.train(events.PassedSwitch)
def _see_that_the_switch_is_right(trip: Trip, event: events.PassedSwitch) -> None:
    most_mph = tolerated_mph(SWITCH_MPH) + late_braking_mph(trip)
    is_too_fast = event.reverse and event.speed_mph > most_mph
    # A power switch is wrong only for a train that has passed its signal, which is charged as that.
    is_run_through = event.run_through and not trip.world.track.switches[event.switch].powered
    if not (is_run_through or is_too_fast) or trip.train.sawing:
        _note_trap(trip, event.switch)
        return
    keeper = _keeper(trip.docket, event.switch)
    is_forgotten = keeper and keeper.train.in_clear and not _is_attended(keeper, event.switch)
    if keeper and keeper.train is not trip.train and is_forgotten:
        _charge_leaving(keeper, event.switch, "lay in the clear with")
    switch = trip.world.track.switches[event.switch]
    if _note_trap(trip, event.switch) and not _could_stop_for(trip, switch):
        return
    if is_run_through:
        offence, deed, right = RUN_THROUGH, "ran through", "Stop short and have it lined first."
    else:
        offence, deed = TOO_FAST, "took the side track at"
        right = f"Come up able to stop if it is wrong, and take it at {SWITCH_MPH} mph."
    text = f"{trip.name} {deed} the {event.switch} at {event.speed_mph:.0f} mph."
    knew = "The target was in sight."
    fault = trip.charge(offence, f"switches {switch.station}", text, right, knew)
    if fault and event.run_through and event.reverse:
        # Points that were forced open stay so as part of the same mistake.
        trip.docket.state.left_open[event.switch] = fault


def _note_trap(trip: Trip, name: str) -> bool:
    """Whether others left this switch open. If so, that is now part of this train's story."""
    fault = trip.docket.state.left_open.get(name)
    if fault is None or f"conductor:{trip.train.id}" in fault.at_fault:
        return False
    trip.docket.record(trip.train.id, fault)
    return True


def _could_stop_for(trip: Trip, switch: Switch) -> bool:
    seen = trip.notes.sightings.get(switch.station)
    entry_ft = trip.world.track.limits[switch.station].entry_ft(trip.train.place.motion.sign)
    return seen is None or seen.needs_ft <= seen.distance_ft + abs(switch.x_ft - entry_ft)
