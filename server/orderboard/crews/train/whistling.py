"""When the engineman whistles and rings, and what he shows."""

from orderboard.crews.train.outlook import Outlook
from orderboard.crews.train.tasks import Task, signal
from orderboard.protocol.crew_commands import Headlight, RingBell, SetHeadlight
from orderboard.protocol.sights import LinesideKind, Trouble
from orderboard.railroad.clock import NEVER_S
from orderboard.railroad.line import MILE_FT, Landmark, LandmarkKind
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.scenario import Weather
from orderboard.railroad.sight import sight_ft
from orderboard.railroad.signals import Device, Meaning

_POST_FT = 1500
"""A little before the whistling post, which is a quarter mile out."""
_STATION_POST_FT = MILE_FT // 2
_STILL_HEARD_FT = 2000
"""A whistle given no further back than this serves for a crossing."""
_STARTING_BELL_FT = 200
_TOWN_MPH = 6
"""A limit this low marks the streets of a town."""
_ALARM_EVERY_S = 20
_ALARM_FT = 1800
_ANSWERED = (Meaning.STOP, Meaning.STOP_NEXT_STATION, Meaning.SLOW)
_WHISTLED_FOR = {
    LandmarkKind.ROAD_CROSSING: Meaning.ROAD_CROSSING,
    LandmarkKind.RAILROAD_CROSSING: Meaning.STATION,
    LandmarkKind.TUNNEL: Meaning.TUNNEL,
}


def whistle(
    outlook: Outlook, meaning: Meaning, text: str, why: str, urgent: bool = False
) -> Task | None:
    return signal(outlook.book, Device.WHISTLE, meaning, text, why, urgent)


def sounded_since(outlook: Outlook, meaning: Meaning, time_s: int) -> bool:
    sound = outlook.last_given(meaning, by_engine=True)
    return sound is not None and sound.time_s >= time_s


def _sounded_within(outlook: Outlook, meaning: Meaning, x_ft: float, distance_ft: float) -> bool:
    sound = outlook.last_given(meaning, by_engine=True)
    return sound is not None and abs((sound.x_ft or 0) - x_ft) <= distance_ft


def _approach_ft(outlook: Outlook, mark: Landmark) -> float:
    return mark.x_ft - outlook.heading * mark.length_ft // 2


def whistle_due(outlook: Outlook) -> Task | None:
    train = outlook.train
    has_parted = train.trouble is Trouble.PARTED and train.place.motion.sign == outlook.heading
    if has_parted and not sounded_since(outlook, Meaning.PARTED, train.started_s):
        why = "The men on the rear portion must know, and stop it."
        return whistle(outlook, Meaning.PARTED, "Whistle that the train has parted", why, True)
    return _answer_due(outlook) or _to_other_trains(outlook) or _for_the_road(outlook)


def _answer_due(outlook: Outlook) -> Task | None:
    view = outlook.view
    for thing in view.scene.lineside:
        is_near = thing.kind is LinesideKind.CATTLE and 0 < outlook.ahead_ft(thing.x_ft) < _ALARM_FT
        if is_near and not sounded_since(outlook, Meaning.ALARM, outlook.now_s - _ALARM_EVERY_S):
            why = "It drives them off the track."
            return whistle(outlook, Meaning.ALARM, "Sound the alarm for cattle", why, True)

    asked_s = [view.bang.time_s] if view.bang and outlook.now_s - view.bang.time_s < 120 else []
    train = outlook.train
    if train.flagged_s is not None and train.started_s <= train.flagged_s < (
        train.stopped_s or NEVER_S
    ):
        asked_s.append(train.flagged_s)
    for sound in view.given:
        is_conductors = sound.device is not Device.WHISTLE and sound.running
        if is_conductors and outlook.meaning(sound) in _ANSWERED:
            asked_s.append(sound.time_s)
    for sound in view.heard:
        code = outlook.book.read(Device.WHISTLE, sound.pattern, True) if sound.train else None
        if code and code.meaning is Meaning.CARRYING_SIGNALS:
            asked_s.append(sound.time_s)
    latest_s = max(asked_s, default=None)
    if latest_s is None or outlook.now_s - latest_s > 300:
        return None
    if sounded_since(outlook, Meaning.ANSWER, latest_s):
        return None
    why = "Whoever gave the signal must know that it was understood."
    return whistle(outlook, Meaning.ANSWER, "Answer the signal", why, True)


def _to_other_trains(outlook: Outlook) -> Task | None:
    if outlook.train.signals is not outlook.book.section_colour:
        return None
    in_sight = {other.identity for other in outlook.view.scene.trains}
    for met in outlook.view.knowledge.passings:
        is_opposing = met.train.heading != outlook.heading and met.train in in_sight
        if is_opposing and not sounded_since(outlook, Meaning.CARRYING_SIGNALS, met.time_s):
            text = f"Call {met.train.name}'s attention to our signals"
            why = "They must know that another section is coming behind us."
            return whistle(outlook, Meaning.CARRYING_SIGNALS, text, why)
    return None


def _for_the_road(outlook: Outlook) -> Task | None:
    if outlook.stopped:
        return None
    sign = outlook.train.place.motion.sign
    lead_ft = outlook.head_ft if sign == outlook.heading else outlook.tail_ft
    # The whistle is on the engine, which is a train's length behind when backing.
    to_engine_ft = outlook.head_ft - lead_ft
    for mark in outlook.leg.landmarks:
        meaning = _WHISTLED_FOR.get(mark.kind)
        mark_ft = mark.x_ft - sign * mark.length_ft // 2
        if meaning is None or not 0 < (mark_ft - lead_ft) * sign <= _POST_FT:
            continue
        if not _sounded_within(outlook, meaning, mark_ft + to_engine_ft, _STILL_HEARD_FT):
            text = f"Whistle for the {mark.kind.replace('-', ' ')}"
            if task := whistle(outlook, meaning, text, "It warns whoever is on the track."):
                return task
    to_entry_ft = outlook.ahead_ft(outlook.entry_ft)
    is_near = sign == outlook.heading and not outlook.inside and 0 < to_entry_ft <= _STATION_POST_FT
    if is_near and not _sounded_within(outlook, Meaning.STATION, outlook.entry_ft, MILE_FT * 0.6):
        why = "It tells the operator and any crew there that we are coming."
        return whistle(outlook, Meaning.STATION, f"Whistle for {outlook.station}", why)
    return None


def bell_due(outlook: Outlook, starting: bool) -> Task | None:
    rule = outlook.book.number(Topic.BELL)
    why = "It warns anyone about the train that it is going to move." if starting else ""
    if not outlook.stopped:
        gone_ft = abs(outlook.head_ft - (outlook.train.last_stop_ft or 0))
        is_getting_away = (
            gone_ft < _STARTING_BELL_FT and outlook.now_s - outlook.train.started_s < 30
        )
        if is_getting_away and outlook.view.cab.bell:
            return None
        why = _bell_reason(outlook)
    if bool(why) == outlook.view.cab.bell:
        return None
    if why:
        return Task(RingBell(True), "Ring the bell.", why, rule)
    return Task(RingBell(False), "Stop the bell.", "It has done its work.", rule)


def _bell_reason(outlook: Outlook) -> str:
    if outlook.train.place.is_backing:
        return "No one expects a train to come backward."
    for mark in outlook.leg.landmarks:
        if mark.kind is LandmarkKind.ROAD_CROSSING and 0 <= outlook.ahead_ft(mark.x_ft) <= _POST_FT:
            return "It must ring from a quarter mile before a road crossing until we are over."
    for limit in outlook.leg.limits:
        if limit.speed_mph <= _TOWN_MPH and limit.from_ft <= outlook.head_ft <= limit.to_ft:
            return "It must ring through the streets of a town."
    return ""


def headlight_due(outlook: Outlook, starting: bool = False) -> Task | None:
    scene = outlook.view.scene
    state, text = Headlight.OFF, "Put out the headlight."
    why = "It is not needed in clear daylight."
    if scene.night or scene.weather in (Weather.FOG, Weather.STORM, Weather.SNOW):
        state, text, why = Headlight.ON, "Light the headlight.", "Others must see us coming."
    topic = Topic.HEADLIGHT
    is_waiting_in_clear = outlook.stopped and outlook.in_clear and not starting
    if state is Headlight.ON and is_waiting_in_clear and outlook.book.has(Topic.COVER_HEADLIGHT):
        state, text, topic = Headlight.COVERED, "Cover the headlight.", Topic.COVER_HEADLIGHT
        why = "A covered light tells a coming train that we are clear of the main track."
    if state is outlook.view.cab.headlight:
        return None
    return Task(SetHeadlight(state), text, why, outlook.book.number(topic))


def next_post_ft(outlook: Outlook) -> float | None:
    """The next place at which the whistle or the bell may be due, or a platform is seen."""
    heading = outlook.heading
    places_ft = [float(outlook.entry_ft - heading * _STATION_POST_FT)]
    for mark in outlook.leg.landmarks:
        if mark.kind in _WHISTLED_FOR:
            places_ft += [_approach_ft(outlook, mark) - heading * _POST_FT, mark.x_ft]
        elif mark.kind is LandmarkKind.PLATFORM:
            weather = outlook.view.scene.weather
            seen_ft = sight_ft(outlook.railroad, weather, mark.line, mark.x_ft, -heading)
            places_ft.append(mark.x_ft - heading * seen_ft)
    for limit in outlook.leg.limits:
        if limit.speed_mph <= _TOWN_MPH:
            places_ft += [limit.from_ft, limit.to_ft]
    if outlook.view.cab.bell and outlook.train.last_stop_ft is not None:
        places_ft.append(outlook.train.last_stop_ft + heading * _STARTING_BELL_FT)
    for thing in outlook.view.scene.lineside:
        places_ft.append(thing.x_ft - heading * _ALARM_FT)
    ahead_ft = [x_ft for x_ft in places_ft if outlook.ahead_ft(x_ft) > 0]
    return min(ahead_ft, key=outlook.ahead_ft, default=None)
