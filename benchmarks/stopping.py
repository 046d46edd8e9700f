"""How long each engine runs past its time limit, and past a cancel.

python -m benchmarks.stopping CASE --time-limit 3
"""

from __future__ import annotations

import threading
import time
from pathlib import Path
from typing import Annotated

import typer

from benchmarks.cases import Case
from benchmarks.report import machine
from solvers.engines.registry import engines
from solvers.problem import Problem
from solvers.solve import solve
from solvers.stop import Stop

ALLOWED_SECONDS = 1.0
CANCEL_AT = (0.0, 0.1, 0.5)
"""Shares of the time limit, so as to catch an engine both setting up and solving."""


def past_limit(problem: Problem, engine: str, seconds: float) -> float:
    began = time.monotonic()
    solve(problem, Stop(seconds), engine=engine)
    return max(0.0, time.monotonic() - began - seconds)


def past_cancel(problem: Problem, engine: str, seconds: float, share: float) -> float:
    stop, began = Stop(seconds), time.monotonic()
    timer = threading.Timer(seconds * share, stop.request)
    timer.start()
    solve(problem, stop, engine=engine)
    timer.cancel()
    return max(0.0, time.monotonic() - began - seconds * share)


def main(
    case: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="A .json or .rmc.")],
    time_limit: Annotated[float, typer.Option(min=0, help="Seconds for each run.")] = 3,
    engine: Annotated[str | None, typer.Option(help="Names, with commas. Default: all.")] = None,
) -> None:
    """Print the worst delays. The exit status is 1 if any is over a second."""
    names = engine.split(",") if engine else list(engines())
    if unknown := set(names) - set(engines()):
        raise typer.BadParameter(f"No engine {min(unknown)}. Choose from {', '.join(engines())}.")
    problem, worst = Case(case).day().problem, 0.0
    print(f"{case.stem}, time limit {time_limit:g} s\n{machine()}")
    print(f"{'engine':<14}{'past limit, s':>15}{'past cancel, s':>16}")
    for name in (name for name in names if not engines()[name].refusals(problem)):
        engines()[name].warm_up()
        late = past_limit(problem, name, time_limit)
        slow = max(past_cancel(problem, name, time_limit, share) for share in CANCEL_AT)
        print(f"{name:<14}{late:>15.2f}{slow:>16.2f}", flush=True)
        worst = max(worst, late, slow)
    raise typer.Exit(int(worst > ALLOWED_SECONDS))


if __name__ == "__main__":
    typer.run(main)
