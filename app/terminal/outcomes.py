"""Several results side by side, for `compare` and `sweep`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from app.presentation.plan import to_summary
from solvers.live.risk import Scenario, simulate
from solvers.problem import Problem
from solvers.solve import Result

Outcome = dict[str, Any]

COLUMNS = {
    "cost": "Cost",
    "lower_bound": "Bound",
    "unserved_volume": "Unserved",
    "trucks_used": "Used",
    "site_wait_minutes": "Site wait",
    "travel_minutes": "Travel",
    "solve_seconds": "Seconds",
}
RISK_COLUMNS = {
    "cost": "Cost",
    "other_cost": "Other cost",
    "thin_margin_minutes": "Thin",
    "cold_joints": "Cold joints",
    "over_age": "Over-age",
    "late_starts": "Late starts",
    "unserved_volume": "Unserved",
    "trucks_used": "Used",
    "solve_seconds": "Seconds",
}


def outcome(result: Result) -> Outcome:
    """The head of a plan and its summary, under the names that they have there."""
    return {
        "engine": result.engine,
        "quality": "optimal" if result.optimal else "feasible",
        "cost": result.cost,
        "lower_bound": result.lower_bound,
        "solve_seconds": round(result.seconds, 3),
        **to_summary(result.verdict.totals).model_dump(),
    }


def risk_of(problem: Problem, result: Result) -> Outcome:
    """The orders expected to go wrong, and what the plan costs beside its thin margins."""
    risks = simulate(problem, result.trips, Scenario(), result.pump_jobs).values()
    thin_cost = problem.costs.thin_margin * result.verdict.totals.thin_margin / 60
    return {
        "other_cost": round(result.cost - thin_cost, 6),
        "cold_joints": round(sum(risk.cold_joint for risk in risks), 6),
        "over_age": round(sum(risk.over_age for risk in risks), 6),
        "late_starts": round(sum(risk.late_start for risk in risks), 6),
    }


def side_by_side(heading: str, outcomes: Mapping[str, Outcome], unit: str) -> list[str]:
    """A table with a row for each label, and a line that explains it."""
    legend = f"Unserved is in {unit}, Used counts trucks, wait and travel are in minutes."
    return [*_table(heading, outcomes, COLUMNS), legend]


def cost_against_risk(heading: str, outcomes: Mapping[str, Outcome], unit: str) -> list[str]:
    """As `side_by_side`, for outcomes that have their `risk_of`."""
    return [
        *_table(heading, outcomes, RISK_COLUMNS),
        f"Other cost leaves out the price of the Thin minutes of margin. Unserved is in {unit}.",
        f"Risks are the orders expected to have them, over {Scenario().runs:,} simulated days.",
    ]


def _table(heading: str, outcomes: Mapping[str, Outcome], columns: Mapping[str, str]) -> list[str]:
    rows = [[heading, *columns.values()]]
    rows += [
        [label, *(_cell(found, name) for name in columns)] for label, found in outcomes.items()
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    ]


def figure(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def _cell(found: Outcome, name: str) -> str:
    if name == "lower_bound" and found["quality"] == "optimal":
        return "optimal"
    if name == "solve_seconds":
        return f"{found[name]:.2f}"
    return "-" if found[name] is None else figure(found[name])
