"""Obeying and answering a flag, a torpedo, a fusee or the conductor's signal to stop."""

from orderboard.protocol import train_events as events
from orderboard.protocol.seats import Role
from orderboard.railroad.clock import MINUTE_S
from orderboard.railroad.rulebook import Topic
from orderboard.railroad.signals import Device, Meaning
from orderboard.referee.checks import Checks
from orderboard.referee.state import LONG_AGO_S, Blown
from orderboard.referee.trip import Trip, trip_of

checks = Checks("Stop signals")

PAST_FLAG = checks.offence(
    "Running by a flagman", 30, Role.ENGINEMAN, Topic.STOP_SIGNAL, Topic.FLAGGING, dangerous=True
)
PAST_FUSEE = checks.offence(
    "Running over a burning fusee without stopping", 15, Role.ENGINEMAN, Topic.FUSEE, dangerous=True
)
OVER_TORPEDO = checks.offence(
    "Not stopping, or not slowing, for torpedoes", 20, Role.ENGINEMAN, Topic.TORPEDO, dangerous=True
)
DEAF_TO_CONDUCTOR = checks.offence(
    "Not stopping, or not slowing, on the conductor's signal", 10, Role.ENGINEMAN, Topic.STOP_SIGNAL
)
NO_ANSWER = checks.offence(
    "Not answering a flag or torpedo", 1, Role.ENGINEMAN, Topic.ANSWER_SIGNAL
)
STRUCK_CATTLE = checks.offence(
    "Running into cattle that were seen in time", 3, Role.ENGINEMAN, Topic.SAFE_COURSE
)

_CAUTION_MPH = 10
_EASING_MPH = 3
_BRAKES_ON_S = 8
_ALL_BUT_STOPPED_MPH = 4
_ANSWER_S = 20
_PAIR_S = 10
"""To wait for a second bang."""
_ONE_WARNING_S = 3 * MINUTE_S
"""An answer does for the torpedoes and the flagman behind them."""
_SAME_FLAG_FT = 1300


@checks.train(events.Sighted)
def _see_a_flag(trip: Trip, event: events.Sighted) -> None:
    # A man whom the crew has already stopped for and spoken with gives no new signal.
    is_new = event.what == "flag" and event.subject not in trip.train.spoken_to
    if is_new and event.speed_mph and not trip.train.in_clear:
        trip.notes.warned_s = trip.notes.warned_s or event.time_s


@checks.train(events.PassedFlag)
def _stop_for_a_flag(trip: Trip, event: events.PassedFlag) -> None:
    if event.had_stopped or trip.train.in_clear or trip.train.sawing:
        return
    is_fusee = event.flagman in trip.world.state.lineside
    seen = trip.notes.sightings.get(event.flagman)
    what = "a burning fusee" if is_fusee else "a flagman"
    slip = trip.slip(
        PAST_FUSEE if is_fusee else PAST_FLAG,
        "warning",
        f"{trip.name} ran by {what} {trip.where} at {event.speed_mph:.0f} mph.",
        "Stop short of a stop signal, and find out why it is shown.",
        knew=f"It was in sight for {seen.distance_ft:,.0f} ft." if seen else "",
    )
    # A flagman who is walking toward a train may meet it in the last yards of its stop.
    had_its_chance = seen is not None and seen.in_time and event.speed_mph > _ALL_BUT_STOPPED_MPH
    trip.owe("stop", 0 if had_its_chance else trip.stopping_s(), slip)


@checks.train(events.TorpedoExploded)
def _heed_torpedoes(trip: Trip, event: events.TorpedoExploded) -> None:
    notes, stop_ft = trip.notes, trip.train.last_stop_ft
    has_stopped_for_it = stop_ft is not None and abs(stop_ft - event.x_ft) <= _SAME_FLAG_FT
    if event.x_ft in notes.own_torpedoes_ft or (has_stopped_for_it and trip.train.spoken_to):
        return
    notes.warned_s = notes.warned_s or event.time_s
    if event.count == 2 and trip.book.flagging.two_torpedoes_mean is Meaning.SLOW:
        trip.done("torpedo")
        notes.slow_to_mph = max(_CAUTION_MPH, event.speed_mph * 2 / 3) + 1
        text = f"{trip.name} ran over two torpedoes {trip.where} and did not slow down."
        right = f"Come down to about {_CAUTION_MPH} mph at once, and look out for a flagman."
        trip.owe("slow", trip.stopping_s(), trip.slip(OVER_TORPEDO, "warning", text, right))
        trip.set_alarm("braking", trip.now_s + _BRAKES_ON_S + trip.allowance_s)
        _slow_down(trip, event)
    elif event.count == 1 or not has_stopped_for_it:
        text = f"{trip.name} exploded a torpedo {trip.where} and did not stop."
        slip = trip.slip(OVER_TORPEDO, "warning", text, "Stop at once, and look for the reason.")
        trip.owe("torpedo", trip.stopping_s() + _PAIR_S, slip)


@checks.train_alarm("braking")
def _slow_at_once(trip: Trip, _: str) -> None:
    motion, slip = trip.train.place.motion, trip.notes.owed.get("slow")
    is_slowing = motion.accel_fps2 * motion.sign < 0 or trip.train.cab.brake > 0
    if slip and not is_slowing:
        trip.done("slow")
        trip.serve(slip)


@checks.train(events.Moved)
def _slow_down(trip: Trip, _: object) -> None:
    slow_to_mph = trip.notes.slow_to_mph
    if slow_to_mph is None:
        return
    motion = trip.train.place.motion
    # Brakes that are set to bring it down far enough have obeyed the signal.
    if min(trip.speed_mph, motion.mph_at(trip.now_s + motion.ramp_s)) <= slow_to_mph:
        trip.notes.slow_to_mph = None
        trip.done("conductor's slow")
        if trip.done("slow"):
            _answer(trip)


@checks.train(events.Signalled)
def _obey_the_conductor(trip: Trip, event: events.Signalled) -> None:
    if event.device is Device.WHISTLE or not event.running or not event.heard_by:
        return
    code = trip.book.read(event.device, event.pattern, event.running)
    if code and code.meaning is Meaning.STOP and trip.train.stopped_s is None:
        text = f"{trip.name} kept on {trip.where} after the conductor signalled to stop."
        mistake = f"conductor's stop {trip.train.started_s}"
        slip = trip.slip(DEAF_TO_CONDUCTOR, mistake, text, "Stop at once.", rule=code.rule)
        trip.owe("conductor's stop", trip.stopping_s() + MINUTE_S, slip)
    elif code and code.meaning is Meaning.SLOW and trip.speed_mph > _CAUTION_MPH:
        text = f"{trip.name} kept its speed {trip.where} after the conductor signalled to slow."
        mistake = f"conductor's slow {trip.train.started_s}"
        slip = trip.slip(DEAF_TO_CONDUCTOR, mistake, text, "Slow down.", rule=code.rule)
        trip.owe("conductor's slow", trip.stopping_s() + MINUTE_S, slip)
        trip.notes.slow_to_mph = trip.notes.slow_to_mph or trip.speed_mph - _EASING_MPH
        _slow_down(trip, event)
    elif code and code.meaning is Meaning.GO_AHEAD:
        trip.done("conductor's stop")


@checks.train(events.Stopped)
def _come_to_a_stand(trip: Trip, _: events.Stopped) -> None:
    for duty in ("stop", "torpedo", "slow", "conductor's stop", "conductor's slow"):
        trip.done(duty)
    trip.notes.slow_to_mph = None
    _answer(trip)


@checks.train(events.LeftStation)
def _begin_afresh(trip: Trip, _: events.LeftStation) -> None:
    trip.forgive("warning")
    trip.notes.warned_s = None


def _answer(trip: Trip) -> None:
    """It has obeyed a warning, and should have said so."""
    warned_s, trip.notes.warned_s = trip.notes.warned_s, None
    answered = trip.notes.blown.get(Meaning.ANSWER, Blown(LONG_AGO_S, 0.0))
    answer = trip.whistle_for(Meaning.ANSWER)
    if warned_s is None or not answer or answered.time_s >= warned_s - _ONE_WARNING_S:
        return
    if "warning" not in trip.notes.charged:
        text = f"{trip.name} did not answer the stop signal it met {trip.where}."
        slip = trip.slip(NO_ANSWER, f"answer {warned_s}", text, f"Whistle {answer}.")
        trip.owe(Meaning.ANSWER, _ANSWER_S, slip)


@checks.train(events.Stopped)
def _credit_the_flagman(trip: Trip, event: events.Stopped) -> None:
    for name in trip.train.in_sight:
        flagman = trip.world.state.flagmen.get(name)
        if flagman is None or not flagman.swinging or trip.train.in_clear:
            continue
        is_short = (event.x_ft - flagman.motion.x_at(event.time_s)) * flagman.faces > 0
        if not is_short or flagman.faces == trip.train.place.heading:
            continue
        guarded = trip_of(trip.docket, flagman.train)
        if guarded and "flagging" not in guarded.notes.charged and trip.is_first(f"saved {name}"):
            guarded.commend(3, f"Your flagman stopped {trip.name}.", Role.CONDUCTOR)


@checks.train(events.StruckCattle)
def _spare_the_cattle(trip: Trip, event: events.StruckCattle) -> None:
    seen = [s for name, s in trip.notes.sightings.items() if name.startswith("cattle")]
    if seen and seen[-1].in_time:
        trip.charge(
            STRUCK_CATTLE,
            f"cattle {seen[-1].time_s}",
            f"{trip.name} ran into cattle {trip.where} at {event.speed_mph:.0f} mph.",
            "Sound a string of short blasts, and be ready to stop until they are off the track.",
        )
