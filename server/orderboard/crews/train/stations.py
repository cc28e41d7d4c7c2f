"""The course at a station, and on the way to one: hold the main or take the siding; stop or go."""

from orderboard.crews.train import reckoning, sharing, signals
from orderboard.crews.train.course import Course
from orderboard.crews.train.outlook import Outlook
from orderboard.crews.train.reckoning import Onward
from orderboard.orders.forms import Wait
from orderboard.protocol.crew_commands import End
from orderboard.protocol.crew_view import ChoreKind, FlagErrand
from orderboard.protocol.sights import TrainSight, Trouble
from orderboard.railroad.clock import MINUTE_S, NEVER_S, clock_text
from orderboard.railroad.line import MILE_FT, LandmarkKind
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.signals import Meaning
from orderboard.railroad.timetable import Identity
from orderboard.railroad.track import CLEARANCE_FT, Switch, TrackKind
from orderboard.rights.knowledge import Answer, Threat

SHORT_OF_SWITCH_FT = 25
DECIDES_WITHIN_FT = MILE_FT
_NOSE_TO_TAIL_FT = 130
_HOLDS_MAIN_UNTIL_S = 35 * MINUTE_S
"""A train waiting on the main gets into the siding this long before it must be clear."""
_SHORT_WAIT_S = 12 * MINUTE_S
_RETHINK_S = 10 * MINUTE_S
_EXTRA_CLASS = 99


def station_course(outlook: Outlook, hold: Answer | None = None) -> Course:
    """`hold` is a reason not to go on that the ordinary reckoning would not find."""
    if outlook.at_last:
        return _ending(outlook)
    is_unread = not outlook.in_sight and signals.at_station(outlook)
    if is_unread or outlook.ahead_ft(outlook.entry_ft) > DECIDES_WITHIN_FT:
        return _running_on(outlook)
    go = reckoning.onward(outlook)
    threat = outlook.rights.must_clear(outlook.station, reckoning.arrival_s(outlook))
    if not go.answer.may_leave and _must_push_on(outlook, go, threat):
        why = "There is no getting out of the way here, so we keep on to where there is."
        go = Onward(Answer(may_leave=True, why=why, rule=go.answer.rule), go.leave_s)
    if other := outlook.train.gives_way_to:
        why = f"We have backed up for {other}, and it is coming."
        go = Onward(Answer(may_leave=False, why=why, against=other), go.leave_s)
    if hold is not None:
        go = Onward(hold, go.leave_s)
    side = outlook.on_side or _wants_side(outlook, go, threat)
    own_reason = _reason_to_stop(outlook, go)
    reason = own_reason or signals.reason_to_wait(outlook)
    if reason is None and (outlook.on_side or not side):
        course = _going_on(outlook, go)
    else:
        is_routed = signals.routed_side(outlook)
        why = "The signal is lined for it." if is_routed else "The main track is blocked here."
        why, rule = reason or (why, "")
        course = taking_side(outlook) if side else holding_main(outlook)
        course.why, course.rule = why, rule
        if side and threat is not None and threat.train == go.answer.against:
            course.why, course.rule = threat.why, threat.rule
        _keep_to_the_card(outlook, course, threat)
    course.has_right = go.answer.may_leave
    course.is_signal_bound = own_reason is None and reason is not None
    course.against = go.answer.against
    course.threat = threat
    course.wake_s = _rethink_s(outlook, go, threat) if outlook.in_sight else NEVER_S
    return course


def main_only_course(outlook: Outlook) -> Course:
    """For a train that has no side track to take, and so no train to wait for."""
    if outlook.at_last or outlook.ahead_ft(outlook.entry_ft) > DECIDES_WITHIN_FT:
        return station_course(outlook)
    leave_s = reckoning.own_leave_s(outlook, outlook.station, reckoning.arrival_s(outlook))
    go = Onward(Answer(may_leave=True, why=""), leave_s)
    reason = _reason_to_stop(outlook, go)
    course = holding_main(outlook) if reason else _going_on(outlook, go)
    course.why, course.rule = reason or ("", "")
    course.has_right, course.wake_s = True, _rethink_s(outlook, go, None)
    _keep_to_the_card(outlook, course, None)
    return course


def _running_on(outlook: Outlook) -> Course:
    """Too far out yet to settle what we shall do at the station, beyond being ready to stop."""
    course = Course(
        mark_ft=outlook.entry_ft - outlook.heading * SHORT_OF_SWITCH_FT,
        text=f"{outlook.station} is next.",
        why="Come up to every station ready to stop at its first switch.",
        rule=outlook.book.number(Topic.APPROACH_SWITCH),
        has_right=True,
    )
    if not outlook.train.identity.is_extra:
        threat = outlook.rights.must_clear(outlook.station, outlook.watch_s)
        _keep_to_the_card(outlook, course, threat)
    return course


def _ending(outlook: Outlook) -> Course:
    course = taking_side(outlook)
    course.text = f"Run into the yard at {outlook.station}."
    course.why = "It is the end of the trip."
    course.has_right = True
    threat = None
    if not outlook.train.identity.is_extra:
        threat = outlook.rights.must_clear(outlook.station, outlook.watch_s, short=True)
    _keep_to_the_card(outlook, course, threat)
    return course


def _rethink_s(outlook: Outlook, go: Onward, threat: Threat | None) -> int:
    times_s = [go.answer.retry_s, go.leave_s]
    if threat is not None:
        times_s.append(threat.clear_by_s - _HOLDS_MAIN_UNTIL_S)
    if not go.answer.may_leave:
        times_s.append(outlook.watch_s + _RETHINK_S)
    coming_s = [time_s for time_s in times_s if outlook.watch_s < time_s < NEVER_S]
    return outlook.real_s(min(coming_s)) if coming_s and outlook.stopped else NEVER_S


def _must_push_on(outlook: Outlook, go: Onward, threat: Threat | None) -> bool:
    """Delayed on the way to a refuge, and now on a superior train's time where we cannot clear."""
    if threat is None or outlook.on_side or reckoning.fits(outlook, outlook.station):
        return False
    if outlook.track.side_kind(outlook.station) is TrackKind.SIDING:
        return False
    ahead = outlook.route[outlook.index + 1]
    threats = outlook.rights.worksheet(outlook.station, go.leave_s)
    if any(other.due_s is None for other in threats):
        return False
    threats = threats + outlook.rights.worksheet(ahead, go.leave_s)
    there_s = go.leave_s + reckoning.leg_s(outlook, outlook.station, ahead) + _SHORT_WAIT_S
    # Running from a train behind is one thing; into the face of one is another.
    if any(other.opposing and other.due_s and other.clear_by_s < there_s for other in threats):
        return False
    return any(other.train == go.answer.against and not other.opposing for other in threats)


def _reason_to_stop(outlook: Outlook, go: Onward) -> tuple[str, str] | None:
    """Why we must stop or stay at this station, and the rule; None if we may be on our way."""
    view, book, station = outlook.view, outlook.book, outlook.station
    visit = outlook.train.visit if outlook.inside else None
    has_stopped = visit is not None and visit.stopped
    if outlook.board_is_against:
        return "The order signal is against us.", book.number(Topic.ORDER_SIGNAL)
    if not go.answer.may_leave:
        return go.answer.why, go.answer.rule
    if station in outlook.railroad.registers and not (visit and visit.signed):
        return "Every train stops to sign the register.", book.number(Topic.REGISTER)
    if any(move.station == station for move in view.switch_list):
        return "There are cars to set out or pick up.", book.number(Topic.STATION_WORK)
    if reckoning.needs_water(outlook) or outlook.is_busy(ChoreKind.WATER):
        return "The tender needs water.", ""
    if any(chore.kind is not ChoreKind.SWITCH for chore in outlook.train.chores):
        return "The work here is not done yet.", ""
    if not has_stopped and view.authorities and (done := signals.done_with(outlook)):
        return f"We must report clear of {done.subject}.", ""
    if go.leave_s > reckoning.arrival_s(outlook):
        why = f"We are not due to leave until {clock_text(go.leave_s)}."
        return why, book.number(Topic.AHEAD_OF_TIME)
    if not has_stopped and _has_passengers(outlook):
        return "There are passengers for this station.", ""
    if not has_stopped and book.stop_at_meets and _has_company(outlook):
        return "Trains stop wherever they meet.", book.number(Topic.STOP_AT_MEET)
    is_behind = any(man.errand is not FlagErrand.AHEAD_OF_MOVE for man in view.flagmen)
    if is_behind and not outlook.stopped:
        return "Our flagman is not aboard yet.", book.number(Topic.FLAGGING)
    if outlook.limits.terminal and (rival := _rival_for_the_throat(outlook)):
        return f"{rival.identity.name} is leaving first.", book.number(Topic.SPACING)
    return None


def _has_passengers(outlook: Outlook) -> bool:
    depot_ft = outlook.railroad.station[outlook.station].x_ft
    return (
        reckoning.stops_for_passengers(outlook, outlook.station)
        or reckoning.is_flagged_for_passengers(outlook, depot_ft)
        or is_asked_to_stop(outlook, depot_ft)
    )


def is_asked_to_stop(outlook: Outlook, x_ft: float) -> bool:
    """Whether the cord has rung for the next stopping place, and this is it."""
    if any(stop.x_ft == x_ft for stop in outlook.view.flag_stops):
        return True
    sound = outlook.last_given(Meaning.STOP_NEXT_STATION, by_engine=False)
    if sound is None or sound.x_ft is None or sound.time_s < outlook.train.started_s:
        return False
    return next_stopping_place_ft(outlook, sound.x_ft) == x_ft


def next_stopping_place_ft(outlook: Outlook, from_ft: float) -> float | None:
    places_ft = [outlook.railroad.station[name].x_ft for name in outlook.route]
    places_ft += [m.x_ft for m in outlook.leg.landmarks if m.kind is LandmarkKind.PLATFORM]
    ahead = [x_ft for x_ft in places_ft if (x_ft - from_ft) * outlook.heading > 0]
    return min(ahead, key=lambda x_ft: x_ft * outlook.heading, default=None)


def _has_company(outlook: Outlook) -> bool:
    """Or had it: a train that we met here may be away before we have come to a stand."""
    edges, visit = outlook.track.edges, outlook.train.visit
    has_met = visit is not None and any(
        met.train.heading != outlook.heading and met.time_s >= visit.entered_s
        for met in outlook.view.knowledge.passings
    )
    return has_met or any(
        edges[edge].station == outlook.station
        for other in outlook.view.scene.trains
        for edge in other.place.edges
    )


def _rival_for_the_throat(outlook: Outlook) -> TrainSight | None:
    """A yard has many tracks but one way out, and of two trains starting the leader has it."""
    for other in outlook.view.scene.trains:
        place = other.place
        if place.motion.sign != outlook.heading or outlook.limits.side_track not in place.edges:
            continue
        lead_ft = round(outlook.ahead_ft(place.head_ft(outlook.now_s)))
        if outlook.stopped or (lead_ft, outlook.train.id) > (0, other.id):
            return other
    return None


def rank(outlook: Outlook, identity: Identity) -> int:
    """Lower is superior."""
    schedule = outlook.railroad.schedule.get(identity.number)
    return schedule.train_class if schedule else _EXTRA_CLASS


def _wants_side(outlook: Outlook, go: Onward, threat: Threat | None) -> bool:
    if (is_routed := signals.routed_side(outlook)) is not None:
        return is_routed
    if signals.waits_in_yard(outlook, go.answer.may_leave):
        return True
    kind = outlook.track.side_kind(outlook.station)
    if kind is None or (outlook.inside and not _can_get_to_the_switch(outlook)):
        return False
    occupants = _side_occupants(outlook)
    if threat is not None and _is_in_the_way(outlook, go, threat):
        if kind is TrackKind.YARD:
            return True
        if reckoning.fits(outlook, outlook.station):
            return _has_room(outlook, occupants)
        # Too long: head in anyway, and the other train saws by once it is between the switches.
        return kind is TrackKind.SIDING and threat.opposing and not occupants
    is_free = kind is TrackKind.YARD or (kind is TrackKind.SIDING and not occupants)
    return is_free and _main_is_blocked(outlook, go)


def _is_in_the_way(outlook: Outlook, go: Onward, threat: Threat) -> bool:
    """Whether we would still be here when the threat must have the main track."""
    if go.answer.may_leave:
        return threat.clear_by_s < go.leave_s + 2 * MINUTE_S and go.leave_s > outlook.watch_s + 60
    if threat.clear_by_s < max(go.leave_s, outlook.watch_s) + _HOLDS_MAIN_UNTIL_S:
        return True
    is_short_wait = go.answer.retry_s < go.leave_s + _SHORT_WAIT_S
    others = set(outlook.rights.awaited(outlook.station, go.leave_s)) - {threat.train}
    return not is_short_wait and go.answer.against not in others


def _can_get_to_the_switch(outlook: Outlook) -> bool:
    """From the main inside the limits it is a backing move, and needs the track behind."""
    if outlook.track.side_kind(outlook.station) is TrackKind.SPUR:
        return True
    return not any(
        other.place.heading == outlook.heading
        and outlook.ahead_ft(other.place.head_ft(outlook.now_s)) < 0
        and other.place.edges != (outlook.limits.side_track,)
        for other in outlook.view.scene.trains
    )


def _side_occupants(outlook: Outlook) -> list[TrainSight]:
    """Those on the side track, and opposing trains that have opened their switch to enter it."""
    sights = [outlook.switch(name) for name in outlook.limits.switches]
    claimants = {sight.opened_by for sight in sights if sight and sight.attended}
    we_claim = outlook.train.id in claimants
    return [
        other
        for other in outlook.view.scene.trains
        if outlook.limits.side_track in other.place.edges
        or (
            other.id in claimants
            and other.place.heading != outlook.heading
            and not (we_claim and outlook.train.id < other.id)
        )
    ]


def _has_room(outlook: Outlook, occupants: list[TrainSight]) -> bool:
    """An opposing train stands at our end of the siding, and so leaves no room, as a rule."""
    if any(other.place.heading != outlook.heading for other in occupants):
        return len(occupants) == 1 and sharing.has_left_us_half(outlook, occupants[0])
    staying = [other for other in occupants if other.place.edges[-1] == outlook.limits.side_track]
    if occupants and outlook.track.side_kind(outlook.station) is TrackKind.SPUR:
        return False
    taken_ft = sum(other.place.length_ft + _NOSE_TO_TAIL_FT for other in staying)
    return outlook.track.room_ft(outlook.station) - taken_ft >= outlook.length_ft


def _main_is_blocked(outlook: Outlook, go: Onward) -> bool:
    """By a train that will not be moving off ahead of us, so that we should go round it."""
    edges = outlook.track.edges
    for other in outlook.view.scene.trains:
        on_main = any(
            edges[edge].station == outlook.station and edges[edge].kind is TrackKind.MAIN
            for edge in other.place.edges
        )
        is_ahead = outlook.ahead_ft(other.place.head_ft(outlook.now_s)) > 0
        if not on_main or not is_ahead or other.id in outlook.train.sawing:
            continue
        if other.place.heading != outlook.heading:
            # Nose to nose between the switches, only one of the two backs out.
            return not outlook.inside or (
                other.stopped_s is not None and outlook.train.id > other.id
            )
        if other.stopped_s is not None and go.answer.may_leave and not outlook.inside:
            ours, theirs = rank(outlook, outlook.train.identity), rank(outlook, other.identity)
            has_stood = outlook.now_s - other.stopped_s > _SHORT_WAIT_S
            is_stuck = other.trouble is not Trouble.NONE or has_stood
            return ours < theirs or (ours == theirs and is_stuck)
    return False


def _spur_switch(outlook: Outlook) -> Switch | None:
    if outlook.track.side_kind(outlook.station) is not TrackKind.SPUR:
        return None
    return outlook.track.switches[outlook.limits.switches[0]]


def _going_on(outlook: Outlook, go: Onward) -> Course:
    ahead = outlook.route[outlook.index + 1]
    heading = outlook.heading
    course = Course(
        mark_ft=outlook.track.limits[ahead].entry_ft(heading) - heading * SHORT_OF_SWITCH_FT,
        text=f"Go on to {go.to or ahead}." if outlook.inside else f"Run through {outlook.station}.",
        why=go.answer.why,
        rule=go.answer.rule,
        leaving=True,
        top_mph=reckoning.short_hop_mph(outlook, ahead),
    )
    spur = _spur_switch(outlook)
    if spur is not None and outlook.on_side and spur.faces == heading:
        course.mark_ft = spur.x_ft - heading * SHORT_OF_SWITCH_FT
        course.text = f"Back out of the spur at {outlook.station}."
        course.backward = True
    elif other := sharing.to_back_away_from(outlook):
        return Course(
            mark_ft=outlook.entry_ft - heading * SHORT_OF_SWITCH_FT,
            text=f"Back out of the siding at {outlook.station}, to go on by the main track.",
            why=f"{other.identity.name} stands facing us in it.",
            rule=outlook.book.number(Topic.BACKING),
            backward=True,
            escort=End.REAR,
        )
    return course


def taking_side(outlook: Outlook) -> Course:
    heading, station = outlook.heading, outlook.station
    spur = _spur_switch(outlook)
    if spur is not None:
        return _taking_spur(outlook, spur)
    if outlook.limits.terminal:
        depot_ft = outlook.railroad.station[station].x_ft
        inside_ft = outlook.entry_ft + heading * (outlook.length_ft + 2 * CLEARANCE_FT)
        mark_ft: float = heading * max(heading * inside_ft, heading * depot_ft)
        if not outlook.at_last:
            mark_ft = (
                outlook.head_ft if outlook.stopped else outlook.exit_ft - heading * CLEARANCE_FT
            )
        return Course(mark_ft=mark_ft, text=f"Wait in the yard at {station}.", side=True)
    if not outlook.on_side and outlook.ahead_ft(outlook.entry_ft) < 0:
        return Course(
            mark_ft=outlook.entry_ft - heading * SHORT_OF_SWITCH_FT,
            text=f"Back up clear of the switch, to take the siding at {station}.",
            backward=True,
            escort=End.REAR,
        )
    if sharing.is_shared(outlook):
        text = f"Take the siding at {station}, and leave half of it for the other train."
        return Course(mark_ft=sharing.mark_ft(outlook), text=text, side=True)
    far_end_ft = outlook.exit_ft - heading * CLEARANCE_FT
    return Course(mark_ft=far_end_ft, text=f"Take the siding at {station}.", side=True)


def _taking_spur(outlook: Outlook, spur: Switch) -> Course:
    heading, station = outlook.heading, outlook.station
    before_ft = spur.x_ft - heading * SHORT_OF_SWITCH_FT
    beyond_ft = spur.x_ft + heading * (outlook.length_ft + SHORT_OF_SWITCH_FT)
    if spur.faces == heading:
        if outlook.on_side or outlook.ahead_ft(spur.x_ft) >= 0:
            return Course(mark_ft=beyond_ft, text=f"Head into the spur at {station}.", side=True)
        text = f"Back up clear of the switch, to take the spur at {station}."
        return Course(mark_ft=before_ft, text=text, backward=True)
    if outlook.on_side or (outlook.tail_ft - spur.x_ft) * heading > 0:
        text = f"Back into the spur at {station}."
        return Course(mark_ft=before_ft, text=text, backward=True, side=True)
    return Course(
        mark_ft=beyond_ft, text=f"Pull past the switch, to back into the spur at {station}."
    )


def holding_main(outlook: Outlook) -> Course:
    heading, station = outlook.heading, outlook.station
    depot = outlook.railroad.station[station]
    # With the middle of the train at the depot, if that leaves all of it between the switches.
    along_ft = max(
        heading * depot.x_ft + outlook.length_ft / 2,
        heading * outlook.entry_ft + outlook.length_ft + CLEARANCE_FT,
    )
    along_ft = min(along_ft, heading * outlook.exit_ft - CLEARANCE_FT)
    spur = _spur_switch(outlook)
    if spur is not None and _leaves_room_for_spur(outlook):
        room_ft = SHORT_OF_SWITCH_FT * 4 + (depot.spur_ft if spur.faces == heading else 0)
        along_ft = max(heading * spur.x_ft - room_ft, heading * outlook.entry_ft + CLEARANCE_FT)
    return Course(mark_ft=heading * along_ft, text=f"Stop on the main track at {station}.")


def _leaves_room_for_spur(outlook: Outlook) -> bool:
    """The train we are to meet here has yet to work its way into the spur."""
    awaited = outlook.rights.awaited(outlook.station, reckoning.arrival_s(outlook))
    return bool(awaited)


def _keep_to_the_card(outlook: Outlook, course: Course, threat: Threat | None) -> None:
    """Run easy so as not to arrive before the card's time, unless there is a train to clear."""
    times = reckoning.own_times(outlook, outlook.station, outlook.watch_s)
    if times is None or outlook.inside:
        return
    arrive_s, leave_s = times
    if threat is not None and threat.clear_by_s < leave_s + _SHORT_WAIT_S:
        return
    if arrive_s is not None:
        course.arrive_s = arrive_s
    elif reckoning.stops_for_passengers(outlook, outlook.station) and not _is_to_wait(outlook):
        course.arrive_s = leave_s - 2 * MINUTE_S - reckoning.work_s(outlook)


def _is_to_wait(outlook: Outlook) -> bool:
    """The train that we are ordered to wait for may come well before the time is up."""
    forms = (form for order in outlook.view.knowledge.orders for form in order.forms)
    return any(isinstance(form, Wait) and form.at == outlook.station for form in forms)
