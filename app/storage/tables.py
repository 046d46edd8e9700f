"""The tables. A change here needs a revision in `migrations/versions`."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import JSONB

metadata = sa.MetaData()

_INSTANT = sa.DateTime(timezone=True)

jobs = sa.Table(
    "jobs",
    metadata,
    sa.Column("id", sa.Uuid, primary_key=True),
    sa.Column("tenant", sa.Text, nullable=False),
    # No foreign key: a re-plan still names a parent that has been deleted.
    sa.Column("parent", sa.Uuid),
    sa.Column("idempotency_key", sa.Text),
    sa.Column("fingerprint", sa.Text, nullable=False),
    sa.Column("name", sa.Text),
    sa.Column("engine", sa.Text, nullable=False),
    sa.Column("time_limit_seconds", sa.Double, nullable=False),
    # The request and the plan are the JSON that the API serves, kept as text and never parsed here.
    sa.Column("request", sa.Text, nullable=False),
    sa.Column("status", sa.Text, nullable=False, server_default="queued"),
    # The id of the queue entry that may start the next attempt, or that started this one.
    sa.Column("ticket", sa.BigInteger, key="queue_entry"),
    sa.Column("attempt", sa.Integer, nullable=False, server_default="0"),
    sa.Column("crashes", sa.Integer, nullable=False, server_default="0"),
    sa.Column("cancel_requested", sa.Boolean, nullable=False, server_default="false"),
    sa.Column("created_at", _INSTANT, nullable=False, server_default=sa.func.now()),
    sa.Column("started_at", _INSTANT),
    sa.Column("finished_at", _INSTANT),
    # Progress, which may be ahead of the stored plan.
    sa.Column("elapsed_seconds", sa.Double, nullable=False, server_default="0"),
    sa.Column("best_cost", sa.Double),
    sa.Column("lower_bound", sa.Double),
    # The best plan stored, and what a poll shows of it.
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
    sa.Index("jobs_by_age", "tenant", "created_at", "id"),
    sa.Index("jobs_by_status", "status", "tenant", "created_at", "id"),
    sa.Index("jobs_by_finish", "finished_at"),
    sa.Index("jobs_by_key", "tenant", "idempotency_key", unique=True),
)

LIGHT = [column for column in jobs.c if column.name not in ("request", "plan")]
"""A job without its request and its plan, which may be megabytes."""

# Counts for the metrics, kept by a trigger on `jobs`, so that they cover every worker and outlive
# the jobs. A timed tally has a row for each bucket of seconds; the others have one, up to infinity.
tallies = sa.Table(
    "tallies",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("up_to", sa.Double, primary_key=True),
    sa.Column("total", sa.BigInteger, nullable=False, server_default="0"),
    sa.Column("seconds", sa.Double, nullable=False, server_default="0"),
)

# Procrastinate's, as far as we touch it. The library defines it, so it is not in `metadata`.
procrastinate_jobs = sa.table("procrastinate_jobs", sa.column("id", sa.BigInteger))
