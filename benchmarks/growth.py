"""How the work around the engine grows with the size of a generated day.

python -m benchmarks.growth --scales 1,3,10
"""

from __future__ import annotations

import json
import time
from collections.abc import Callable
from typing import Annotated

import typer

from app.conversion.day import to_day
from app.files.reports import plan_xlsx
from app.parsing.documents import parse
from app.presentation.plan import to_plan
from app.schemas.limits import LOCAL_LIMITS
from app.schemas.request import PlanRequest
from benchmarks.generate import generate
from benchmarks.report import machine
from solvers.checker import check
from solvers.explain import Explainer
from solvers.late_loading import load_late
from solvers.solve import solve
from solvers.stop import Stop

Step = tuple[Callable[[], object], int, str]
"""The work, and the size of its input in some unit."""


def steps(scale: float) -> dict[str, Step]:
    body = json.dumps(generate(scale)).encode()
    request = parse(PlanRequest, body, LOCAL_LIMITS)
    day = to_day(request, LOCAL_LIMITS)
    result = solve(day.problem, Stop(iterations=1), engine="search")
    reasons = Explainer(day.problem).reasons(result.verdict)
    plan = to_plan(day, result, reasons)
    kilobytes, loads = len(body) // 1000, len(result.trips)
    return {
        "read and validate": (lambda: parse(PlanRequest, body, LOCAL_LIMITS), kilobytes, "kB"),
        "convert": (lambda: to_day(request, LOCAL_LIMITS), kilobytes, "kB"),
        "load late": (lambda: load_late(day.problem, result.trips), loads, "load"),
        "check": (lambda: check(day.problem, result.trips), loads, "load"),
        "write JSON": (lambda: to_plan(day, result, reasons).model_dump_json(), loads, "load"),
        "write XLSX": (lambda: plan_xlsx(request, plan), loads, "load"),
    }


def cpu_seconds(work: Callable[[], object]) -> float:
    began = time.process_time()
    work()
    return time.process_time() - began


def main(
    scales: Annotated[str, typer.Option(help="With commas between.")] = "1,3,10",
    repeats: Annotated[int, typer.Option(min=1, help="The quickest is shown.")] = 3,
) -> None:
    """Print each step's CPU time. Where it grows as its input does, the last column is level."""
    print(machine())
    print(f"{'scale':>5}  {'step':<18} {'input':>6} {'unit':<4} {'ms':>7} {'ms a unit':>10}")
    for scale in map(float, scales.split(",")):
        for name, (work, size, unit) in steps(scale).items():
            ms = 1000 * min(cpu_seconds(work) for _ in range(repeats))
            each = ms / max(size, 1)
            print(f"{scale:>5g}  {name:<18} {size:>6,} {unit:<4} {ms:>7,.0f} {each:>10.3f}")


if __name__ == "__main__":
    typer.run(main)
