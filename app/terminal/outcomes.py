"""Several results side by side, for `compare` and `sweep`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from app.presentation.plan import to_summary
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


def side_by_side(heading: str, outcomes: Mapping[str, Outcome], unit: str) -> list[str]:
    """A table with a row for each label, and a line that explains it."""
    rows = [[heading, *COLUMNS.values()]]
    rows += [
        [label, *(_cell(found, name) for name in COLUMNS)] for label, found in outcomes.items()
    ]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows
    ]
    return [*lines, f"Unserved is in {unit}, Used counts trucks, wait and travel are in minutes."]


def figure(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def _cell(found: Outcome, name: str) -> str:
    if name == "lower_bound" and found["quality"] == "optimal":
        return "optimal"
    if name == "solve_seconds":
        return f"{found[name]:.2f}"
    return "-" if found[name] is None else figure(found[name])
