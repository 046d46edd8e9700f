"""A sweep's results as data, as a table and bars, and as a chart."""

from __future__ import annotations

from typing import Any

from app.files.chart import line_chart
from app.terminal.outcomes import Outcome, figure, side_by_side
from app.terminal.sweeps import FLEET, Sweep, least_that_serves_most

BAR_WIDTH = 50


class SweepReport:
    def __init__(self, sweep: Sweep) -> None:
        self._sweep, self._setting, self._unit = sweep, sweep.setting, sweep.request.volume_unit
        self._outcomes = outcomes = sweep.outcomes()
        self._enough = least_that_serves_most(outcomes)
        self._cheapest = min(outcomes, key=lambda value: outcomes[value]["cost"])

    def telling_measure(self) -> str:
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

    def as_text(self, measure: str) -> str:
        rows = {figure(value): found for value, found in self._outcomes.items()}
        table = side_by_side(self._setting.label, rows, self._unit)
        bars = _bars({label: found[measure] for label, found in rows.items()})
        warnings = (f"Warning: {warning}" for warning in self._sweep.warnings)
        plot = ["", self._axis_label(measure), *bars, ""]
        return "\n".join([*warnings, *table, *plot, *self._conclusions()])

    def as_svg(self, measure: str) -> str:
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
        words = name.replace("_minutes", " (minutes)").replace("_", " ").capitalize()
        return f"{words} ({self._unit})" if name.endswith("volume") else words


def _varies(outcomes: list[Outcome], measure: str) -> bool:
    return len({found[measure] for found in outcomes}) > 1


def _bars(values: dict[str, float]) -> list[str]:
    margin, longest = max(map(len, values)), max(values.values()) or 1
    return [
        f"{label:>{margin}} | {'#' * round(BAR_WIDTH * value / longest)} {figure(value)}"
        for label, value in values.items()
    ]
