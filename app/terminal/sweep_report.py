"""A sweep's results as data, as a table and bars, and as a chart."""

from __future__ import annotations

from typing import Any

from app.files.chart import line_chart
from app.terminal.outcomes import Outcome, cost_against_risk, figure, side_by_side
from app.terminal.sweeps import FLEET, Sweep, least_that_serves_most

BAR_WIDTH = 50
RISKS = {"cold_joints": "Cold joints", "over_age": "Over-age", "late_starts": "Late starts"}


class SweepReport:
    _table = staticmethod(side_by_side)

    def __init__(self, sweep: Sweep) -> None:
        self._sweep, self._setting, self._unit = sweep, sweep.setting, sweep.request.volume_unit
        self._outcomes = outcomes = self._measured(sweep)
        self._enough = least_that_serves_most(outcomes)
        self._cheapest = min(outcomes, key=lambda value: outcomes[value]["cost"])

    def _measured(self, sweep: Sweep) -> dict[float, Outcome]:
        return sweep.outcomes()

    def _telling_measure(self) -> str:
        """The served volume, unless most values serve alike and what sets them apart is cost."""
        alike = [found for value, found in self._outcomes.items() if value >= self._enough]
        if 2 * len(alike) <= len(self._outcomes) or not _varies(alike, "cost"):
            return "served_volume"
        return "site_wait_minutes" if _varies(alike, "site_wait_minutes") else "cost"

    def as_data(self) -> dict[str, Any]:
        name = self._setting.name
        return {
            "setting": name,
            "results": [{name: value} | found for value, found in self._outcomes.items()],
            "least_that_serves_most": self._enough,
            "least_that_costs_least": self._cheapest,
            "warnings": list(self._sweep.warnings),
        }

    def as_text(self, measure: str | None) -> str:
        measure = measure or self._telling_measure()
        rows = {figure(value): found for value, found in self._outcomes.items()}
        table = self._table(self._setting.label, rows, self._unit)
        bars = _bars({label: found[measure] for label, found in rows.items()})
        warnings = (f"Warning: {warning}" for warning in self._sweep.warnings)
        plot = ["", self._axis_label(measure), *bars, ""]
        return "\n".join([*warnings, *table, *plot, *self._conclusions()])

    def as_svg(self, measure: str | None) -> str:
        measure = measure or self._telling_measure()
        return line_chart(
            {measure: [(value, found[measure]) for value, found in self._outcomes.items()]},
            title=self._sweep.request.name or "Sweep",
            x_label=self._axis_label(self._setting.name),
            y_label=self._axis_label(measure),
        )

    def _conclusions(self) -> list[str]:
        """The least that serves the day may do so very late, so the wait is named beside it."""
        unserved = self._outcomes[self._enough]["unserved_volume"]
        served = "every order"
        if unserved:
            served = f"the most ({figure(unserved)} {self._unit} stay unserved)"
        least = "Smallest fleet" if self._setting is FLEET else "Tightest gap"
        lines = [f"{least} found to serve {served}: {self._described(self._enough)}."]
        if self._cheapest != self._enough:
            lines.append(f"Lowest cost: {self._described(self._cheapest)}.")
        return lines

    def _described(self, value: float) -> str:
        found = self._outcomes[value]
        if self._setting is not FLEET:
            words = f"a gap of {figure(value)} min"
        elif found["trucks_used"] < value:
            words = f"{found['trucks_used']} of the first {figure(value)} trucks"
        else:
            words = f"{figure(value)} truck{'s' * (value > 1)}"
        return f"{words}, with {figure(found['site_wait_minutes'])} min of site wait"

    def _axis_label(self, name: str) -> str:
        if name in RISKS:
            return f"{RISKS[name]} (orders expected)"
        words = name.replace("_minutes", " (minutes)").replace("_", " ").capitalize()
        return f"{words} ({self._unit})" if name.endswith("volume") else words


class SafetyReport(SweepReport):
    """Cost against risk. A wider margin never shows a lower cost, so that alone says little."""

    _table = staticmethod(cost_against_risk)

    def _measured(self, sweep: Sweep) -> dict[float, Outcome]:
        return sweep.outcomes_with_risk()

    def _telling_measure(self) -> str:
        """The greater of the two risks that a margin guards against."""
        found = self._outcomes.values()
        return max(("cold_joints", "over_age"), key=lambda risk: max(row[risk] for row in found))

    def _safest(self) -> float:
        """An order that is left out runs no risk, so only the values that serve the most count."""
        outcomes = self._outcomes
        return min(outcomes, key=lambda v: (outcomes[v]["unserved_volume"], _spoilt(outcomes[v])))

    def as_data(self) -> dict[str, Any]:
        return super().as_data() | {"least_that_risks_least": self._safest()}

    def as_svg(self, measure: str | None) -> str:
        if measure:
            return super().as_svg(measure)
        rows = self._outcomes.values()
        margins: dict[float, str] = {}
        for value, found in self._outcomes.items():
            margins.setdefault(found["other_cost"], f"{figure(value)} min")
        return line_chart(
            {
                name: [(row["other_cost"], row[risk]) for row in rows]
                for risk, name in RISKS.items()
            },
            title=self._sweep.request.name or "Sweep",
            x_label="Cost other than thin margins",
            y_label="Orders expected",
            marks=margins,
        )

    def _conclusions(self) -> list[str]:
        least, safest = min(self._outcomes), self._safest()
        first, best = self._outcomes[least], self._outcomes[safest]
        line = (
            f"Least risk: a margin of {figure(safest)} min, with {figure(_spoilt(best))} cold "
            "joints and over-age orders expected."
        )
        if safest == least or not first["other_cost"]:
            return [line]
        extra = best["other_cost"] - first["other_cost"]
        return [
            line,
            f"At {figure(least)} min it is {figure(_spoilt(first))}. The wider margin changes the "
            f"other costs by {extra:+,.0f} ({extra / first['other_cost']:+.1%}).",
        ]


def _spoilt(found: Outcome) -> float:
    return float(found["cold_joints"] + found["over_age"])


def _varies(outcomes: list[Outcome], measure: str) -> bool:
    return len({found[measure] for found in outcomes}) > 1


def _bars(values: dict[str, float]) -> list[str]:
    margin, longest = max(map(len, values)), max(values.values()) or 1
    return [
        f"{label:>{margin}} | {'#' * round(BAR_WIDTH * value / longest)} {figure(value)}"
        for label, value in values.items()
    ]
