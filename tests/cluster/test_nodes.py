import asyncio
import json
import signal
import subprocess
import sys
import time

import pytest
from msgspec.structs import replace

from bench.kill import BUSY, Player, wait
from orderboard.protocol.lobby import Standing
from orderboard.store import leases
from orderboard.store.database import Database
from orderboard.store.pages import Entry, Page
from orderboard.store.writing import write_pages
from orderboard_client.link import Link
from tests.cluster.nodes import Cluster

SEATS = ("dispatcher", "operator:San Antonio", "operator:Boerne")


@pytest.fixture
def cluster(postgres):
    cluster = Cluster(postgres())
    try:
        cluster.wait_until_up()
        yield cluster
    finally:
        cluster.close()


@pytest.fixture
def players(cluster):
    """Each comes in by a different node, and ends on the one that has the session."""
    players = [Player(cluster.balancer.address, seat) for seat in SEATS]
    try:
        players[0].link.create(BUSY, seats=[SEATS[0]])
        wait(players, lambda: players[0].is_settled)
        for player in players[1:]:
            player.link.join(players[0].link.joined.session, seats=[player.seat])
        wait(players, lambda: all(player.is_settled for player in players))
        chatter(players, 5)
        yield players
    finally:
        for player in players:
            player.link.close(0.1)


def chatter(players, each):
    goals = [len(player.acknowledged) + each for player in players]

    def have_all_spoken():
        for player in players:
            player.send()
        return all(len(p.acknowledged) >= goal for p, goal in zip(players, goals, strict=True))

    wait(players, have_all_spoken)


def fail_over(cluster, players, signal_number):
    """With commands in flight. Returns the old owner, and the seconds until all were seated."""
    address, tokens = cluster.owner(), [player.link.joined.token for player in players]
    for player in players:
        player.send()
    cluster.nodes[address].send_signal(signal_number)
    began = time.monotonic()
    pairs = list(zip(players, tokens, strict=True))
    wait(players, lambda: all(p.link.joined.token != old and p.is_settled for p, old in pairs))
    assert cluster.owner() != address
    return cluster.nodes[address], time.monotonic() - began


def assert_nothing_lost_or_doubled(cluster, players):
    chatter(players, 3)
    wait(players, lambda: all(player.is_settled for player in players))
    assert cluster.journalled() == {player.seat: player.acknowledged for player in players}


def test_a_killed_nodes_players_are_reseated_with_nothing_lost(cluster, players, record_property):
    _, back_s = fail_over(cluster, players, signal.SIGKILL)
    record_property("reseated_s", round(back_s, 1))
    assert_nothing_lost_or_doubled(cluster, players)


def test_a_node_that_is_told_to_stop_hands_its_sessions_over(cluster, players, record_property):
    node, back_s = fail_over(cluster, players, signal.SIGTERM)
    record_property("reseated_s", round(back_s, 1))
    assert node.wait(20) == 0
    assert_nothing_lost_or_doubled(cluster, players)


def test_a_node_frozen_past_its_lease_wakes_unable_to_write(cluster, players, record_property):
    frozen, back_s = fail_over(cluster, players, signal.SIGSTOP)
    record_property("reseated_s", round(back_s, 1))
    chatter(players, 3)
    owner, epochs = cluster.owner(), cluster.query("SELECT epoch FROM sessions")
    # It wakes to the commands that were in flight, and on stopping it tries to save its own copy.
    frozen.send_signal(signal.SIGCONT)
    chatter(players, 20)
    frozen.send_signal(signal.SIGTERM)
    frozen.wait(30)
    assert (cluster.owner(), cluster.query("SELECT epoch FROM sessions")) == (owner, epochs)
    assert_nothing_lost_or_doubled(cluster, players)


def test_every_node_shows_the_same_lobby(cluster, players):
    links = [Link(address, "Visitor", secret="v" * 20) for address in cluster.nodes]

    def all_see_it_live():
        time.sleep(0.3)
        for link in links:
            link.refresh()
            link.poll()
        lobbies = [link.sessions or () for link in links]
        seen = [[(card.standing, set(card.players)) for card in cards] for cards in lobbies]
        return seen == [[(Standing.LIVE, set(SEATS))]] * 3

    try:
        wait(players, all_see_it_live)
    finally:
        for link in links:
            link.close(0.1)


def orderboard(*arguments):
    command = [sys.executable, "-m", "orderboard", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


def test_a_run_is_stored_listed_exported_and_reported(postgres, tmp_path):
    db = postgres()
    assert orderboard("simulate", "kerrville", "--hours", "7", "--db", db).returncode == 0
    assert len(json.loads(orderboard("sessions", "--db", db, "--json").stdout)) == 1
    for command in ("export", "report"):
        assert orderboard(command, 1, "--db", db, "--out", tmp_path / command).returncode == 0
        assert (tmp_path / command).stat().st_size > 1000


def test_a_database_that_is_not_there_is_named_without_its_password(postgres):
    done = orderboard("sessions", "--db", postgres() + "_not")
    assert done.returncode == 2 and "does not exist" in done.stderr
    assert "highball" not in done.stderr and "Traceback" not in done.stderr


async def test_a_lease_keeps_others_out_and_an_epoch_fences_its_last_holder(postgres):
    db = postgres()
    await asyncio.to_thread(orderboard, "simulate", "kerrville", "--hours", "1", "--db", db)
    async with Database.open(db) as first, Database.open(db) as second:
        old = await leases.claim(first, 1, leases.Terms("ws://first", 600))
        with pytest.raises(leases.HeldElsewhere) as held:
            await leases.claim(second, 1, leases.Terms("ws://second", 600))
        assert held.value.address == "ws://first"

        await leases.renew(first, leases.Terms("ws://first", -1), lambda: {1: ""})
        new = await leases.claim(second, 1, leases.Terms("ws://second", 600))
        assert await leases.renew(first, leases.Terms("ws://first", 600), lambda: {1: ""}) == set()
        page = Page(
            session=1,
            epoch=old,
            time_s=0,
            slips_held=False,
            ended=False,
            entries=[Entry(10**6, 0, "moved", False, b"")],
            papers=[],
            footage=[],
            members=[],
            struck_off=[],
            service=[],
        )
        assert await write_pages(first, [page]) == [page]
        assert await write_pages(second, [replace(page, epoch=new)]) == []
