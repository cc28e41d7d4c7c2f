"""Seating, the clock, and the host's hand in the railroad."""

from orderboard.crews.minds import Minds
from orderboard.protocol import controls, seats
from orderboard.protocol.base import Refused
from orderboard.protocol.views import Ending
from orderboard.railroad.scenario import Call, Mishap, mishaps_on
from orderboard.session.pacing import REACTION_S, attended_ratio
from orderboard.session.state import SessionState
from orderboard.world import engine
from orderboard.world.mishaps import add_mishap
from orderboard.world.world import World
from orderboard.world.yard import add_call

_MOST_TRAINS = 500
_MOST_MISHAPS_WAITING = 100


def apply_control(
    world: World, state: SessionState, minds: Minds, control: controls.Control
) -> None:
    match control:
        case controls.TakeSeat(seat, player):
            if not engine.has_seat(world, seat):
                raise Refused(f"There is no seat {seat!r}.")
            state.players[seat] = state.played[seat] = player
            state.taken_s.setdefault(seat, world.now_s)
            minds.forget(seats.post_of(seat))
            world.wake(seat)
        case controls.LeaveSeat(seat):
            state.players.pop(seat, None)
            world.wake(seat)
        case controls.SetClock():
            state.clock = control
        case controls.HoldSlips(held):
            state.slips_held = held
            world.changed.update(engine.all_seats(world))
        case controls.CallExtra():
            _call_extra(world, control)
        case controls.CauseMishap():
            _cause_mishap(world, control)
        case controls.EndSession():
            state.ending = Ending.CALLED_OFF
    allowance_s = REACTION_S * attended_ratio(state.clock)
    state.referee.allowance_s.update(dict.fromkeys(state.players, allowance_s))
    for seat in [seat for seat in state.referee.allowance_s if seat not in state.players]:
        del state.referee.allowance_s[seat]


def _call_extra(world: World, control: controls.CallExtra) -> None:
    railroad = world.railroad
    for name in (control.origin, control.destination):
        if name not in railroad.yards:
            raise Refused(f"Trains begin and end in a yard: {', '.join(sorted(railroad.yards))}.")
    if len(railroad.route(control.origin, control.destination)) < 2:
        raise Refused(f"No train can run from {control.origin} to {control.destination}.")
    if len(world.state.trains) >= _MOST_TRAINS:
        raise Refused(f"There are {_MOST_TRAINS} trains on the road already.")
    call = Call(
        ready_s=world.now_s,
        origin=control.origin,
        destination=control.destination,
        kind=control.kind,
    )
    add_call(world, call)


def _cause_mishap(world: World, control: controls.CauseMishap) -> None:
    if control.train and control.train not in world.state.trains:
        raise Refused(f"{control.train} is not on the road.")
    if control.near and control.near not in world.railroad.station:
        raise Refused(f"There is no station called {control.near!r}.")
    if control.kind not in mishaps_on(world.railroad):
        raise Refused("This railroad has no signals that can fail.")
    if sum(m.time_s < world.now_s + 600 for m in world.state.mishaps) >= _MOST_MISHAPS_WAITING:
        raise Refused("Enough is about to go wrong already.")
    mishap = Mishap(kind=control.kind, time_s=world.now_s, train=control.train, near=control.near)
    add_mishap(world, mishap)
