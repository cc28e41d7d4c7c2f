"""Service records across sessions, and the leaderboard."""

from sqlalchemy import func, or_, select
from sqlalchemy.ext.asyncio import AsyncConnection

from orderboard.protocol.lobby import Career, ServiceLine
from orderboard.protocol.replies import Records
from orderboard.protocol.seats import Role
from orderboard.store import tables
from orderboard.store.database import Database

LEADERS = 20

_service, _sessions = tables.service.c, tables.sessions.c
# A record that moved would tell a player of a slip that the host is holding back.
_OPEN = _service.session.in_(
    select(_sessions.id).where(or_(_sessions.ended, ~_sessions.slips_held))
)


async def read_records(database: Database, player: str, name: str) -> Records:
    """Leaders are ranked by merits less demerits, then by trips."""
    standing = func.sum(_service.merits) - func.sum(_service.demerits)
    ranked = (
        select(_service.player)
        .where(_OPEN)
        .group_by(_service.player)
        .order_by(standing.desc(), func.sum(_service.trips).desc(), _service.player)
        .limit(LEADERS)
    )
    async with database.reading() as connection:
        leaders = list(await connection.scalars(ranked))
        careers = await _careers(connection, [player, *leaders])
    own = careers.get(player, Career(name=name, sessions=0, lines=()))
    return Records(own, tuple(careers[leader] for leader in leaders))


async def _careers(connection: AsyncConnection, players: list[str]) -> dict[str, Career]:
    query = select(tables.service).where(_OPEN, _service.player.in_(players))
    rows = (await connection.execute(query.order_by(_service.session))).all()
    careers = {}
    for player in {row.player for row in rows}:
        own = [row for row in rows if row.player == player]
        lines = tuple(
            ServiceLine(
                role=role,
                merits=sum(row.merits for row in held),
                demerits=sum(row.demerits for row in held),
                trips=sum(row.trips for row in held),
            )
            for role in Role
            if (held := [row for row in own if row.role == role])
        )
        sessions = len({row.session for row in own})
        careers[player] = Career(name=own[-1].name, sessions=sessions, lines=lines)
    return careers
