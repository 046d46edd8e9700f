"""Solving while someone watches."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from app.conversion.day import Day
from app.presentation.plan import to_plan
from app.schemas.plan import Plan
from solvers.engines.registry import engines
from solvers.explain import Explainer
from solvers.solve import Result, solve
from solvers.stop import Stop


def solve_with_progress(day: Day) -> Plan:
    options = day.request.options
    result = solve_watched(day, Stop(options.time_limit_seconds, options.max_iterations))
    with Console(stderr=True).status("Finding why orders are not served."):
        reasons = Explainer(day.problem).reasons(result.verdict)
    return to_plan(day, result, reasons)


def solve_watched(
    day: Day, stop: Stop, label: str = "Planning", start: Result | None = None
) -> Result:
    """It goes on from `start`, or else from the request's own earlier plan.

    The bar goes to standard error, and only to a terminal. Ctrl-C is a request to `stop`.
    """
    trips = start.trips if start else day.start
    pump_jobs = start.pump_jobs if start else day.start_pump_jobs
    engine, seed = day.request.options.engine, day.request.options.seed
    console = Console(stderr=True)
    with console.status("Loading the engine. The first time, it is compiled: about a minute."):
        engines()[engine].warm_up()
    hint = "[dim]Ctrl-C keeps the best plan"
    columns = label, BarColumn(), TextColumn("{task.description}"), hint
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    task = bar.add_task("", total=stop.seconds)

    def show(result: Result) -> None:
        served = f"{result.verdict.totals.orders_served} of {len(day.problem.orders)} orders"
        bar.update(task, description=f"cost {result.cost:,.1f}, {served}")

    # Python handles signals only on the main thread, and not while that is in compiled code.
    with _stopping_on_interrupt(stop), bar, ThreadPoolExecutor(1) as pool:
        solving = pool.submit(
            solve,
            day.problem,
            stop,
            seed,
            trips,
            show,
            engine=engine,
            options=day.options,
            pump_jobs=pump_jobs,
        )
        while not wait([solving], timeout=0.1).done:
            bar.update(task, completed=stop.elapsed)
    return solving.result()


@contextmanager
def _stopping_on_interrupt(stop: Stop) -> Iterator[None]:
    """The first Ctrl-C ends the search, and a second the process."""

    def interrupted(*_: object) -> None:
        stop.request()
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    usual = signal.signal(signal.SIGINT, interrupted)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
