"""Solving while someone watches."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, Progress, TextColumn

from app.schemas.convert import Day
from app.schemas.plan import Plan
from app.schemas.present import to_plan
from solvers.engines.registry import engines
from solvers.explain import Explainer
from solvers.solve import Result, solve
from solvers.stop import Stop


def solve_with_progress(day: Day) -> Plan:
    """The bar goes to standard error, and only to a terminal."""
    options, console = day.request.options, Console(stderr=True)
    with console.status("Loading the engine. The first time, it is compiled: about a minute."):
        engines()[options.engine].warm_up()
    stop = Stop(options.time_limit_seconds, options.max_iterations)
    columns = (
        "Planning",
        BarColumn(),
        TextColumn("{task.description}"),
        "[dim]Ctrl-C keeps the best",
    )
    bar = Progress(*columns, console=console, transient=True, disable=not console.is_terminal)
    task = bar.add_task("", total=stop.seconds)

    def show(result: Result) -> None:
        served = f"{result.verdict.totals.orders_served} of {len(day.problem.orders)} orders"
        bar.update(task, description=f"cost {result.cost:,.1f}, {served}")

    def run() -> Result:
        return solve(
            day.problem,
            stop,
            options.seed,
            day.start,
            show,
            engine=options.engine,
            options=day.options,
        )

    # Python handles signals only on the main thread, and not while that is in compiled code.
    with _stopping_on_interrupt(stop), bar, ThreadPoolExecutor(1) as pool:
        solving = pool.submit(run)
        while not wait([solving], timeout=0.1).done:
            bar.update(task, completed=stop.elapsed)
    result = solving.result()
    return to_plan(day, result, Explainer(day.problem).reasons(result.verdict))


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
