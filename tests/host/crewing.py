"""Four people, one in each seat, who do what the coach says."""

from orderboard.protocol.crew_commands import Drive
from orderboard.protocol.telegraph_commands import Address, SendOrder
from tests.host.club import CONDUCTOR, ENGINEMAN, OPERATOR, OURS, THEIRS, open_club


def open_patient_club(db):
    """These clients play an hour in a second, and no person's pace applies to them."""
    return open_club(db, request_burst=10_000)


async def seat_four(club, **settings):
    people = {
        "dispatcher": await club.host("Dee", "dispatcher", **settings),
        OPERATOR: await club.join("Otto", OPERATOR),
        CONDUCTOR: await club.join("Connie", CONDUCTOR),
        ENGINEMAN: await club.join("Casey", ENGINEMAN),
    }
    # Left to the coach, he might hold one train until the other was in.
    ours, theirs = Address("Ash", OURS), Address("Cove", THEIRS)
    for order in (
        SendOrder("Eng. 7 will run extra from Ash to Cove.", (ours,)),
        SendOrder(f"{THEIRS} and {OURS} will meet at Bend.", (Address("Bend"), theirs, ours)),
        SendOrder("Eng. 9 will run extra from Cove to Ash.", (theirs,)),
    ):
        assert await people["dispatcher"].give("dispatcher", order) == ""
    return people


async def follow_the_coach(club, people, done):
    """Each acts only on the desk that came down their own socket."""
    desks = club.room.logbook.recorder.desks

    def has_duty():
        return any(desks[seat].advice.commands for seat in people if seat in desks)

    for _ in range(1000):
        await club.catch_up()
        if done():
            return
        for seat, client in people.items():
            desk = client.desk(seat)
            for command in desk.advice.commands if desk else ():
                await client.give(seat, command)
        club.run(60, stop=has_duty)
    raise AssertionError({seat: client.desk(seat).advice for seat, client in people.items()})


async def run_past_the_meet(club, people):
    """The crew takes its orders and leaves properly, and then never stops."""
    casey = people[ENGINEMAN]
    await follow_the_coach(club, people, lambda: casey.desk(ENGINEMAN).view.train.left_s)
    assert await casey.give(ENGINEMAN, Drive(speed_mph=15)) == ""
    offices = {seat: people[seat] for seat in ("dispatcher", OPERATOR)}
    await follow_the_coach(club, offices, lambda: club.room.session.overview().inquiries)
