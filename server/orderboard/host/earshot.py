"""Who can hear whom, when the host has limited chat to what the railroad allows."""

from orderboard.protocol.crew_view import CrewView
from orderboard.protocol.office_views import DispatcherView, OperatorView
from orderboard.protocol.views import SeatView

VOICE_FT = 300


def can_talk(one: SeatView, other: SeatView, time_s: int) -> bool:
    if _has_wire(one) and _has_wire(other):
        return True
    if isinstance(one, CrewView) and isinstance(other, CrewView):
        return _alongside(one, other, time_s)
    station = _station(one)
    return bool(station) and station == _station(other)


def _has_wire(view: SeatView) -> bool:
    if isinstance(view, OperatorView):
        return view.open and view.wire_up
    return isinstance(view, DispatcherView)


def _station(view: SeatView) -> str:
    if isinstance(view, CrewView):
        return view.counter.station if view.counter else ""
    return view.station


def _alongside(one: CrewView, other: CrewView, time_s: int) -> bool:
    if one.train.id == other.train.id:
        return True
    # Trains on two branches can share an `x_ft`, and be nowhere near each other.
    if all(seen.id != other.train.id for seen in one.scene.trains):
        return False
    low_ft, high_ft = one.train.place.extent_ft(time_s)
    other_low_ft, other_high_ft = other.train.place.extent_ft(time_s)
    return max(low_ft, other_low_ft) - min(high_ft, other_high_ft) <= VOICE_FT
