"""A whole trip over the network, with a person in each of the four seats."""

import msgpack

from orderboard.protocol import replies, requests
from orderboard.protocol import telegraph_events as wire
from orderboard.protocol.controls import EndSession
from orderboard.protocol.events import Commanded
from orderboard.protocol.recording import MarkKind
from orderboard.protocol.seats import Role
from orderboard.protocol.train_events import Collided
from orderboard.protocol.views import Ending
from orderboard.store import tables
from orderboard.store.archive import read_archive
from orderboard.store.reading import decode_stored, entries_of
from tests.host.club import CONDUCTOR, ENGINEMAN, OPERATOR, OURS, THEIRS, until
from tests.host.crewing import follow_the_coach, open_patient_club, run_past_the_meet, seat_four


async def test_an_order_goes_through_four_people_and_the_meet_is_made(db):
    async with open_patient_club(db) as club:
        people = await seat_four(club)
        await follow_the_coach(club, people, lambda: club.room.session.ended)
        [ended] = await until(lambda: people[CONDUCTOR].all_of(replies.Ended))
        archive = await read_archive(club.server.lobby.database, "1")
        async with club.server.lobby.database.reading() as connection:
            entries = await entries_of(connection, 1, tables.journal.c.kind == "commanded")
        records = await people[CONDUCTOR].ask(requests.AskRecords(), replies.Records)

    assert ended.debrief.ending is Ending.FINISHED
    assert (ended.debrief.collisions, ended.debrief.violations) == (0, ())
    meet = next(e for e in archive.events if type(e) is wire.OrderSent and "meet" in e.order.text)
    at_ash = [
        type(event)
        for event in archive.events
        if isinstance(event, wire.CopyEvent)
        and (event.serial, event.station) == (meet.serial, "Ash")
    ]
    steps = [wire.OrderRepeated, wire.OrderSigned, wire.CompleteGiven, wire.OrderDelivered]
    assert [step for step in dict.fromkeys(at_ash) if step in steps] == steps
    [mark] = [mark for mark in archive.recording.label.marks if mark.kind is MarkKind.MEET]
    assert all(word in mark.text for word in (OURS, THEIRS, "Bend"))

    given = [decode_stored(entry.body, Commanded) for entry in entries]
    assert {command.seat for command in given if command.by_person} == set(people)
    assert not [command for command in given if command.seat in people and not command.by_person]
    [line] = records.own.lines
    assert (line.role, line.trips, line.demerits) == (Role.CONDUCTOR, 1, 0)
    assert {career.name for career in records.leaderboard} == {"Dee", "Otto", "Connie", "Casey"}


async def test_a_crew_that_ignores_the_order_collides_and_alone_is_charged(db):
    async with open_patient_club(db) as club:
        people = await seat_four(club)
        await run_past_the_meet(club, people)
        assert "meet" in " ".join(
            order.text for order in people[CONDUCTOR].desk(CONDUCTOR).view.knowledge.orders
        )
        await people["dispatcher"].act(requests.Direct(0, EndSession()))
        [ended] = await until(lambda: people[OPERATOR].all_of(replies.Ended))
        archive = await read_archive(club.server.lobby.database, "1")
        records = await people[OPERATOR].ask(requests.AskRecords(), replies.Records)

    [wreck] = [event for event in archive.events if isinstance(event, Collided)]
    assert wreck.head_on and wreck.wrecked and {wreck.train, wreck.other} == {OURS, THEIRS}
    assert {slip.seat for slip in ended.debrief.violations} == {CONDUCTOR, ENGINEMAN}
    charged = {career.name for career in records.leaderboard if career.demerits}
    assert charged == {"Connie", "Casey"}
    kinds = {mark.kind for mark in archive.recording.label.marks}
    assert kinds == {MarkKind.ORDER, MarkKind.VIOLATION, MarkKind.WRECK}


def numbers_in(value):
    if isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from numbers_in(item)
    elif isinstance(value, float):
        yield value


def numbers_sent(client):
    return set(numbers_in([msgpack.unpackb(frame) for frame in client.frames]))


async def test_the_bytes_sent_to_a_seat_hold_no_place_of_a_train_out_of_sight(db):
    """The spectator is the control: the same search finds those places in his bytes."""
    async with open_patient_club(db) as club:
        people = await seat_four(club)
        spectator = await club.join("Sam", watch=True)
        places_ft = set()

        def is_near():
            trains = {train.id: train.place for train in spectator.picture.overview.scene.trains}
            time_s = club.room.session.time_s
            places_ft.add(trains[THEIRS].motion.x_ft)
            return trains[THEIRS].head_ft(time_s) - trains[OURS].head_ft(time_s) < 3 * 5280

        await follow_the_coach(club, people, is_near)

    places_ft = {x_ft for x_ft in places_ft if x_ft % 1}
    assert len(places_ft) >= 2
    assert places_ft <= numbers_sent(spectator)
    for seat, client in people.items():
        assert not places_ft & numbers_sent(client)
        names = {name for views in client.all_of(replies.Views) for name in views.changes}
        assert names == {"seats", seat}
