"""What a producer's rules cost the search in speed, beside the same day without them.

python -m benchmarks.rules_speed FOLDER/quebec/DAY.json --baseline CHECKOUT

`producer.json` lies beside the day's folder. The day gets those fields, and every other rule by a
fixed pattern. The baseline is a checkout of another release, which plans the day without any.
"""

from __future__ import annotations

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Annotated, Any

import typer

from app.conversion.day import Day
from benchmarks.cases import Case
from benchmarks.producer import under_rules
from benchmarks.report import machine
from benchmarks.speed import iterations_a_second, plans

_IN_THE_BASELINE = """
import sys
from pathlib import Path
from benchmarks.cases import Case
from benchmarks.speed import iterations_a_second, plans
problem = Case(Path(sys.argv[1])).day().problem
plans(problem, 0.1)
print(iterations_a_second(problem, float(sys.argv[2]), 1, int(sys.argv[3])))
"""


def with_every_rule(case: Case) -> Day:
    """A fifth of the orders are pumped, and a tenth each are will-calls, "plus" or two mixes."""
    request = case.document()
    plants = [plant["id"] for plant in request["plants"]]
    orders: list[dict[str, Any]] = []
    for number, order in enumerate(request["orders"]):
        orders.append(order | {"plant_costs": {plants[number % len(plants)]: 2}})
        if number % 5 == 0:
            orders[-1]["pump_reach"] = (24, 32, 42)[number % 3]
        if number % 10 == 1:
            orders[-1]["status"] = "will_call"
        if number % 10 == 2:
            orders[-1]["plus_volume"] = 4
        if number % 10 == 3:
            same = {name: value for name, value in order.items() if "start" not in name}
            orders.append(same | {"id": f"{order['id']}b", "after": order["id"], "volume": 8})
    orders[-1] |= {"status": "hold"}
    pumps = [
        {"id": f"pump{n}", "reach": (32, 42)[n % 2], "start": plants[n % len(plants)]}
        for n in range(1 + len(orders) // 8)
    ]
    return under_rules(
        case,
        orders=orders,
        pumps=pumps,
        plants=[plant | {"prepare_minutes": 10} for plant in request["plants"]],
        trucks=[
            t | {"cost": 400 if n % 10 == 0 else None} for n, t in enumerate(request["trucks"])
        ],
    )


def main(
    day: Annotated[Path, typer.Argument(exists=True, resolve_path=True, help="A real day.")],
    baseline: Annotated[Path | None, typer.Option(exists=True, help="A checkout.")] = None,
    seconds: Annotated[float, typer.Option(min=0.1, help="For each count of iterations.")] = 3,
    repeats: Annotated[int, typer.Option(min=1, help="The runs take turns.")] = 7,
) -> None:
    """First plans, and iterations a second on one thread. Figures are medians."""
    print(machine())
    case = Case(day)
    makers: dict[str, Callable[[], Day]] = {
        "no rule": case.day,
        "producer.json": lambda: under_rules(case),
        "every rule": lambda: with_every_rule(case),
    }
    rates: dict[str, list[float]] = {name: [] for name in ["baseline"] * bool(baseline) + [*makers]}
    firsts: dict[str, list[float]] = {name: [] for name in makers}
    for seed in range(repeats):
        if baseline:
            command = [sys.executable, "-c", _IN_THE_BASELINE, str(day), str(seconds), str(seed)]
            rates["baseline"].append(float(subprocess.check_output(command, cwd=baseline)))
        for name, make in makers.items():
            # Made anew, so that a first plan pays for all that is derived from the day.
            problem = make().problem
            firsts[name].append(plans(problem, 0.5, seed)[0].seconds)
            rates[name].append(iterations_a_second(problem, seconds, 1, seed))
    usual = next(iter(rates.values()))
    for name, own in rates.items():
        share = median(rate / other for rate, other in zip(own, usual, strict=True))
        first = f"; first plan in {1000 * median(firsts[name]):.0f} ms" if name in firsts else ""
        print(f"{name}: {median(own):,.0f} iterations a second ({share:.0%}){first}")


if __name__ == "__main__":
    typer.run(main)
