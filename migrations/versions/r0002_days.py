"""Live days and their events."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

from migrations.queue_schema import run_script

revision = "0002"
down_revision = "0001"

_INSTANT = sa.DateTime(timezone=True)

# On the jobs' channel, so that an API needs no second connection to hear of days.
TRIGGERS = """
CREATE FUNCTION pourplan_announce_day() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_notify('pourplan_jobs', OLD.id || ' day');
    RETURN NULL;
END $$;

CREATE TRIGGER announce AFTER UPDATE OF revision OR DELETE ON days
    FOR EACH ROW EXECUTE FUNCTION pourplan_announce_day();
"""


def upgrade() -> None:
    _create_days()
    _create_events()
    op.add_column("jobs", sa.Column("day", sa.Uuid))
    of_a_day = "day IS NOT NULL"
    op.create_index(
        "jobs_by_day", "jobs", ["day", "created_at"], postgresql_where=sa.text(of_a_day)
    )
    active = sa.text(f"{of_a_day} AND finished_at IS NULL")
    op.create_index("jobs_one_a_day", "jobs", ["day"], unique=True, postgresql_where=active)
    run_script(TRIGGERS)


def _create_days() -> None:
    op.create_table(
        "days",
        sa.Column("id", sa.Uuid, primary_key=True),
        sa.Column("tenant", sa.Text, nullable=False),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("fingerprint", sa.Text, nullable=False),
        sa.Column("created_at", _INSTANT, nullable=False, server_default=sa.func.now()),
        sa.Column("name", sa.Text),
        sa.Column("date", sa.Date, nullable=False),
        sa.Column("timezone", sa.Text, nullable=False),
        sa.Column("clock", sa.Text, nullable=False),
        sa.Column("tracking", sa.Text, nullable=False),
        sa.Column("notice_minutes", sa.Double, nullable=False),
        sa.Column("replan_seconds", sa.Double, nullable=False),
        sa.Column("request", sa.Text, nullable=False),
        sa.Column("opens_at", sa.BigInteger),
        sa.Column("latest_at", sa.BigInteger),
        sa.Column("version", sa.Integer, nullable=False, server_default="0"),
        sa.Column("amended_version", sa.Integer, nullable=False, server_default="0"),
        sa.Column("ids", sa.Text, nullable=False),
        sa.Column("trip_ids", sa.Text, nullable=False, server_default="{}"),
        sa.Column("revision", sa.BigInteger, nullable=False, server_default="0"),
        sa.Column("due_at", _INSTANT),
        sa.Column("planned_version", sa.Integer, nullable=False, server_default="0"),
        sa.Column("plan_version", sa.Integer, nullable=False, server_default="0"),
        sa.Column("job", sa.Uuid),
        sa.Column("cost", sa.Double),
        sa.Column("summary", JSONB),
        sa.Column("alerts", JSONB, nullable=False, server_default="[]"),
        sa.Column("error", sa.Text),
    )
    op.create_table(
        "day_plans",
        sa.Column("day", sa.Uuid, sa.ForeignKey("days.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("problem", sa.Text),
        sa.Column("plan", sa.Text),
        sa.Column("first_plan", sa.Text),
        sa.Column("memory", sa.Text),
    )
    op.create_index("days_by_age", "days", ["tenant", "created_at", "id"])
    op.create_index("days_by_date", "days", ["tenant", "date"])
    op.create_index("days_by_key", "days", ["tenant", "idempotency_key"], unique=True)
    op.create_index("days_by_due", "days", ["due_at"])


def _create_events() -> None:
    op.create_table(
        "events",
        sa.Column("day", sa.Uuid, sa.ForeignKey("days.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("version", sa.Integer, primary_key=True),
        sa.Column("sender_id", sa.Text),
        sa.Column("fingerprint", sa.Text, nullable=False),
        sa.Column("received_at", _INSTANT, nullable=False, server_default=sa.func.now()),
        sa.Column("at", sa.BigInteger, nullable=False),
        sa.Column("on_clock", sa.Boolean, nullable=False),
        sa.Column("sent", sa.Text, nullable=False),
        sa.Column("effects", sa.Text, nullable=False),
        sa.Column("undone", sa.Boolean, nullable=False, server_default="false"),
    )
    op.create_index("events_by_sender", "events", ["day", "sender_id"], unique=True)
