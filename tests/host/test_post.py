"""When replies go out, and in how many frames."""

import asyncio

from orderboard.host import post
from orderboard.protocol import replies, requests
from orderboard.protocol.codec import decode_replies, encode
from orderboard.protocol.crew_commands import RingBell
from orderboard.protocol.telegraph_commands import SendMessage
from tests.host.club import CONDUCTOR, ENGINEMAN, open_club, until


async def test_a_commands_effect_and_its_ack_come_in_one_frame(club, monkeypatch):
    monkeypatch.setattr(post, "_LONGEST_HELD_S", 30)
    ann = await club.host("Ann", ENGINEMAN)
    await ann.catch_up()
    assert await ann.give(ENGINEMAN, RingBell(True)) == ""
    assert [type(reply) for reply in decode_replies(ann.frames[-1])] == [replies.Views, replies.Ack]


async def test_a_slow_disk_holds_back_the_ack_but_not_the_effect(club):
    ann = await club.host("Ann", ENGINEMAN)
    async with club.server.lobby.database.writing():
        await ann.socket.send(encode(requests.Give(1, ENGINEMAN, RingBell(True))))
        await until(lambda: ann.desk(ENGINEMAN).view.cab.bell)
        assert not ann.all_of(replies.Ack)
    await until(lambda: ann.all_of(replies.Ack))


async def test_a_crowd_is_served_after_the_players_and_misses_nothing(club):
    ann = await club.host("Ann", ENGINEMAN)
    crowd = [await club.join(f"Fan {n}", watch=True) for n in range(3 * post.SLICE)]
    for number, fan in enumerate(crowd):
        club.run(20)
        await fan.socket.send(encode(requests.Look(CONDUCTOR if number % 2 else ENGINEMAN)))
        assert await ann.give(ENGINEMAN, RingBell(number % 2 == 1)) == ""
    await ann.act(requests.Say(0, "Highball"))
    overview, desks = club.room.session.overview(), club.room.logbook.recorder.desks

    def has_it_all(number, fan):
        seat = CONDUCTOR if number % 2 else ENGINEMAN
        return fan.said() and fan.picture.overview == overview and fan.desk(seat) == desks[seat]

    await until(lambda: all(has_it_all(*each) for each in enumerate(crowd)))


async def test_only_a_slice_of_the_unhurried_goes_before_one_who_is_prompt(club):
    served = []

    class Line:
        def flush(self):
            served.append(self)

    office, crowd, player = post.Post(club.server.lobby.metrics), [], Line()
    for _ in range(5 * post.SLICE):
        crowd.append(Line())
        office.at_leisure(crowd[-1])
    office.promptly(player)
    await until(lambda: len(served) > len(crowd))
    assert served == [*crowd[: post.SLICE], player, *crowd[post.SLICE :]]


async def test_a_quiet_client_that_answers_pings_is_kept(db):
    async with open_club(db, ping_every_s=0.01, pong_s=2) as club:
        ann = await club.host("Ann", ENGINEMAN)
        [peer] = club.room.roster.peers.values()
        first_at = peer._heard_at
        await until(lambda: peer._heard_at > first_at + 2.2)
        assert await ann.give(ENGINEMAN, RingBell(True)) == ""


async def test_busy_sessions_share_commits_and_each_keeps_its_order(db):
    async with open_club(db) as club:
        people = [await club.host(f"Dee {n}", "dispatcher") for n in range(4)]

        async def talk(client):
            for seq in range(1, 21):
                message = requests.Give(seq, "dispatcher", SendMessage(f"word {seq}"))
                await client.socket.send(encode(message))
                await asyncio.sleep(0.002)
            await until(lambda: len(client.all_of(replies.Ack)) == 20)

        await asyncio.gather(*map(talk, people))
        for client in people:
            assert client.all_of(replies.Ack) == [replies.Ack(seq) for seq in range(1, 21)]
    async with open_club(db) as club:
        for client in people:
            wire = (await club.rejoin(client)).desk("dispatcher").view.wire
            said = [line.text.split()[1] for line in wire if line.text.startswith("word")]
            assert said == [str(seq) for seq in range(1, 21)]
