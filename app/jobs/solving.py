"""One job inside the solver process.

Three threads share it. The engine's only notes each better result. The writer's turns the latest
into a plan now and then, which is slow on a large day. The caller's does neither, so it is always
free to report progress and to hold the engine to its time.
"""

from __future__ import annotations

import contextvars
import logging
import math
import threading
import time
from collections.abc import Callable
from dataclasses import replace

from app.conversion.day import to_day
from app.conversion.routed import Unrouted
from app.jobs.day_solving import solve_day
from app.jobs.messages import FIRST_PLAN_SECONDS, OVERRUN_SECONDS, Finished, Solve, Started, Stopped
from app.presentation.plan import to_plan
from app.schemas.errors import InvalidInput
from app.schemas.plan import Plan
from app.schemas.request import PlanRequest
from app.storage.results import Progress, WrittenPlan
from solvers.engines.registry import engines
from solvers.explain import Explainer
from solvers.solve import Result, solve
from solvers.stop import Stop

log = logging.getLogger(__name__)

Send = Callable[[object], None]

TICK_SECONDS = 0.05
PLAN_PAUSE_SECONDS = 0.5
PLAN_PAUSE_FACTOR = 10
"""After writing a plan the writer rests this many times as long, to leave the engine its time."""


def solve_job(job: Solve, halted: threading.Event, send: Send) -> Finished:
    try:
        return solve_day(job.day, halted, send) if job.day else _Solving(job, halted, send).run()
    except Unrouted as lack:
        return Finished(unrouted=lack.pairs)
    except InvalidInput as error:
        return Finished(error=f"This worker cannot take the request. {error}")
    except Exception as error:
        log.exception("Solving failed")
        return Finished(error=_failure(error), reusable=False)


def _failure(error: BaseException) -> str:
    return f"The solver failed with {type(error).__name__}. The service's log has the details."


def _start_thread(work: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=contextvars.copy_context().run, args=(work,), daemon=True)
    thread.start()
    return thread


class _Solving:
    def __init__(self, job: Solve, halted: threading.Event, send: Send) -> None:
        self._halted, self._send, self._earlier = halted, send, job.elapsed
        self._day = day = to_day(PlanRequest.model_validate_json(job.request), job.limits)
        self._start, self._pump_jobs = day.start, day.start_pump_jobs
        if job.plan and (plan := Plan.model_validate_json(job.plan)).trips:
            self._start, self._pump_jobs = day.to_trips_and_jobs(plan.trips, plan.pump_jobs)
        self._explainer = Explainer(day.problem)
        options = day.request.options
        # A job that is taken up again has what is left of its time, but never next to none.
        seconds = max(options.time_limit_seconds - job.elapsed, min(options.time_limit_seconds, 1))
        self._stop = Stop(seconds, options.max_iterations, halted.is_set)
        self._best: Result | None = None
        self._final: Result | None = None
        self._error: str | None = None
        self._over = threading.Event()

    def run(self) -> Finished:
        engines()[self._day.request.options.engine].warm_up()
        self._stop.restart()
        self._send(Started(self._stop.seconds))
        engine, writer = _start_thread(self._solve), _start_thread(self._keep_writing)
        self._watch(engine)
        overran = engine.is_alive()
        self._over.set()
        self._stop.request()
        self._send(Stopped())
        writer.join()
        if overran:
            log.warning("The engine did not stop in time. Its best plan is kept")
        result = self._outcome()
        self._send(self._progress(result))
        if result is None and not (self._error or self._halted.is_set()):
            self._error = "The engine found no plan in its time, and did not stop."
        plan = self._write(result) if result else None
        return Finished(plan, self._error, reusable=not (overran or self._error))

    def _solve(self) -> None:
        day, options = self._day, self._day.request.options
        try:
            self._final = solve(
                day.problem,
                self._stop,
                options.seed,
                self._start,
                self._note,
                engine=options.engine,
                options=day.options,
                pump_jobs=self._pump_jobs,
            )
        except Exception as error:
            log.exception("The engine failed")
            self._error = _failure(error)

    def _note(self, result: Result) -> None:
        self._best = result

    def _watch(self, engine: threading.Thread) -> None:
        """Report each better cost, or else once a second, until the engine ends or is too late."""
        shown, shown_at, due = None, time.monotonic(), math.inf
        while True:
            engine.join(TICK_SECONDS)
            now = time.monotonic()
            if self._stop.reached():
                due = min(due, now)
            hurried = self._best or self._halted.is_set()
            grace = OVERRUN_SECONDS if hurried else FIRST_PLAN_SECONDS
            if not engine.is_alive() or now >= due + grace - 2 * TICK_SECONDS:
                return
            if self._best is not shown or now - shown_at >= 1:
                shown, shown_at = self._best, now
                self._send(self._progress(shown))

    def _keep_writing(self) -> None:
        written, pause = None, 2 * TICK_SECONDS
        while not self._over.wait(pause):
            pause = TICK_SECONDS
            if (best := self._best) and best is not written:
                began, written = time.monotonic(), best
                self._send(self._write(best))
                pause = max(PLAN_PAUSE_SECONDS, PLAN_PAUSE_FACTOR * (time.monotonic() - began))

    def _outcome(self) -> Result | None:
        """A job halted before the engine has found anything has no plan, not an empty one."""
        if self._best is None and self._halted.is_set():
            return None
        return self._final or self._best

    def _progress(self, result: Result | None) -> Progress:
        elapsed = self._earlier + self._stop.elapsed
        if result is None:
            return Progress(elapsed, None, None)
        return Progress(elapsed, result.cost, result.lower_bound)

    def _write(self, result: Result) -> WrittenPlan:
        whole = replace(result, seconds=self._earlier + result.seconds)
        plan = to_plan(self._day, whole, self._explainer.reasons(result.verdict))
        summary = plan.summary.model_dump(mode="json")
        return WrittenPlan(plan.model_dump_json(), plan.cost, plan.quality, summary)
