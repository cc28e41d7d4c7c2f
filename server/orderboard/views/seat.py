"""The view from any seat."""

from orderboard.protocol import seats
from orderboard.protocol.views import SeatView
from orderboard.views.crew import crew_view
from orderboard.views.offices import dispatcher_view, operator_view
from orderboard.world.world import World


def seat_view(world: World, seat: str) -> SeatView:
    role = seats.role_of(seat)
    if role is seats.Role.DISPATCHER:
        return dispatcher_view(world)
    if role is seats.Role.OPERATOR:
        return operator_view(world, seats.post_of(seat))
    return crew_view(world, seat)
