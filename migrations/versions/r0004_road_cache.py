"""The cache of the router's driving times and lines."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    _create_cache("road_drives")
    _create_cache("road_lines", sa.Column("line", sa.Text, nullable=False))


def _create_cache(name: str, *more: sa.Column[str]) -> None:
    op.create_table(
        name,
        sa.Column("scope", sa.Uuid, primary_key=True),
        sa.Column("origin", sa.BigInteger, primary_key=True),
        sa.Column("destination", sa.BigInteger, primary_key=True),
        sa.Column("seconds", sa.Double),
        sa.Column("origin_metres", sa.Double, nullable=False),
        sa.Column("destination_metres", sa.Double, nullable=False),
        *more,
        sa.Column("expires_at", sa.DateTime(timezone=True), nullable=False),
    )
    op.create_index(f"{name}_by_expiry", name, ["expires_at"])
