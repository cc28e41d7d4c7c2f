"""Spectators, and the replay of what they saw."""

from orderboard.protocol import replies, requests
from orderboard.protocol.codec import encode
from orderboard.protocol.controls import EndSession
from orderboard.protocol.recording import read_recording
from orderboard.protocol.replies import Reason
from orderboard.store import recorder
from orderboard_client.link import Replay
from tests.host.club import CONDUCTOR, open_club, until


async def test_a_replay_shows_what_a_spectator_saw_live(club, monkeypatch):
    monkeypatch.setattr(recorder, "_REEL_BYTES", 1)
    await club.host("Ann")
    sam = await club.join("Sam", watch=True)
    await sam.socket.send(encode(requests.Look(CONDUCTOR)))
    session, seen = club.room.session, {}
    while not session.ended:
        club.run(97)
        await club.catch_up()
        seen[session.time_s] = (sam.picture.overview, sam.picture.seats, sam.desk(CONDUCTOR))
        assert sam.picture.overview.scene.trains == session.overview().scene.trains
    data = await sam.fetch("1")
    replay = Replay(data)
    assert len(seen) > 20 and len(read_recording(data, "").reels) > 2
    assert {desk is None for _, _, desk in seen.values()} == {True, False}
    for time_s in [*seen, *reversed(seen)]:
        replay.seek(time_s)
        assert (replay.overview, replay.seats, replay.desk(CONDUCTOR)) == seen[time_s]


async def test_with_spectators_off_no_way_leads_to_the_overview_until_the_end(club):
    ann = await club.host("Ann", "dispatcher", spectator_delay_s=None)
    other_window = await club.connect("Eve")
    for client in (ann, other_window):
        for request in (
            requests.Join("1", watch=True),
            requests.Fetch("1"),
            requests.Look(CONDUCTOR),
        ):
            assert (await client.ask(request)).reason is Reason.FORBIDDEN
    assert ann.picture.desk_names == ("dispatcher",) and not ann.picture.overview
    await ann.act(requests.Direct(0, EndSession()))
    assert Replay(await other_window.fetch("1")).overview


async def test_a_delayed_view_stays_behind_even_across_a_restart(db):
    async with open_club(db) as club:
        ann = await club.host("Ann", spectator_delay_s=600)
        sam = await club.join("Sam", watch=True)
        await sam.socket.send(encode(requests.Look(CONDUCTOR)))
        club.run(599)
        await club.catch_up()
        assert sam.picture.views == {}
        then = club.room.session.overview().scene
        club.run(600)
        await club.catch_up()
        now_s = club.room.session.time_s
        assert sam.picture.overview.scene == then != club.room.session.overview().scene
        assert sam.desk(CONDUCTOR).view.time_s <= now_s - 600 == sam.clock.time_s
        assert (await ann.fetch("1")).reason is Reason.FORBIDDEN
    async with open_club(db) as club:
        sam, ann = await club.rejoin(sam), await club.rejoin(ann)
        assert sam.picture.overview.scene == then
        await ann.act(requests.Direct(0, EndSession()))
        await until(lambda: sam.all_of(replies.Ended))
        assert sam.picture.overview.time_s == now_s


async def test_a_player_who_watches_gives_up_their_seats_and_a_spectator_holds_none(club):
    ann = await club.host("Ann", CONDUCTOR)
    await ann.enter(requests.Join(watch=True))
    assert ann.picture.overview and ann.holder(CONDUCTOR) == ""
    assert "spectator" in await ann.act(requests.Take(0, CONDUCTOR))
    await ann.enter(requests.Join(seats=(CONDUCTOR,)))
    club.run(300)
    await club.catch_up()
    assert set(ann.picture.views) == {"seats", CONDUCTOR}
    assert ann.company.host == "Ann"
