"""All that a session must remember, and its one serialiser."""

import hashlib

import msgspec
from msgspec import Struct, field

from orderboard.crews.minds import Memories
from orderboard.protocol.controls import SetClock
from orderboard.protocol.verdicts import Score
from orderboard.protocol.views import Advice, Ending
from orderboard.railroad.errors import BadInput
from orderboard.railroad.scenario import Blunder
from orderboard.referee import RefereeState
from orderboard.session.setup import Setup
from orderboard.world.state import WorldState

SNAPSHOT_VERSION = 1


class Temptation(Struct, frozen=True):
    kind: Blunder
    from_s: int
    again_s: int | None = None
    """When to arrange another occasion for it, if it has not been made by then."""


class BlunderMade(Struct, frozen=True):
    kind: Blunder
    seat: str
    time_s: int


class SessionState(Struct, kw_only=True):
    world: WorldState
    referee: RefereeState = field(default_factory=RefereeState)
    memories: Memories = field(default_factory=Memories)
    players: dict[str, str] = field(default_factory=dict)
    """By seat: the person who holds it."""
    played: dict[str, str] = field(default_factory=dict)
    """By seat: the last person who held it."""
    earned: dict[str, Score] = field(default_factory=dict)
    """By seat: the part of its score that came while a person held it."""
    taken_s: dict[str, int] = field(default_factory=dict)
    """By seat: when a person first took it."""
    advice: dict[str, Advice] = field(default_factory=dict)
    """By seat: the outcome of its last thought."""
    alarms: dict[str, int] = field(default_factory=dict)
    """By seat: when it next thinks."""
    busy_until: dict[str, int] = field(default_factory=dict)
    temptations: list[Temptation] = field(default_factory=list)
    blunders: list[BlunderMade] = field(default_factory=list)
    clock: SetClock = SetClock()
    slips_held: bool = False
    lesson_step: int = 0
    train_seconds: int = 0
    """Spent on the road by trains that are now off it."""
    trains_called: int = 0
    trains_finished: int = 0
    ending: Ending | None = None


class _Snapshot(Struct):
    version: int
    setup: msgspec.Raw
    state: msgspec.Raw


def write_snapshot(setup: Setup, state: SessionState) -> bytes:
    encode = msgspec.msgpack.encode
    raws = msgspec.Raw(encode(setup)), msgspec.Raw(encode(state))
    return encode(_Snapshot(SNAPSHOT_VERSION, *raws))


def read_snapshot(data: bytes) -> tuple[Setup, SessionState]:
    decode = msgspec.msgpack.decode
    try:
        snapshot = decode(data, type=_Snapshot)
        if snapshot.version > SNAPSHOT_VERSION:
            raise BadInput("This session was saved by a newer Orderboard. Upgrade to resume it.")
        return decode(snapshot.setup, type=Setup), decode(snapshot.state, type=SessionState)
    except msgspec.DecodeError as error:
        raise BadInput(f"The saved session is damaged: {error}.") from error


def hash_state(state: SessionState) -> str:
    # Through a round trip, so that a whole number in a float's place hashes as it will be restored.
    restored = msgspec.msgpack.decode(msgspec.msgpack.encode(state), type=SessionState)
    return hashlib.sha256(msgspec.msgpack.encode(restored, order="deterministic")).hexdigest()
