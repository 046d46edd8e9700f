"""Saved fleets, and webhooks with their messages and attempts."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from migrations.queue_schema import run_script

revision = "0003"
down_revision = "0002"

_INSTANT = sa.DateTime(timezone=True)

# FOR KEY SHARE waits for a webhook that is being deleted, and then passes it over. Without it the
# foreign key would fail the transaction that the message tells of.
TRIGGERS = """
CREATE FUNCTION pourplan_post(whose text, event text, content text) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    INSERT INTO outbox (id, webhook, type, data)
    SELECT gen_random_uuid(), id, event, content FROM webhooks
    WHERE tenant = whose AND event = ANY (events) FOR KEY SHARE;
    IF FOUND THEN
        PERFORM pg_notify('pourplan_outbox', '');
    END IF;
END $$;

CREATE FUNCTION pourplan_post_job() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    -- This trigger runs after the write, so only its own copy of the row loses them.
    NEW.request := NULL;
    NEW.plan := NULL;
    PERFORM pourplan_post(NEW.tenant, 'job.ended', to_json(NEW)::text);
    RETURN NULL;
END $$;

CREATE TRIGGER post AFTER UPDATE OF status ON jobs
    FOR EACH ROW WHEN (NEW.finished_at IS NOT NULL AND NEW.day IS NULL)
    EXECUTE FUNCTION pourplan_post_job();
"""


def upgrade() -> None:
    op.create_table(
        "fleets",
        sa.Column("tenant", sa.Text, primary_key=True),
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("updated_at", _INSTANT, nullable=False, server_default=sa.func.now()),
        sa.Column("document", sa.Text, nullable=False),
        sa.Column("counts", JSONB, nullable=False),
    )
    _create_webhooks()
    _create_outbox()
    _create_attempts()
    run_script(TRIGGERS)


def _create_webhooks() -> None:
    op.create_table(
        "webhooks",
        sa.Column("id", sa.Uuid, primary_key=True),
        sa.Column("tenant", sa.Text, nullable=False),
        sa.Column("url", sa.Text, nullable=False),
        sa.Column("events", ARRAY(sa.Text), nullable=False),
        sa.Column("secret", sa.Text, nullable=False),
        sa.Column("created_at", _INSTANT, nullable=False, server_default=sa.func.now()),
        sa.Column("leased_until", _INSTANT, nullable=False, server_default=sa.func.now()),
    )
    op.create_index("webhooks_by_tenant", "webhooks", ["tenant"])


def _create_outbox() -> None:
    op.create_table(
        "outbox",
        sa.Column("id", sa.Uuid, primary_key=True),
        sa.Column("position", sa.BigInteger, sa.Identity(), nullable=False),
        sa.Column("webhook", sa.Uuid, _of_a_webhook(), nullable=False),
        sa.Column("type", sa.Text, nullable=False),
        sa.Column("data", sa.Text, nullable=False),
        sa.Column("created_at", _INSTANT, nullable=False, server_default=sa.func.now()),
        sa.Column("due_at", _INSTANT, nullable=False, server_default=sa.func.now()),
        sa.Column("failures", sa.Integer, nullable=False, server_default="0"),
    )
    op.create_index("outbox_by_due", "outbox", ["webhook", "due_at", "position"])


def _create_attempts() -> None:
    op.create_table(
        "webhook_attempts",
        sa.Column("webhook", sa.Uuid, _of_a_webhook(), primary_key=True),
        sa.Column("position", sa.BigInteger, sa.Identity(), primary_key=True),
        sa.Column("message", sa.Uuid, nullable=False),
        sa.Column("type", sa.Text, nullable=False),
        sa.Column("attempt", sa.Integer, nullable=False),
        sa.Column("at", _INSTANT, nullable=False, server_default=sa.func.now()),
        sa.Column("seconds", sa.Double, nullable=False),
        sa.Column("status", sa.Integer),
        sa.Column("error", sa.Text),
        sa.Column("retry_at", _INSTANT),
    )


def _of_a_webhook() -> sa.ForeignKey:
    return sa.ForeignKey("webhooks.id", ondelete="CASCADE")
