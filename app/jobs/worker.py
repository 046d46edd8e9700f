"""A worker takes one job at a time from the queue and has its solver process solve it."""

from __future__ import annotations

import asyncio
import logging
import math
from collections.abc import Callable
from contextlib import suppress
from uuid import UUID

import procrastinate
from procrastinate.job_context import AbortReason, JobContext

from app.jobs.attempt import Attempt
from app.jobs.queue import RetryingJobManager, queue_app
from app.jobs.recovery import Recovery
from app.jobs.routing import JobRouting
from app.jobs.solver import Solver
from app.jobs.webhook_sender import WebhookSender
from app.logs import current_job
from app.roads.road_times import RoadTimes
from app.settings import Settings
from app.storage import queue_entries
from app.storage.attempts import Lease
from app.storage.database import OUTAGES, Database, cause_of
from app.storage.migrate import migrate_when_up

log = logging.getLogger(__name__)

FORGET_WORKERS_SECONDS = 24 * 3600
"""Procrastinate deletes a silent worker when another starts. It must not mistake an outage."""


async def work(
    settings: Settings, url: str, solver: Solver, on_ready: Callable[[], object]
) -> None:
    """Until it is cancelled, when it hands back the job that it has."""
    await migrate_when_up(url, math.inf)
    database = Database(url, settings.database_timeout_seconds)
    queue = queue_app(database.conninfo)
    routing = JobRouting(RoadTimes.of(settings), database, settings)

    @queue.task(name=queue_entries.TASK, queue=queue_entries.QUEUE, pass_context=True)
    async def solve(context: JobContext, job_id: str) -> None:
        assert context.job.id is not None
        current_job.set(job_id)
        lease = Lease(database, UUID(job_id), context.job.id)
        attempt = Attempt(lease, await solver.ready(), routing, settings.max_solver_memory_mb)
        await _run(attempt, context)
        # The next job is left to other workers while this one's solver is being replaced.
        if context.abort_reason() != AbortReason.SHUTDOWN:
            await solver.ready()

    await solver.ready()
    try:
        await _open(queue)
        async with asyncio.TaskGroup() as group:
            group.create_task(Recovery(database, queue.job_manager, settings).keep_running())
            group.create_task(WebhookSender(database, settings.webhook_urls).keep_running())
            log.info("Worker ready")
            on_ready()
            await _keep_taking_jobs(queue, settings)
    finally:
        await queue.close_async()
        await database.close()


async def _run(attempt: Attempt, context: JobContext) -> None:
    """Procrastinate cancels the task when the job is cancelled and when the worker stops.

    Should the attempt raise, its queue entry is dropped, and recovery counts that as a crash.
    """
    running = asyncio.create_task(attempt.run())
    while not running.done():
        try:
            await asyncio.wait([running])
        except asyncio.CancelledError:
            attempt.halt(hand_back=context.abort_reason() == AbortReason.SHUTDOWN)
    running.result()


async def _open(queue: procrastinate.App) -> None:
    while True:
        with suppress(*OUTAGES):
            await queue.open_async()
            return
        await queue.close_async()


async def _keep_taking_jobs(queue: procrastinate.App, settings: Settings) -> None:
    task, manager = asyncio.current_task(), queue.job_manager
    assert task is not None and isinstance(manager, RetryingJobManager)
    # An outage during the shutdown replaces the cancellation with its own error.
    while not task.cancelling():
        try:
            await queue.run_worker_async(
                queues=[queue_entries.QUEUE],
                install_signal_handlers=False,
                delete_jobs="always",
                shutdown_graceful_timeout=0,
                fetch_job_polling_interval=1.0,
                update_heartbeat_interval=settings.heartbeat_seconds,
                stalled_worker_timeout=FORGET_WORKERS_SECONDS,
            )
        except OUTAGES as error:
            # Procrastinate has one error for an outage and for a statement that is refused.
            if (cause := cause_of(error)) != manager.fault:
                log.warning("No job can be taken from the queue. Trying again: %s", cause)
            manager.fault = cause
        await asyncio.sleep(0.2)
    raise asyncio.CancelledError
