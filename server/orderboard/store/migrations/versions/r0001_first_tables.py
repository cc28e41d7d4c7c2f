"""The first tables."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def _columns(**kinds: Any) -> list[sa.Column[Any]]:
    return [sa.Column(name, kind, nullable=False) for name, kind in kinds.items()]


def _create_under_session(name: str, /, key: tuple[str, ...], rowid: bool, **kinds: Any) -> None:
    op.create_table(
        name,
        *_columns(session=sa.Integer, **kinds),
        sa.PrimaryKeyConstraint("session", *key, name=f"pk_{name}"),
        sa.ForeignKeyConstraint(["session"], ["sessions.id"], name=f"fk_{name}_session"),
        sqlite_with_rowid=rowid,
    )


def upgrade() -> None:
    op.create_table(
        "sessions",
        *_columns(
            id=sa.Integer,
            epoch=sa.Integer,
            settings=sa.LargeBinary,
            password_hash=sa.Text,
            featured=sa.Boolean,
            first_day=sa.Text,
            created_at=sa.BigInteger,
            saved_at=sa.BigInteger,
            time_s=sa.BigInteger,
            slips_held=sa.Boolean,
            ended=sa.Boolean,
        ),
        sa.PrimaryKeyConstraint("id", name="pk_sessions"),
    )
    _create_under_session(
        "papers",
        key=("kind",),
        rowid=True,
        kind=sa.Text,
        serial=sa.BigInteger,
        time_s=sa.BigInteger,
        data=sa.LargeBinary,
    )
    _create_under_session(
        "journal",
        key=("serial",),
        rowid=False,
        serial=sa.BigInteger,
        time_s=sa.BigInteger,
        kind=sa.Text,
        is_input=sa.Boolean,
        body=sa.LargeBinary,
    )
    _create_under_session(
        "reels",
        key=("number",),
        rowid=True,
        number=sa.Integer,
        start_s=sa.BigInteger,
        end_s=sa.BigInteger,
        data=sa.LargeBinary,
    )
    _create_under_session(
        "members",
        key=("number",),
        rowid=True,
        number=sa.Integer,
        player=sa.Text,
        state=sa.LargeBinary,
    )
    _create_under_session(
        "service",
        key=("player", "role"),
        rowid=True,
        player=sa.Text,
        role=sa.Text,
        name=sa.Text,
        merits=sa.Integer,
        demerits=sa.Integer,
        trips=sa.Integer,
    )
    _create_under_session(
        "leases",
        key=(),
        rowid=True,
        node=sa.Text,
        address=sa.Text,
        expires_at=sa.Double,
        players=sa.Text,
    )
    op.create_index("ix_members_player", "members", ["player"])
    op.create_index("ix_service_player", "service", ["player"])
