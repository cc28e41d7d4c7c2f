"""Which node of several owns each live session. Only a shared database has leases.

A lease is timed on the database's clock, so nodes need not agree on the time. It only says whom to
send players to: what keeps a former owner from writing is the session's epoch.
"""

from collections.abc import Callable, Mapping

from msgspec import Struct
from sqlalchemy import Double, cast, delete, func, select, text, update
from sqlalchemy.dialects import postgresql
from sqlalchemy.ext.asyncio import AsyncConnection

from orderboard.store import tables
from orderboard.store.database import Database

_leases, _sessions = tables.leases.c, tables.sessions.c
_NOW_S = cast(func.extract("epoch", func.clock_timestamp()), Double)
_CUT_OFF = text(
    "SELECT pg_terminate_backend(pid) FROM pg_stat_activity"
    " WHERE application_name = :node AND usename = current_user AND xact_start IS NOT NULL"
)


class Terms(Struct, frozen=True):
    address: str
    """Where clients reach this node; empty if only through the load balancer."""
    lasts_s: float


class HeldElsewhere(Exception):
    def __init__(self, address: str) -> None:
        super().__init__("The session is on another node.")
        self.address = address


async def claim(database: Database, session: int, terms: Terms, is_new: bool = False) -> int:
    """Take a session that no other node holds, and return its new epoch."""
    async with database.writing() as connection:
        if lapsed := await _check_free(connection, database, session):
            # A node that froze inside a transaction would hold the session's rows for ever.
            await connection.execute(_CUT_OFF, {"node": lapsed})
        raised = update(tables.sessions).where(_sessions.id == session)
        raised = raised.values(epoch=_sessions.epoch + (0 if is_new else 1))
        epoch: int = (await connection.execute(raised.returning(_sessions.epoch))).scalar_one()
        # That row's lock puts claimants in line, and the one before us may have won.
        await _check_free(connection, database, session)
        lease = {
            "node": database.node,
            "address": terms.address,
            "expires_at": _NOW_S + terms.lasts_s,
            "players": "",
        }
        taken = postgresql.insert(tables.leases).values(session=session, **lease)
        await connection.execute(
            taken.on_conflict_do_update(index_elements=["session"], set_=lease)
        )
    return epoch


async def _check_free(connection: AsyncConnection, database: Database, session: int) -> str:
    """Returns the node whose lease on it has run out, if there is one."""
    query = select(_leases.node, _leases.address, (_leases.expires_at > _NOW_S).label("is_live"))
    query = query.where(_leases.session == session, _leases.node != database.node)
    lease = (await connection.execute(query)).first()
    if lease is not None and lease.is_live:
        raise HeldElsewhere(lease.address)
    return str(lease.node) if lease else ""


async def renew(
    database: Database, terms: Terms, holdings: Callable[[], Mapping[int, str]]
) -> set[int]:
    """Keep some sessions and give up all others. Returns those that are still ours.

    `holdings` gives each session's players, a name to a line. It is asked only when our turn to
    write has come, so that a session claimed in the meantime is not given up.
    """
    ours = _leases.node == database.node
    async with database.writing() as connection:
        players = holdings()
        await connection.execute(delete(tables.leases).where(ours, _leases.session.not_in(players)))
        kept = update(tables.leases).where(ours)
        kept = kept.values(address=terms.address, expires_at=_NOW_S + terms.lasts_s)
        rows = (await connection.execute(kept.returning(_leases.session, _leases.players))).all()
        for row in rows:
            if row.players != players[row.session]:
                listed = update(tables.leases).where(_leases.session == row.session)
                await connection.execute(listed.values(players=players[row.session]))
    return {row.session for row in rows}


async def played_elsewhere(database: Database) -> dict[int, tuple[str, ...]]:
    """The sessions that have players on other nodes, and who they are."""
    query = select(_leases.session, _leases.players)
    query = query.where(_leases.node != database.node, _leases.expires_at > _NOW_S)
    async with database.reading() as connection:
        rows = await connection.execute(query.where(_leases.players != ""))
    return {row.session: tuple(row.players.split("\n")) for row in rows}
