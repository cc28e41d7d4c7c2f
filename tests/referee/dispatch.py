"""A dispatcher's seat, worked by the test."""

from orderboard.protocol import telegraph_commands as wire
from orderboard.protocol.procedure import FINISHED, Step, holds, next_step


def send(game, text, *addresses, signed=True):
    """Each address is an office and a train. Returns the order's serial."""
    game.give("", wire.SendOrder(text, tuple(wire.Address(*a) for a in addresses), signed))
    return game.world.state.telegraph.orders_issued


def copies(game, serial):
    return next(e for e in game.world.state.telegraph.book if e.serial == serial).copies


def step_of(game, copy):
    return next_step(copy.stage, True, game.world.book.procedure)


def work(game, serial, until):
    """Pass each repeat, and give complete once every copy holds its train."""

    def has_happened():
        for copy in copies(game, serial):
            held = (holds(c.stage, True, game.world.book.procedure) for c in copies(game, serial))
            if step_of(game, copy) is Step.OK and copy in copies(game, serial):
                game.give("", wire.GiveOk(serial, copy.address.office))
            elif step_of(game, copy) is Step.COMPLETE and all(held):
                game.give("", wire.GiveComplete(serial, copy.address.office, copy.address.train))
        return until()

    game.until(has_happened)


def put_out(game, text, *addresses):
    """Send an order and see it delivered to the first address."""
    serial = send(game, text, *addresses)
    work(game, serial, lambda: copies(game, serial)[0].stage in FINISHED)
    return serial
