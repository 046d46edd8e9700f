"""Real days under a producer's rules: their cost, the price of a margin, and the pumps they need.

python -m benchmarks.producer costs FOLDER/belgium FOLDER/quebec

Beside each folder of days lie `producer.json`, whose fields are merged into every day;
`released.csv`, the cost under those rules of a plan that was made without them; and `pumps.json`,
each day's pumps and the reach that its orders need.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from statistics import fmean, geometric_mean
from typing import Annotated, Any

import typer

from app.conversion.day import Day
from app.terminal.outcomes import risk_of
from benchmarks.cases import Case, find_cases
from benchmarks.report import machine
from solvers.checker import check
from solvers.obstacles import obstacle
from solvers.solve import Result, solve
from solvers.stop import Stop

cli = typer.Typer(add_completion=False)

Folders = Annotated[list[Path], typer.Argument(exists=True, help="Of days.")]
Seconds = Annotated[float, typer.Option(min=0.01, help="For each plan.")]
Match = Annotated[str, typer.Option(help="Glob patterns of names, with commas between.")]


def beside(case: Case, name: str) -> Any:
    return json.loads((case.path.parent.parent / name).read_bytes())


def under_rules(case: Case, **fields: Any) -> Day:
    return case.day(**beside(case, "producer.json") | fields)


def planned(day: Day, seconds: float, seed: int) -> Result:
    """Stops the benchmark if any plan fails the checker."""
    result = solve(day.problem, Stop(seconds), seed)
    verdict = check(day.problem, result.trips, result.pump_jobs)
    if broken := [*result.rejected, *verdict.violations, *verdict.warnings]:
        raise SystemExit(f"A plan breaks a rule: {broken[0].message}")
    return result


def _groups(folders: list[Path], match: str, heading: str) -> Iterator[tuple[str, list[Case]]]:
    if not (cases := find_cases(folders, match)):
        raise typer.BadParameter("No case was found.")
    print(machine(), heading, sep="\n")
    for group, members in groupby(cases, key=lambda case: case.group):
        yield group, list(members)


@cli.command()
def costs(folders: Folders, time_limit: Seconds = 10, match: Match = "*", seed: int = 0) -> None:
    """The cost, against that of a plan which was made without the rules."""
    heading = f"{'':<18}{'cost':>9}{'without':>9}{'less':>7}{'unserved':>9}{'trucks':>7}"
    heading += f"{'paid h':>8}{'overtime':>9}{'wait':>7}{'thin':>7}{'an hour':>8}{'gap':>7}"
    for group, cases in _groups(folders, match, heading):
        ratios, gaps, unserved = [], [], 0
        for case in cases:
            result = planned(under_rules(case), time_limit, seed)
            totals = result.verdict.totals
            gaps.append(1 - (result.lower_bound or 0.0) / totals.cost)
            released = float(case.row_of("released.csv")["cost"])
            ratios.append(totals.cost / released)
            unserved += totals.unserved_volume
            print(
                f"{case.path.stem:<18}{totals.cost:>9,.0f}{released:>9,.0f}{1 - ratios[-1]:>7.1%}"
                f"{totals.unserved_volume / 1000:>9g}{totals.trucks_used:>7}"
                f"{totals.paid / 3600:>8.1f}{totals.overtime / 3600:>9.1f}"
                f"{totals.site_wait / 60:>7.0f}{totals.thin_margin / 60:>7.0f}"
                f"{3.6 * totals.carried_volume / max(1, totals.truck_time):>8.2f}{gaps[-1]:>7.1%}",
                flush=True,
            )
        print(
            f"{group}: {1 - geometric_mean(ratios):.1%} less, {unserved / 1000:g} unserved, "
            f"mean proven gap {fmean(gaps):.1%}"
        )


@cli.command()
def margins(
    folders: Folders,
    minutes: Annotated[float, typer.Option(min=0.1, help="Of safety, against none.")] = 15,
    time_limit: Seconds = 10,
    match: Match = "*",
    seed: int = 0,
) -> None:
    """The orders expected over-age or with a cold joint, and all costs but the thin margin."""
    heading = (
        f"{'':<18}{'safety':>7}{'cost':>10}{'over age':>10}{'cold joints':>13}{'unserved':>10}"
    )

    def show(label: str, safety: float, figures: list[float]) -> None:
        cost, old, cold, unserved = figures
        print(f"{label:<18}{safety:>7g}{cost:>10,.0f}{old:>10.2f}{cold:>13.2f}{unserved:>10g}")

    for group, cases in _groups(folders, match, heading):
        rows: dict[float, list[list[float]]] = {0: [], minutes: []}
        for case in cases:
            for safety, own in rows.items():
                own.append(_at_risk(under_rules(case, safety_minutes=safety), time_limit, seed))
                show(case.path.stem, safety, own[-1])
        without, safe = ([sum(row) for row in zip(*own, strict=True)] for own in rows.values())
        show(group, 0, without)
        show(group, minutes, safe)
        fewer = 1 - safe[1] / without[1] if without[1] else 0
        print(f"{group}: {fewer:.1%} fewer over age, for {safe[0] / without[0] - 1:.1%} more")


def _at_risk(day: Day, seconds: float, seed: int) -> list[float]:
    result = planned(day, seconds, seed)
    risk = risk_of(day.problem, result)
    unserved = result.verdict.totals.unserved_volume / 1000
    return [risk["other_cost"], risk["over_age"], risk["cold_joints"], unserved]


@cli.command()
def pumps(folders: Folders, time_limit: Seconds = 10, match: Match = "*", seed: int = 0) -> None:
    """Each day with all its pumps, and with ever more of the longest until as much is served."""
    heading = f"{'':<18}{'orders':>7}{'pumps':>6}{'used':>5}{'cost':>8}{'wait':>6}"
    heading += f"{'fewest':>8}{'cost':>8}{'wait':>6}  unserved"
    for _, cases in _groups(folders, match, heading):
        for case in cases:
            given = beside(case, "pumps.json")[case.path.stem]
            longest = sorted(given["pumps"], key=lambda pump: -pump["reach"])
            orders = [
                order | {"pump_reach": given["pump_reach"].get(order["id"])}
                for order in case.document()["orders"]
            ]
            day = under_rules(case, orders=orders, pumps=given["pumps"])
            fewest = best = planned(day, time_limit, seed).verdict
            for count in range(1, len(best.pump_tours)):
                fewer = under_rules(case, orders=orders, pumps=longest[:count])
                verdict = planned(fewer, time_limit, seed).verdict
                if verdict.totals.served_volume >= best.totals.served_volume:
                    fewest = verdict
                    break
            left = [
                (obstacle(day.problem, index) or day.problem.orders[index].id)
                for index, pours in enumerate(best.timeline.by_order)
                if not pours
            ]
            print(
                f"{case.path.stem:<18}{len(day.problem.pumped):>7}{len(longest):>6}"
                f"{len(best.pump_tours):>5}{best.cost:>8,.0f}{best.totals.site_wait / 60:>6.0f}"
                f"{len(fewest.pump_tours):>8}{fewest.cost:>8,.0f}"
                f"{fewest.totals.site_wait / 60:>6.0f}  "
                + " ".join(why if isinstance(why, str) else why.message for why in left),
                flush=True,
            )


if __name__ == "__main__":
    cli()
