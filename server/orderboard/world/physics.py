"""From the levers, the grade and the train's make-up to its next stretch of steady acceleration."""

import math

from msgspec import Struct

from orderboard.protocol.crew_commands import FULL_BRAKE, FULL_THROTTLE, Drive
from orderboard.protocol.motion import Motion
from orderboard.protocol.sights import Trouble
from orderboard.railroad.clock import NEVER_S
from orderboard.railroad.equipment import BRAKE_KNEE_FPS, GRAVITY_FPS2, ROLLING_FPS2, drag_fps2
from orderboard.railroad.line import FPS_PER_MPH
from orderboard.railroad.railroad import Railroad
from orderboard.railroad.running import SERVICE_SHARE, worst_climb_percent
from orderboard.world.state import Train

_TOP_FPS = 100 * FPS_PER_MPH
_PULL_STEP_FPS = 16.0
"""The engine's pull is taken as steady over this much change of speed."""
_HAND_STEP_FPS = 6.0
_HAND_STEP_S = 15
_STEADY_FPS = 0.3
_AT_MARK_FT = 2.0
_NO_POWER = (Trouble.ENGINE_FAILURE, Trouble.NO_WATER, Trouble.WRECKED)


class Plan(Struct):
    motion: Motion
    until_s: int
    """When to plan again, if nothing else has changed."""
    throttle: int
    brake: int


class _Ramp(Struct):
    """A change of speed along the direction of travel."""

    accel_fps2: float
    final_fps: float
    lasts_s: float = math.inf


def plan_motion(railroad: Railroad, train: Train, now_s: int) -> Plan:
    motion = train.place.motion
    head_ft, velocity_fps = motion.x_at(now_s), motion.velocity_at(now_s)
    if train.trouble is Trouble.WRECKED:
        return Plan(Motion(now_s, head_ft), NEVER_S, 0, FULL_BRAKE)
    if train.cab.drive is None:
        return _by_hand(railroad, train, now_s, head_ft, velocity_fps)
    return _by_assist(railroad, train, train.cab.drive, now_s, head_ft, velocity_fps)


def _climb_percent(railroad: Railroad, train: Train, head_ft: float, sign: int) -> float:
    """The grade under the leading end stands for the whole train."""
    place = train.place
    if sign == place.heading:
        return railroad.climb_percent(place.line(railroad.track), head_ft, sign)
    line = railroad.track.edges[place.edges[0]].line
    return railroad.climb_percent(line, head_ft - place.heading * place.length_ft, sign)


def _pull_fps2(train: Train, speed_fps: float) -> float:
    return 0.0 if train.trouble in _NO_POWER else train.consist.pull_fps2(speed_fps)


def _motion(now_s: int, head_ft: float, sign: int, speed_fps: float, ramp: _Ramp) -> Motion:
    if not ramp.accel_fps2 or ramp.final_fps == speed_fps:
        return Motion(now_s, head_ft, sign * ramp.final_fps + 0.0, 0.0, sign * ramp.final_fps + 0.0)
    return Motion(
        now_s, head_ft, sign * speed_fps + 0.0, sign * ramp.accel_fps2, sign * ramp.final_fps + 0.0
    )


def _until_s(now_s: int, lasts_s: float) -> int:
    return NEVER_S if lasts_s == math.inf else now_s + max(math.ceil(lasts_s), 1)


def _by_hand(
    railroad: Railroad, train: Train, now_s: int, head_ft: float, velocity_fps: float
) -> Plan:
    cab, heading = train.cab, train.place.heading
    speed_fps = abs(velocity_fps)
    sign = (velocity_fps > 0) - (velocity_fps < 0)
    pull = _pull_fps2(train, speed_fps) * cab.throttle / FULL_THROTTLE * cab.reverser * heading
    uphill = _climb_percent(railroad, train, head_ft, sign or heading) * (sign or heading)
    urge_fps2 = pull - GRAVITY_FPS2 * uphill / 100
    brake_fps2 = train.consist.emergency_fps2(speed_fps)
    resist_fps2 = ROLLING_FPS2 + brake_fps2 * cab.brake / FULL_BRAKE
    sign = sign or (1 if urge_fps2 > 0 else -1)
    accel_fps2 = urge_fps2 * sign - resist_fps2

    if (not speed_fps and accel_fps2 <= 0.01) or (abs(accel_fps2) < 0.003 and speed_fps > 1):
        ramp = _Ramp(0.0, speed_fps)
    else:
        # With the throttle shut the forces do not depend on speed, so one ramp does for a stop.
        steady = not pull and accel_fps2 < 0
        to_rest_fps = speed_fps - BRAKE_KNEE_FPS * (brake_fps2 != train.consist.brake_fps2)
        step_fps = to_rest_fps if steady else min(_HAND_STEP_FPS, abs(accel_fps2) * _HAND_STEP_S)
        final_fps = min(max(speed_fps + math.copysign(step_fps, accel_fps2), 0.0), _TOP_FPS)
        lasts_s = (final_fps - speed_fps) / accel_fps2 if final_fps != speed_fps else math.inf
        ramp = _Ramp(accel_fps2, final_fps, lasts_s)
    motion = _motion(now_s, head_ft, sign, speed_fps, ramp)
    return Plan(motion, _until_s(now_s, ramp.lasts_s), cab.throttle, cab.brake)


def _by_assist(
    railroad: Railroad, train: Train, drive: Drive, now_s: int, head_ft: float, velocity_fps: float
) -> Plan:
    sign = -train.place.heading if drive.backward else int(train.place.heading)
    if velocity_fps * sign < 0:
        # It must come to a stand before it can go the other way.
        sign, drive = -sign, Drive(0)
    speed_fps = abs(velocity_fps)
    climb_percent = _climb_percent(railroad, train, head_ft, sign)
    drag = drag_fps2(climb_percent)
    hold_fps = drive.speed_mph * FPS_PER_MPH
    mark_fps = min(drive.mark_mph * FPS_PER_MPH, hold_fps)
    distance_ft = math.inf if drive.mark_ft is None else (drive.mark_ft - head_ft) * sign

    if distance_ft < _AT_MARK_FT:
        ramp = _toward_speed(train, speed_fps, mark_fps, climb_percent, hard=True)
    else:
        ramp = _toward_speed(train, speed_fps, hold_fps, climb_percent, hard=not hold_fps)
    if drive.mark_ft is not None and distance_ft >= _AT_MARK_FT and hold_fps:
        line = train.place.line(railroad.track)
        worst = min(climb_percent, worst_climb_percent(railroad, line, drive.mark_ft, sign))
        service_fps2 = max(SERVICE_SHARE * (train.consist.brake_fps2 + drag_fps2(worst)), 0.03)
        free_s = _time_to_brake_s(speed_fps, ramp, distance_ft, mark_fps, service_fps2)
        if free_s >= 1:
            ramp.lasts_s = min(ramp.lasts_s, math.floor(free_s) if free_s < math.inf else free_s)
        elif speed_fps > mark_fps:
            needed_fps2 = (speed_fps**2 - mark_fps**2) / (2 * distance_ft)
            ramp = _slowing(speed_fps, mark_fps, min(needed_fps2, train.consist.brake_fps2 + drag))
        else:
            ramp = _toward_speed(train, speed_fps, mark_fps, climb_percent, hard=False)

    motion = _motion(now_s, head_ft, sign, speed_fps, ramp)
    throttle, brake = _levers(train, speed_fps, ramp, drag)
    return Plan(motion, _until_s(now_s, ramp.lasts_s), throttle, brake)


def _slowing(speed_fps: float, final_fps: float, slowing_fps2: float) -> _Ramp:
    if slowing_fps2 <= 0.001:
        # The brakes cannot hold it on this grade: it is running away.
        gaining_fps2 = max(-slowing_fps2, 0.001)
        final_fps = min(speed_fps + _HAND_STEP_FPS, _TOP_FPS)
        return _Ramp(gaining_fps2, final_fps, _HAND_STEP_FPS / gaining_fps2)
    return _Ramp(-slowing_fps2, final_fps, (speed_fps - final_fps) / slowing_fps2)


def _toward_speed(
    train: Train, speed_fps: float, wanted_fps: float, climb_percent: float, hard: bool
) -> _Ramp:
    consist, drag = train.consist, drag_fps2(climb_percent)
    full_fps2 = consist.brake_fps2 + drag
    if not speed_fps and not wanted_fps:
        return _Ramp(0.0, 0.0)
    if speed_fps > wanted_fps + 1e-6 or full_fps2 <= 0:
        return _slowing(speed_fps, wanted_fps, full_fps2 * (1 if hard else SERVICE_SHARE))

    can_fps = consist.balancing_fps(climb_percent)
    if train.trouble in _NO_POWER:
        can_fps = math.inf if drag < 0 else 0.0
    goal_fps = min(wanted_fps, can_fps)
    if goal_fps and abs(goal_fps - speed_fps) < _STEADY_FPS:
        return _Ramp(0.0, goal_fps)
    final_fps = min(max(goal_fps, speed_fps - _PULL_STEP_FPS), speed_fps + _PULL_STEP_FPS)
    accel_fps2 = _pull_fps2(train, (speed_fps + final_fps) / 2) - drag
    if accel_fps2 * (final_fps - speed_fps) <= 0:
        return _Ramp(0.0, speed_fps)
    return _Ramp(accel_fps2, final_fps, (final_fps - speed_fps) / accel_fps2)


def _time_to_brake_s(
    speed_fps: float, ramp: _Ramp, distance_ft: float, mark_fps: float, service_fps2: float
) -> float:
    """How long the ramp can run before the brakes must go on for the mark."""
    spare_ft = distance_ft - (speed_fps**2 - mark_fps**2) / (2 * service_fps2)
    if spare_ft <= 0:
        return 0.0
    accel, final_fps = ramp.accel_fps2, ramp.final_fps
    ramp_s = (final_fps - speed_fps) / accel if accel else 0.0
    ramp_ft = (speed_fps + final_fps) / 2 * ramp_s
    left_ft = distance_ft - ramp_ft - max(final_fps**2 - mark_fps**2, 0) / (2 * service_fps2)
    if left_ft >= 0:
        return ramp_s + left_ft / final_fps if final_fps else math.inf
    # Each foot run also changes the braking distance, by accel / service of a foot.
    closing = 1 + accel / service_fps2
    run_ft = min(spare_ft / closing, distance_ft) if closing > 0 else distance_ft
    there_fps = math.sqrt(max(speed_fps**2 + 2 * accel * run_ft, 0))
    return 2 * run_ft / (speed_fps + there_fps) if speed_fps + there_fps else 0.0


def _levers(train: Train, speed_fps: float, ramp: _Ramp, drag: float) -> tuple[int, int]:
    """Where the throttle and brake would stand to do this."""
    if not speed_fps and not ramp.final_fps:
        return 0, FULL_BRAKE
    effort_fps2 = ramp.accel_fps2 + drag
    if effort_fps2 < 0:
        return 0, min(math.ceil(-effort_fps2 / train.consist.brake_fps2 * FULL_BRAKE), FULL_BRAKE)
    pull_fps2 = _pull_fps2(train, speed_fps)
    notch = math.ceil(effort_fps2 / pull_fps2 * FULL_THROTTLE) if pull_fps2 else 0
    return min(notch, FULL_THROTTLE), 0
