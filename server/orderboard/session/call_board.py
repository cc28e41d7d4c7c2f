"""The call board: every seat, its job, and who holds it."""

from orderboard.protocol import seats
from orderboard.protocol.views import SeatLine
from orderboard.session.state import SessionState
from orderboard.world import engine
from orderboard.world.world import World


class CallBoard:
    """It is read after every command, and seldom changes."""

    def __init__(self, world: World, state: SessionState) -> None:
        self._world = world
        self._state = state
        self._made_from: object = None
        self._lines: tuple[SeatLine, ...] = ()

    def lines(self) -> tuple[SeatLine, ...]:
        world, players = self._world, self._state.players
        names = engine.all_seats(world)
        known = [train.knowledge for train in world.state.trains.values()]
        if (names, players, known) != self._made_from:
            self._made_from = names, dict(players), known
            self._lines = tuple(
                SeatLine(seat=seat, job=_job(world, seat), player=players.get(seat, ""))
                for seat in names
            )
        return self._lines


def _job(world: World, seat: str) -> str:
    role = seats.role_of(seat)
    if role is seats.Role.DISPATCHER:
        return "The whole division, by wire"
    if role is seats.Role.OPERATOR:
        office = world.railroad.station[seats.post_of(seat)].office
        return {"D": "Day office", "N": "Day and night office"}.get(office, "Temporary office")
    known = world.crew_train(seat).knowledge
    return f"{known.train.kind.title()}, {known.origin} to {known.destination}"
