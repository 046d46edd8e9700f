"""The tables. A change here needs a revision in `migrations/versions`."""

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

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
    # Why it failed; or, until it ends, why it waits for the router.
    sa.Column("error", sa.Text),
    # The live day that it plans. Its request is then written along with its plan.
    sa.Column("day", sa.Uuid),
    sa.CheckConstraint(
        "CASE WHEN finished_at IS NULL THEN status IN ('queued', 'running') "
        "ELSE status IN ('succeeded', 'failed', 'cancelled') END",
        name="jobs_status",
    ),
    sa.Index("jobs_by_age", "tenant", "created_at", "id"),
    sa.Index("jobs_by_status", "status", "tenant", "created_at", "id"),
    sa.Index("jobs_by_finish", "finished_at"),
    sa.Index("jobs_by_key", "tenant", "idempotency_key", unique=True),
    sa.Index("jobs_by_day", "day", "created_at", postgresql_where=sa.text("day IS NOT NULL")),
    sa.Index(
        "jobs_one_a_day",
        "day",
        unique=True,
        postgresql_where=sa.text("day IS NOT NULL AND finished_at IS NULL"),
    ),
)

LIGHT = [column for column in jobs.c if column.name not in ("request", "plan")]
"""A job without its request and its plan, which may be megabytes."""

# Counts for the metrics, kept by a trigger on `jobs`, so that they cover every worker and outlive
# the jobs. A timed tally has a row for each bucket of seconds; the others have one, up to infinity.
# The road cache adds rows of its own.
tallies = sa.Table(
    "tallies",
    metadata,
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("up_to", sa.Double, primary_key=True),
    sa.Column("total", sa.BigInteger, nullable=False, server_default="0"),
    sa.Column("seconds", sa.Double, nullable=False, server_default="0"),
)

days = sa.Table(
    "days",
    metadata,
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
    # The request that it was opened with. Events change nothing of it, but add to its `routed`.
    sa.Column("request", sa.Text, nullable=False),
    # Unix times: the request's `now`, and the latest of that and of the events that count.
    sa.Column("opens_at", sa.BigInteger),
    sa.Column("latest_at", sa.BigInteger),
    sa.Column("version", sa.Integer, nullable=False, server_default="0"),
    # The last event that changed what others are checked against.
    sa.Column("amended_version", sa.Integer, nullable=False, server_default="0"),
    # The ids that an event may name, as JSON: those of the request as amended, and of trips.
    sa.Column("ids", sa.Text, nullable=False),
    sa.Column("trip_ids", sa.Text, nullable=False, server_default="{}"),
    # It grows with each change that a caller can see.
    sa.Column("revision", sa.BigInteger, nullable=False, server_default="0"),
    # When it needs a job though no event has come: for its clock, or after a job that failed.
    sa.Column("due_at", _INSTANT),
    sa.Column("planned_version", sa.Integer, nullable=False, server_default="0"),
    sa.Column("plan_version", sa.Integer, nullable=False, server_default="0"),
    sa.Column("job", sa.Uuid),
    sa.Column("cost", sa.Double),
    sa.Column("summary", JSONB),
    sa.Column("alerts", JSONB, nullable=False, server_default="[]"),
    sa.Column("error", sa.Text),
    sa.Index("days_by_age", "tenant", "created_at", "id"),
    sa.Index("days_by_date", "tenant", "date"),
    sa.Index("days_by_key", "tenant", "idempotency_key", unique=True),
    sa.Index("days_by_due", "due_at"),
)

LIGHT_DAY = [column for column in days.c if column.name not in ("request", "ids", "trip_ids")]

# Apart from `days`, so that no event waits for the row while megabytes are written to it.
day_plans = sa.Table(
    "day_plans",
    metadata,
    sa.Column("day", sa.Uuid, sa.ForeignKey("days.id", ondelete="CASCADE"), primary_key=True),
    # JSON as text. `memory` is what one re-plan leaves to the next.
    sa.Column("problem", sa.Text),
    sa.Column("plan", sa.Text),
    sa.Column("first_plan", sa.Text),
    sa.Column("memory", sa.Text),
)

events = sa.Table(
    "events",
    metadata,
    sa.Column("day", sa.Uuid, sa.ForeignKey("days.id", ondelete="CASCADE"), primary_key=True),
    sa.Column("version", sa.Integer, primary_key=True),
    sa.Column("sender_id", sa.Text),
    sa.Column("fingerprint", sa.Text, nullable=False),
    sa.Column("received_at", _INSTANT, nullable=False, server_default=sa.func.now()),
    # A Unix time. It does not count on the `events` clock if it stands in for none.
    sa.Column("at", sa.BigInteger, nullable=False),
    sa.Column("on_clock", sa.Boolean, nullable=False),
    # JSON as text: the event as it was sent, and its effects, with dates and defaults settled.
    sa.Column("sent", sa.Text, nullable=False),
    sa.Column("effects", sa.Text, nullable=False),
    sa.Column("undone", sa.Boolean, nullable=False, server_default="false"),
    sa.Index("events_by_sender", "day", "sender_id", unique=True),
)

fleets = sa.Table(
    "fleets",
    metadata,
    sa.Column("tenant", sa.Text, primary_key=True),
    sa.Column("name", sa.Text, primary_key=True),
    sa.Column("updated_at", _INSTANT, nullable=False, server_default=sa.func.now()),
    # JSON as text, and how many plants, yards, trucks and pumps it has.
    sa.Column("document", sa.Text, nullable=False),
    sa.Column("counts", JSONB, nullable=False),
)

webhooks = sa.Table(
    "webhooks",
    metadata,
    sa.Column("id", sa.Uuid, primary_key=True),
    sa.Column("tenant", sa.Text, nullable=False),
    sa.Column("url", sa.Text, nullable=False),
    sa.Column("events", ARRAY(sa.Text), nullable=False),
    sa.Column("secret", sa.Text, nullable=False),
    sa.Column("created_at", _INSTANT, nullable=False, server_default=sa.func.now()),
    # Until then a worker is sending it a message, and no other does.
    sa.Column("leased_until", _INSTANT, nullable=False, server_default=sa.func.now()),
    sa.Index("webhooks_by_tenant", "tenant"),
)

# Messages that are still to be delivered. The SQL function `pourplan_post` adds them.
outbox = sa.Table(
    "outbox",
    metadata,
    sa.Column("id", sa.Uuid, primary_key=True),
    sa.Column("position", sa.BigInteger, sa.Identity(), nullable=False),
    sa.Column("webhook", sa.Uuid, sa.ForeignKey("webhooks.id", ondelete="CASCADE"), nullable=False),
    sa.Column("type", sa.Text, nullable=False),
    # JSON as text. For `job.ended` it is the job's row, which outlives the job here.
    sa.Column("data", sa.Text, nullable=False),
    sa.Column("created_at", _INSTANT, nullable=False, server_default=sa.func.now()),
    sa.Column("due_at", _INSTANT, nullable=False, server_default=sa.func.now()),
    sa.Column("failures", sa.Integer, nullable=False, server_default="0"),
    sa.Index("outbox_by_due", "webhook", "due_at", "position"),
)

webhook_attempts = sa.Table(
    "webhook_attempts",
    metadata,
    sa.Column(
        "webhook", sa.Uuid, sa.ForeignKey("webhooks.id", ondelete="CASCADE"), primary_key=True
    ),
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


def _road_cache(name: str, *more: sa.Column[str]) -> sa.Table:
    return sa.Table(
        name,
        metadata,
        # A hash of the tenant and of the router's map.
        sa.Column("scope", sa.Uuid, primary_key=True),
        # A latitude and a longitude, packed into one number.
        sa.Column("origin", sa.BigInteger, primary_key=True),
        sa.Column("destination", sa.BigInteger, primary_key=True),
        # The router's own, without the truck factor. Null where it has no route.
        sa.Column("seconds", sa.Double),
        # To the nearest road. Infinite where it found none.
        sa.Column("origin_metres", sa.Double, nullable=False),
        sa.Column("destination_metres", sa.Double, nullable=False),
        *more,
        sa.Column("expires_at", _INSTANT, nullable=False),
        sa.Index(f"{name}_by_expiry", "expires_at"),
    )


road_drives = _road_cache("road_drives")
# The line is JSON as text.
road_lines = _road_cache("road_lines", sa.Column("line", sa.Text, nullable=False))

# Procrastinate's, as far as we touch it. The library defines it, so it is not in `metadata`.
procrastinate_jobs = sa.table("procrastinate_jobs", sa.column("id", sa.BigInteger))
