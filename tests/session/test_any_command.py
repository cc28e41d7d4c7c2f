"""People do anything. Whatever they do, the session refuses it or plays on, and can be saved."""

from contextlib import suppress
from random import Random

import pytest

from orderboard.protocol import crew_commands as crew
from orderboard.protocol import seats
from orderboard.protocol.base import Refused
from orderboard.protocol.controls import CauseMishap, LeaveSeat, TakeSeat
from orderboard.protocol.crew_view import CrewView
from orderboard.railroad.scenario import mishaps_on
from orderboard.railroad.signals import Colour, Swing, blasts_for
from orderboard.session import Session, prepare

_PLAIN = (
    crew.TakeWater,
    crew.TryBrakes,
    crew.SignRegister,
    crew.ReadRegister,
    crew.Couple,
    crew.Repair,
    crew.ClearWreck,
    crew.TieUp,
    crew.AskForOrders,
    crew.CompareWatch,
)


def anything(chance, view):
    end, yes = chance.choice(list(crew.End)), chance.random() < 0.5
    switch = chance.choice([sight.id for sight in view.scene.switches] or ["none"])
    other = chance.choice([sight.id for sight in view.scene.trains] or ["none"])
    car = chance.choice([move.car.number for move in view.switch_list] or ["none"])
    return chance.choice(
        [
            crew.SetThrottle(chance.randint(0, 8)),
            crew.SetBrake(chance.choice([0, 0, 4])),
            crew.SetReverser(chance.randint(-1, 1)),
            crew.Drive(chance.choice([0, 3, 10, 25, 60]), backward=chance.random() < 0.3),
            crew.Whistle(blasts_for(chance.choice(["----", "...", "--..", "......"]))),
            crew.PullCord(chance.randint(1, 4)),
            crew.GiveSignal(chance.choice(list(Swing))),
            crew.ShowSignals(chance.choice(list(Colour))),
            crew.ShowMarkers(yes),
            crew.LineSwitch(switch, yes),
            crew.CloseBehind(switch),
            crew.SendFlagman(end, yes),
            crew.WalkFlagman(chance.choice([0, 3, 20, 200]), end),
            crew.PlaceTorpedo(end),
            crew.LiftTorpedo(end),
            crew.LightFusee(end),
            crew.SwingFlag(yes, end),
            crew.SawBy(other),
            crew.SetOut(car),
            crew.PickUp(car),
            chance.choice(_PLAIN)(),
        ]
    )


def meddle(map_id, seed, rounds):
    chance = Random(seed)
    session = Session.begin(prepare(map_id, seed=seed, extras=2))
    session.keeps_events = False
    taken = 0
    for _ in range(rounds):
        crews = [line.seat for line in session.seats() if line.seat.startswith("conductor")]
        if session.ended or not crews:
            break
        train = seats.post_of(chance.choice(crews))
        for seat in seats.crew(train):
            session.control(TakeSeat(seat, "Ada"))
        if chance.random() < 0.1:
            session.control(CauseMishap(chance.choice(mishaps_on(session.world.railroad))))
        for _ in range(chance.randint(1, 25)):
            with suppress(Refused):
                view = session.desk(seats.conductor(train)).view
                assert isinstance(view, CrewView)
                command = anything(chance, view)
                session.command(f"{command.roles[0]}:{train}", command)
                taken += 1
            session.advance(session.time_s + chance.choice([0, 1, 10, 60]))
        for seat in seats.crew(train) * (not session.ended):
            session.control(LeaveSeat(seat))
        session.advance(session.time_s + chance.choice([1, 300, 1800]))
    return session, taken


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("map_id", ["kerrville", "erie", "waco", "potomac"])
def test_crews_that_do_anything_never_fault_the_session(map_id, seed):
    session, taken = meddle(map_id, seed, rounds=20)
    assert taken > 30
    assert session.overview().time_s == session.time_s
    assert Session.restore(session.snapshot()).state_hash() == session.state_hash()
