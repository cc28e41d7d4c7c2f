"""This node's hold on its sessions. With a database of its own, it has only to raise the epoch."""

import asyncio
import logging
from collections.abc import Mapping

from orderboard.host.limits import Limits
from orderboard.host.room import Room
from orderboard.store import leases
from orderboard.store.database import Database, StoreError
from orderboard.store.writing import claim_session

log = logging.getLogger(__name__)

_RENEWALS_A_LEASE = 4


class Tenure:
    def __init__(self, database: Database, limits: Limits, rooms: Mapping[int, Room]) -> None:
        self._database = database
        self._rooms = rooms
        self._terms = leases.Terms("", limits.lease_s)
        self._opening: set[int] = set()
        """Claimed, and not yet in a room."""

    def advertise(self, address: str) -> None:
        self._terms = leases.Terms(address, self._terms.lasts_s)

    async def claim(self, session: int) -> int:
        """Returns the epoch to write with, or raises `HeldElsewhere`. Call `settle` after."""
        if not self._database.is_shared:
            return await claim_session(self._database, session)
        self._opening.add(session)
        return await leases.claim(self._database, session, self._terms)

    async def claim_new(self, session: int) -> None:
        if self._database.is_shared:
            self._opening.add(session)
            await leases.claim(self._database, session, self._terms, is_new=True)

    def settle(self, session: int) -> None:
        """It is in a room now, or is not going to be."""
        self._opening.discard(session)

    async def played_elsewhere(self) -> dict[int, tuple[str, ...]]:
        return await leases.played_elsewhere(self._database) if self._database.is_shared else {}

    async def keep(self) -> None:
        while True:
            await asyncio.sleep(self._terms.lasts_s / _RENEWALS_A_LEASE)
            if self._database.is_shared:
                await self._renew()

    async def hand_over(self) -> None:
        """Give up every lease, so that no other node need wait for one to run out."""
        if self._database.is_shared:
            try:
                await leases.renew(self._database, self._terms, lambda: {})
            except StoreError as error:
                log.warning("%s The leases will run out by themselves.", error)

    async def _renew(self) -> None:
        asked: list[Room] = []

        def holdings() -> dict[int, str]:
            asked[:] = self._rooms.values()
            return dict.fromkeys(self._opening, "") | {room.id: _players(room) for room in asked}

        try:
            kept = await leases.renew(self._database, self._terms, holdings)
        except StoreError as error:
            log.warning("%s The leases could not be renewed.", error)
            return
        for room in asked:
            if room.id not in kept and not room.closed:
                room.disowned()


def _players(room: Room) -> str:
    return "\n".join(member.name for member, _ in room.roster.present() if not member.watching)
