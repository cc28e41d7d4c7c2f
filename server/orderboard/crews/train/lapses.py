"""Planted mistakes. A crew in a lapse reasons as well as ever, from something it has got wrong."""

from collections.abc import Callable, Collection

from msgspec import Struct
from msgspec.structs import replace

from orderboard.crews.duty import Duty
from orderboard.crews.train import reckoning
from orderboard.crews.train.outlook import Outlook
from orderboard.crews.train.predicaments import choose_course
from orderboard.orders.forms import Meet, TrainRef
from orderboard.protocol.crew_commands import Whistle
from orderboard.protocol.crew_view import CrewView
from orderboard.protocol.seats import Role
from orderboard.protocol.sights import Trouble
from orderboard.railroad.clock import DAY_S, MINUTE_S
from orderboard.railroad.line import MILE_FT
from orderboard.railroad.running import tolerated_mph
from orderboard.railroad.scenario import Blunder
from orderboard.railroad.signals import Device, Meaning, blasts_for, whistle_pattern
from orderboard.railroad.timetable import Identity
from orderboard.rights.knowledge import Knowledge, Passing

_HASTE_S = 6 * MINUTE_S
_PLAINLY_FAST_MPH = 0.1
"""So far beyond what a man with no speedometer may be forgiven."""
_ENGINEMANS = (
    Blunder.OVERSPEED,
    Blunder.RUN_RED_BOARD,
    Blunder.IGNORE_TORPEDO,
    Blunder.WRONG_WHISTLE,
)
_OF_RIGHTS = (Blunder.MISREAD_ORDER, Blunder.OVERLOOKED_TRAIN, Blunder.OVERLOOKED_SECTION)
_ON_LEAVING = (
    *_OF_RIGHTS,
    Blunder.LEAVE_EARLY,
    Blunder.RUN_RED_BOARD,
    Blunder.SLOW_WATCH,
    Blunder.OPEN_SWITCH,
)


class Lapse(Struct, kw_only=True):
    kind: Blunder
    station: str
    began_s: int
    subject: str = ""
    """The train that is overlooked."""
    done: bool = False
    """It has been acted on, and is past taking back."""


Reading = Callable[[CrewView, Lapse | None], Outlook]


def as_misread(outlook_of: Reading, view: CrewView, lapse: Lapse) -> Outlook:
    return outlook_of(_distort(outlook_of(view, None), lapse), lapse)


def _distort(true: Outlook, lapse: Lapse) -> CrewView:
    view = true.view
    is_there = true.station == lapse.station
    match lapse.kind:
        case Blunder.LEAVE_EARLY if is_there:
            return replace(view, watch_error_s=view.watch_error_s + _HASTE_S)
        case Blunder.RUN_RED_BOARD if is_there:
            return replace(view, scene=replace(view.scene, boards=()), counter=None)
        case Blunder.SLOW_WATCH:
            return replace(view, train=replace(view.train, watch_compared=True))
        case Blunder.IGNORE_TORPEDO:
            return replace(view, bang=None)
        case kind if kind in _OF_RIGHTS:
            return replace(view, knowledge=_misknown(true, lapse))
    return view


def _misknown(true: Outlook, lapse: Lapse) -> Knowledge:
    known = true.view.knowledge
    if lapse.kind is Blunder.OVERLOOKED_SECTION:
        return replace(known, passings=tuple(replace(p, signals=False) for p in known.passings))
    if lapse.kind is Blunder.OVERLOOKED_TRAIN:
        forgotten = [
            Passing(train=identity, station=lapse.station, time_s=lapse.began_s - 30 * MINUTE_S)
            for identity in _runs_about(true, lapse.began_s)
            if identity.name == lapse.subject
        ]
        return replace(known, passings=(*forgotten, *known.passings))
    beyond = true.route[true.route.index(lapse.station) + 1 :]
    wrong = next((name for name in beyond if reckoning.is_refuge(true, name)), beyond[-1])
    orders = tuple(
        replace(
            order,
            forms=tuple(
                replace(form, at=wrong)
                if isinstance(form, Meet) and form.at == lapse.station
                else form
                for form in order.forms
            ),
        )
        for order in known.orders
    )
    return replace(known, orders=orders)


def _runs_about(outlook: Outlook, time_s: int) -> list[Identity]:
    return [
        Identity(
            engine="",
            heading=run.schedule.heading,
            direction="",
            kind=run.schedule.kind,
            number=run.schedule.number,
            day=run.day,
        )
        for run in outlook.railroad.runs(time_s - DAY_S // 2, time_s + DAY_S // 2)
    ]


def fall_into(outlook_of: Reading, true: Outlook, tempted: Collection[Blunder]) -> Lapse | None:
    """Begin one of the armed mistakes, if this is a chance for it."""
    for kind in tempted:
        lapse = Lapse(kind=kind, station=true.station, began_s=true.now_s)
        if _is_a_chance(outlook_of, true, lapse):
            return lapse
    return None


def _is_a_chance(outlook_of: Reading, true: Outlook, lapse: Lapse) -> bool:
    view, train = true.view, true.train
    is_alone = not any(other.stopped_s is None for other in view.scene.trains)
    at_a_stand = true.stopped and true.inside and not true.at_last
    match lapse.kind:
        case Blunder.SLOW_WATCH:
            return true.index == 0 and not train.watch_compared
        case Blunder.NO_FLAG | Blunder.SHORT_FLAG:
            is_mending = train.trouble in (Trouble.HOT_BOX, Trouble.ENGINE_FAILURE)
            is_guarded = train.place.edges[0] in true.railroad.signalling.guarded
            return is_mending and not (true.inside or is_guarded or view.flagmen)
        case Blunder.OVERSPEED:
            return not true.stopped and not view.scene.stations and not view.scene.trains
        case Blunder.IGNORE_TORPEDO:
            is_fresh = view.bang is not None and true.now_s - view.bang.time_s < 3
            # Near a station he is about to slow down in any case.
            is_running_free = true.speed_mph > 13 and not true.in_sight
            return is_fresh and is_running_free and not _may_be_our_own(true)
        case Blunder.WRONG_WHISTLE:
            return not true.stopped
        case Blunder.OPEN_SWITCH:
            by_hand = any(not true.track.switches[name].powered for name in true.limits.switches)
            has_switch = by_hand and true.in_clear and not train.closing
            return at_a_stand and has_switch and choose_course(true).leaving
        case Blunder.RUN_RED_BOARD if true.in_sight and true.board_is_against and not true.at_last:
            return choose_course(as_misread(outlook_of, view, lapse)).leaving
        case Blunder.LEAVE_EARLY if at_a_stand:
            early_s = reckoning.own_leave_s(true, true.station, true.watch_s) - true.watch_s
            return train.identity.section < 2 and early_s > _HASTE_S - MINUTE_S
        case kind if kind in _OF_RIGHTS and at_a_stand and is_alone:
            go = reckoning.onward(true)
            lapse.subject = go.answer.against
            if go.answer.may_leave or not _is_held_for_it(true, lapse):
                return False
            return choose_course(as_misread(outlook_of, view, lapse)).leaving
    return False


def _may_be_our_own(true: Outlook) -> bool:
    """A train that has flagged ahead runs over its own torpedoes, and owes them nothing."""
    stop_ft, reach_ft = true.train.last_stop_ft, true.book.flagging.far_torpedoes_ft + MILE_FT // 4
    is_near = stop_ft is not None and abs(true.head_ft - stop_ft) < reach_ft
    return is_near and true.book.flagging.both_ways


def _is_held_for_it(true: Outlook, lapse: Lapse) -> bool:
    """Plainly so: not by a margin that a bolder reckoning of the running time would make up."""
    if lapse.kind is Blunder.MISREAD_ORDER:
        return any(
            isinstance(form, Meet) and form.at == true.station and _names_us(true, form)
            for order in true.rights.live_orders(true.station, true.watch_s)
            for form in order.forms
        )
    ahead = true.route[true.index + 1]
    soonest_s = true.watch_s + reckoning.leg_s(true, true.station, ahead) * 0.8
    threats = true.rights.worksheet(ahead, true.watch_s, short=True)
    return any(t.train == lapse.subject and t.clear_by_s < soonest_s for t in threats)


def _names_us(true: Outlook, meet: Meet) -> bool:
    refs: tuple[TrainRef, ...] = (meet.train, meet.other)
    return any(ref.names(true.train.identity) for ref in refs)


def follow_through(true: Outlook, lapse: Lapse, duty: Duty, role: Role) -> bool:
    """Mark the duty as the blunder when the mistake is made. Returns whether the lapse goes on."""
    if lapse.kind is Blunder.WRONG_WHISTLE:
        return not _blow_wrong(true, lapse, duty)
    if not lapse.done and _is_made(true, lapse):
        if (role is Role.ENGINEMAN) == (lapse.kind in _ENGINEMANS):
            lapse.done, duty.blunder = True, lapse.kind
        return True
    if lapse.done:
        return _lingers(true, lapse)
    if lapse.kind in _ON_LEAVING:
        return true.station == lapse.station and _is_still_wrong(true, lapse)
    if lapse.kind is Blunder.OVERSPEED or lapse.kind is Blunder.IGNORE_TORPEDO:
        duty.wake_s = min(duty.wake_s, true.now_s + 10)
        return not true.stopped and not true.in_sight
    duty.wake_s = min(duty.wake_s, true.now_s + MINUTE_S)
    return true.train.trouble is not Trouble.NONE


def _is_still_wrong(true: Outlook, lapse: Lapse) -> bool:
    """What it was about to do may have become lawful before it did it."""
    if lapse.kind is Blunder.RUN_RED_BOARD:
        return true.board_is_against
    if lapse.kind is Blunder.LEAVE_EARLY:
        since_s = true.watch_s if true.stopped else true.train.started_s
        return reckoning.own_leave_s(true, true.station, since_s) - since_s > 2 * MINUTE_S
    if lapse.kind in _OF_RIGHTS:
        return reckoning.onward(true).answer.against == lapse.subject
    return True


def _is_made(true: Outlook, lapse: Lapse) -> bool:
    if lapse.kind in _ON_LEAVING:
        return true.station != lapse.station
    if lapse.kind is Blunder.OVERSPEED:
        top_mph = reckoning.top_mph(true, *true.ends)
        return true.speed_mph > tolerated_mph(top_mph) + _PLAINLY_FAST_MPH
    if lapse.kind is Blunder.IGNORE_TORPEDO:
        return true.speed_mph > 13
    return true.stood_s > 4 * MINUTE_S


def _lingers(true: Outlook, lapse: Lapse) -> bool:
    if lapse.kind is Blunder.SLOW_WATCH:
        return True
    if lapse.kind in (Blunder.NO_FLAG, Blunder.SHORT_FLAG):
        return true.train.trouble is not Trouble.NONE
    if lapse.kind in _OF_RIGHTS:
        # Until the truth comes into sight, or they reach the next station.
        return not true.view.scene.trains and not true.inside
    return true.now_s - lapse.began_s < 8 * MINUTE_S and not true.inside


def _blow_wrong(true: Outlook, lapse: Lapse, duty: Duty) -> bool:
    code = true.book.code(Device.WHISTLE, Meaning.ROAD_CROSSING)
    if lapse.done:
        # He believes that he has whistled, until the crossing is behind him.
        right = code.pattern if code else ""
        kept = tuple(c for c in duty.commands if not _is_whistle(c, right))
        is_past = len(kept) == len(duty.commands) and true.now_s - lapse.began_s > 3 * MINUTE_S
        duty.commands = kept
        return is_past
    if code is None or not any(_is_whistle(command, code.pattern) for command in duty.commands):
        return False
    wrong = Whistle(blasts_for(code.pattern[::-1] + "-"))
    duty.commands = tuple(wrong if _is_whistle(c, code.pattern) else c for c in duty.commands)
    duty.blunder, lapse.done, lapse.began_s = Blunder.WRONG_WHISTLE, True, true.now_s
    return False


def _is_whistle(command: object, pattern: str) -> bool:
    return isinstance(command, Whistle) and whistle_pattern(command.blasts_ms) == pattern
