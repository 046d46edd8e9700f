"""What traffic costs the search in speed, beside the same day without it.

python -m benchmarks.traffic_speed FOLDER/quebec/DAY.json --baseline CHECKOUT

`producer.json` lies beside the day's folder. The baseline is a checkout of another release, which
plans the day without traffic. Each search has a process of its own, and they take turns of a few
milliseconds through one cooling, so that the machine's noise meets all alike.
"""

from __future__ import annotations

import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from typing import Annotated, Any

import typer

from benchmarks.cases import Case
from benchmarks.producer import under_rules
from benchmarks.report import machine
from solvers.kernels.timetable.chain import TimetableChain

ITERATIONS_A_TURN = 1000

_SEARCH = f"""
import sys, time
from app.conversion.day import to_day
from app.schemas.request import PlanRequest
from solvers.engines.search.engine import start_chains
from solvers.run import Incumbent, Options, Run
from solvers.stop import Stop
problem = to_day(PlanRequest.model_validate_json(input())).problem
(chain,) = start_chains(Run(problem, Stop(), Incumbent(problem), 0, Options(1)))
for temperature in sys.stdin:
    began = time.thread_time()
    chain.advance({ITERATIONS_A_TURN}, float(temperature))
    print(time.thread_time() - began, flush=True)
"""


def _period(start: float, end: float, factor: float) -> dict[str, Any]:
    times = (f"{int(hour):02}:{round(hour % 1 * 60):02}" for hour in (start, end))
    return dict(zip(("start", "end"), times, strict=True)) | {"factor": round(factor, 2)}


def _measured_factor(hour: float) -> float:
    """0.8 by night and 1 by day, with peaks of 1.7 and 1.6."""
    morning, evening = (max(0, 1 - abs(hour - peak) / 2.5) for peak in (7.75, 16.75))
    return (1 if 5 < hour < 19 else 0.8) + 0.7 * morning + 0.6 * evening


TRAFFIC = {
    "two rush hours at 1.5": [_period(7, 9, 1.5), _period(16, 18, 1.5)],
    "two rush hours at 2": [_period(7, 9, 2), _period(16, 18, 2)],
    "a factor each quarter hour": [
        _period(n / 4, (n + 1) / 4, _measured_factor(n / 4)) for n in range(95)
    ],
}


def seconds_by_turn(searches: dict[str, tuple[str, Path]], turns: int) -> dict[str, list[float]]:
    """`searches` are, by name, a request and the checkout that plans it."""
    hot, cold = TimetableChain.start_temperature, TimetableChain.end_temperature
    with ExitStack() as stack:
        pipes = {}
        for name, (request, checkout) in searches.items():
            command, pipe = [sys.executable, "-c", _SEARCH], subprocess.PIPE
            child = subprocess.Popen(command, cwd=checkout, stdin=pipe, stdout=pipe, text=True)
            stack.enter_context(child)
            assert child.stdin and child.stdout
            print(request, file=child.stdin, flush=True)
            pipes[name] = child.stdin, child.stdout
        seconds: dict[str, list[float]] = {name: [] for name in pipes}
        for turn in range(turns):
            for name, (asks, answers) in list(pipes.items())[:: 1 if turn % 2 else -1]:
                print(hot * (cold / hot) ** (turn / turns), file=asks, flush=True)
                seconds[name].append(float(answers.readline()))
    return seconds


def main(
    day: Annotated[Path, typer.Argument(exists=True, resolve_path=True, help="A real day.")],
    baseline: Annotated[Path | None, typer.Option(exists=True, help="A checkout.")] = None,
    turns: Annotated[int, typer.Option(min=1, help="Of a thousand iterations each.")] = 300,
) -> None:
    """Iterations a second on one thread. A share is the median over the turns."""
    print(machine())
    case, here = Case(day), Path(__file__).parents[1]
    for rules, request in (("no rule", case.day().request), ("rules", under_rules(case).request)):
        plain = request.model_dump_json(by_alias=True, exclude_unset=True)
        searches = {"no traffic": (plain, here)}
        for name, periods in TRAFFIC.items():
            slowed = request.model_validate(request.as_sent() | {"traffic": periods})
            searches[name] = slowed.model_dump_json(by_alias=True, exclude_unset=True), here
        if baseline:
            searches["baseline"] = plain, baseline
        seconds = seconds_by_turn(searches, turns)
        for name, own in seconds.items():
            share = median(usual / it for usual, it in zip(seconds["no traffic"], own, strict=True))
            rate = ITERATIONS_A_TURN * turns / sum(own)
            print(f"{rules}, {name}: {rate:,.0f} iterations a second ({share:.0%})", flush=True)


if __name__ == "__main__":
    typer.run(main)
