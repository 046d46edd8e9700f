"""Jobs, their queue and their tallies."""

import sqlalchemy as sa
from alembic import op
from sqlalchemy.dialects.postgresql import JSONB

from migrations.queue_schema import apply_queue_scripts, run_script

revision = "0001"
down_revision = None

QUEUE_SCRIPTS = ("00.00.00_01_initial.sql", "03.04.00_50_post_add_retry_failed_job_procedure.sql")

SECONDS = (0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 30, 60, 120, 300, 900, 3600)

# Triggers, so that a change, its announcement and its count are one statement: no process can die
# or freeze between them. And so that no code, however wrong, can end a job twice.
TRIGGERS = """
CREATE FUNCTION pourplan_announce() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    PERFORM pg_notify('pourplan_jobs', OLD.id || ' ' || coalesce(NEW.status, 'deleted'));
    RETURN NULL;
END $$;

CREATE TRIGGER announce AFTER UPDATE OR DELETE ON jobs
    FOR EACH ROW EXECUTE FUNCTION pourplan_announce();

CREATE FUNCTION pourplan_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE 'Job % has already ended', OLD.id;
END $$;

CREATE TRIGGER end_once BEFORE UPDATE OF status ON jobs
    FOR EACH ROW WHEN (OLD.finished_at IS NOT NULL) EXECUTE FUNCTION pourplan_refuse();

CREATE FUNCTION pourplan_add(tally text, span interval) RETURNS void LANGUAGE sql AS $$
    UPDATE tallies SET total = total + 1, seconds = seconds + extract(epoch FROM span)
    WHERE name = tally AND up_to = (
        SELECT min(up_to) FROM tallies WHERE name = tally AND up_to >= extract(epoch FROM span)
    )
$$;

CREATE FUNCTION pourplan_count() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    IF NEW.crashes > OLD.crashes THEN
        PERFORM pourplan_add('crashed', '0');
    END IF;
    IF NEW.attempt = 1 AND OLD.attempt = 0 THEN
        PERFORM pourplan_add('wait', NEW.started_at - NEW.created_at);
    END IF;
    IF NEW.finished_at IS NOT NULL THEN
        PERFORM pourplan_add(NEW.status, '0');
        IF NEW.started_at IS NOT NULL THEN
            PERFORM pourplan_add('solve', NEW.finished_at - NEW.started_at);
        END IF;
    END IF;
    RETURN NULL;
END $$;

CREATE TRIGGER count AFTER UPDATE OF status ON jobs
    FOR EACH ROW EXECUTE FUNCTION pourplan_count();
"""


def upgrade() -> None:
    apply_queue_scripts(*QUEUE_SCRIPTS)
    _create_jobs()
    _create_tallies()
    run_script(TRIGGERS)


def _create_jobs() -> None:
    instant = sa.DateTime(timezone=True)
    op.create_table(
        "jobs",
        sa.Column("id", sa.Uuid, primary_key=True),
        sa.Column("tenant", sa.Text, nullable=False),
        sa.Column("parent", sa.Uuid),
        sa.Column("idempotency_key", sa.Text),
        sa.Column("fingerprint", sa.Text, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("engine", sa.Text, nullable=False),
        sa.Column("time_limit_seconds", sa.Double, nullable=False),
        sa.Column("request", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False, server_default="queued"),
        sa.Column("ticket", sa.BigInteger),
        sa.Column("attempt", sa.Integer, nullable=False, server_default="0"),
        sa.Column("crashes", sa.Integer, nullable=False, server_default="0"),
        sa.Column("cancel_requested", sa.Boolean, nullable=False, server_default="false"),
        sa.Column("created_at", instant, nullable=False, server_default=sa.func.now()),
        sa.Column("started_at", instant),
        sa.Column("finished_at", instant),
        sa.Column("elapsed_seconds", sa.Double, nullable=False, server_default="0"),
        sa.Column("best_cost", sa.Double),
        sa.Column("lower_bound", sa.Double),
        sa.Column("plan", sa.Text),
        sa.Column("plan_version", sa.Integer, nullable=False, server_default="0"),
        sa.Column("cost", sa.Double),
        sa.Column("quality", sa.Text),
        sa.Column("summary", JSONB),
        sa.Column("error", sa.Text),
        sa.CheckConstraint(
            "CASE WHEN finished_at IS NULL THEN status IN ('queued', 'running') "
            "ELSE status IN ('succeeded', 'failed', 'cancelled') END",
            name="jobs_status",
        ),
    )
    op.create_index("jobs_by_age", "jobs", ["tenant", "created_at", "id"])
    op.create_index("jobs_by_status", "jobs", ["status", "tenant", "created_at", "id"])
    op.create_index("jobs_by_finish", "jobs", ["finished_at"])
    op.create_index("jobs_by_key", "jobs", ["tenant", "idempotency_key"], unique=True)


def _create_tallies() -> None:
    tallies = op.create_table(
        "tallies",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("up_to", sa.Double, primary_key=True),
        sa.Column("total", sa.BigInteger, nullable=False, server_default="0"),
        sa.Column("seconds", sa.Double, nullable=False, server_default="0"),
    )
    timed = [(name, up_to) for name in ("wait", "solve") for up_to in SECONDS]
    names = ("wait", "solve", "succeeded", "failed", "cancelled", "crashed")
    rows = [*timed, *((name, float("inf")) for name in names)]
    op.bulk_insert(tallies, [{"name": name, "up_to": up_to} for name, up_to in rows])
