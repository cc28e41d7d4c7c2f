"""The tables. Every change here needs a migration, and `REVISION` moved to it."""

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
)

REVISION = "0001"

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(column_0_name)s",
        "ix": "ix_%(table_name)s_%(column_0_name)s",
    }
)


def _session_key() -> Column[int]:
    return Column("session", Integer, ForeignKey("sessions.id"), primary_key=True)


# Small, because it is written with every commit.
sessions = Table(
    "sessions",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("epoch", Integer, nullable=False),
    Column("settings", LargeBinary, nullable=False),
    Column("password_hash", Text, nullable=False),
    Column("featured", Boolean, nullable=False),
    Column("first_day", Text, nullable=False),
    Column("created_at", BigInteger, nullable=False),
    Column("saved_at", BigInteger, nullable=False),
    Column("time_s", BigInteger, nullable=False),
    Column("slips_held", Boolean, nullable=False),
    Column("ended", Boolean, nullable=False),
)

# Large, seldom written and deflated: a session's briefing, latest snapshot and debrief.
papers = Table(
    "papers",
    metadata,
    _session_key(),
    Column("kind", Text, primary_key=True),
    Column("serial", BigInteger, nullable=False),
    Column("time_s", BigInteger, nullable=False),
    Column("data", LargeBinary, nullable=False),
)

journal = Table(
    "journal",
    metadata,
    _session_key(),
    Column("serial", BigInteger, primary_key=True),
    Column("time_s", BigInteger, nullable=False),
    Column("kind", Text, nullable=False),
    Column("is_input", Boolean, nullable=False),
    Column("body", LargeBinary, nullable=False),
    sqlite_with_rowid=False,
)

reels = Table(
    "reels",
    metadata,
    _session_key(),
    Column("number", Integer, primary_key=True),
    Column("start_s", BigInteger, nullable=False),
    Column("end_s", BigInteger, nullable=False),
    Column("data", LargeBinary, nullable=False),
)

members = Table(
    "members",
    metadata,
    _session_key(),
    Column("number", Integer, primary_key=True),
    Column("player", Text, nullable=False, index=True),
    Column("state", LargeBinary, nullable=False),
)

service = Table(
    "service",
    metadata,
    _session_key(),
    Column("player", Text, primary_key=True, index=True),
    Column("role", Text, primary_key=True),
    Column("name", Text, nullable=False),
    Column("merits", Integer, nullable=False),
    Column("demerits", Integer, nullable=False),
    Column("trips", Integer, nullable=False),
)

# Used only where several nodes share the database.
leases = Table(
    "leases",
    metadata,
    _session_key(),
    Column("node", Text, nullable=False),
    Column("address", Text, nullable=False),
    Column("expires_at", Double, nullable=False),
    Column("players", Text, nullable=False),
)
