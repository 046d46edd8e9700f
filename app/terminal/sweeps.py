"""Plans one request at several values of one setting, and presents the results."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import count, islice
from typing import Any

from app.files.chart import line_chart
from app.schemas.convert import Day, to_day
from app.schemas.limits import LOCAL_LIMITS
from app.schemas.reading import validate
from app.schemas.request import PlanRequest
from app.terminal.outcomes import Outcome, figure, outcome, side_by_side
from app.terminal.progress import solve_watched
from solvers.solve import Result
from solvers.stop import Stop

Document = dict[str, Any]

FIRST_SIZES = 6
BAR_WIDTH = 50


@dataclass(frozen=True, slots=True)
class Setting:
    """Something of which more never makes a valid plan invalid."""

    name: str
    label: str
    change: Callable[[Document, float], Document]


def _with_fleet(request: Document, size: float) -> Document:
    """The first so many trucks, with copies of the last where there are too few."""
    trucks = request["trucks"][: int(size)]
    taken = {truck["id"] for truck in trucks}
    names = (name for number in count(1) if (name := f"extra-{number}") not in taken)
    extras = [trucks[-1] | {"id": name} for name in islice(names, int(size) - len(trucks))]
    return request | {"trucks": trucks + extras}


def _with_gap(request: Document, minutes: float) -> Document:
    orders = [
        order | {"max_gap_minutes": max(minutes, order.get("min_gap_minutes", 0))}
        for order in request.get("orders", [])
    ]
    return request | {"orders": orders}


FLEET = Setting("trucks", "Trucks", _with_fleet)
GAP = Setting("max_gap_minutes", "Largest gap", _with_gap)


class Sweep:
    def __init__(self, request: PlanRequest, setting: Setting) -> None:
        self._request, self._setting = request, setting
        self._warnings = to_day(request, LOCAL_LIMITS).warnings
        self._results: dict[float, Result] = {}
        self._interrupted = False

    def run(self, values: Sequence[float]) -> None:
        """The values go upward. Raises `InvalidInput` before any time is spent."""
        for value in (values[0], values[-1]):
            self._day(value)
        for value in values:
            if not self._interrupted:
                self._solve(value)

    def find_fewest_trucks(self) -> None:
        """A few sizes up to the whole fleet, then halving where the served volume tops out."""
        fleet = len(self._request.trucks)
        busy = {trip.truck for trip in self._request.locked_trips}
        listed = enumerate(self._request.trucks, start=1)
        least = max((place for place, truck in listed if truck.id in busy), default=1)
        steps = range(1, FIRST_SIZES + 1)
        self.run(sorted({max(least, fleet * step // FIRST_SIZES) for step in steps}))
        while not self._interrupted:
            enough = self._least_that_serves_most()
            too_few = max((size for size in self._results if size < enough), default=least - 1)
            if enough - too_few <= 1:
                return
            self._solve((enough + too_few) // 2)

    def varies(self, measure: str) -> bool:
        return len({found[measure] for found in self._outcomes().values()}) > 1

    def as_data(self) -> Document:
        name = self._setting.name
        return {
            "setting": name,
            "results": [{name: value} | found for value, found in self._outcomes().items()],
            "least_that_serves_most": self._least_that_serves_most(),
        }

    def as_text(self, measure: str) -> str:
        rows = {figure(value): found for value, found in self._outcomes().items()}
        table = side_by_side(self._setting.label, rows, self._request.volume_unit)
        bars = _bars({label: found[measure] for label, found in rows.items()})
        warnings = (f"Warning: {warning}" for warning in self._warnings)
        plot = ["", self._axis_label(measure), *bars, ""]
        return "\n".join([*table, *plot, self._conclusion(), *warnings])

    def as_svg(self, measure: str) -> str:
        return line_chart(
            {measure: [(value, found[measure]) for value, found in self._outcomes().items()]},
            title=self._request.name or "Sweep",
            x_label=self._axis_label(self._setting.name),
            y_label=self._axis_label(measure),
        )

    def _day(self, value: float) -> Day:
        changed = self._setting.change(self._request.as_sent(), value)
        return to_day(validate(PlanRequest, changed), LOCAL_LIMITS)

    def _solve(self, value: float) -> None:
        """It goes on from the best plan at a lower value, so that more never looks worse."""
        day, options = self._day(value), self._request.options
        below = [result for lower, result in self._results.items() if lower < value]
        start = min(below, key=lambda result: result.verdict.rank).trips if below else day.start
        stop = Stop(options.time_limit_seconds, options.max_iterations)
        label = f"{self._setting.label}: {figure(value)}"
        self._results[value] = solve_watched(day, stop, start, label)
        self._interrupted = stop.requested

    def _outcomes(self) -> dict[float, Outcome]:
        return {value: outcome(self._results[value]) for value in sorted(self._results)}

    def _least_that_serves_most(self) -> float:
        outcomes = self._outcomes()
        return max(outcomes, key=lambda value: outcomes[value]["served_volume"])

    def _conclusion(self) -> str:
        value = self._least_that_serves_most()
        found, unit = self._outcomes()[value], self._request.volume_unit
        if found["unserved_volume"]:
            served = f"the most ({figure(found['unserved_volume'])} {unit} stay unserved)"
        else:
            served = "every order"
        if self._setting is FLEET:
            return f"Fewest trucks found to serve {served}: {figure(value)}."
        return f"Tightest gap found to serve {served}: {figure(value)} minutes."

    def _axis_label(self, name: str) -> str:
        words = name.replace("_minutes", " (minutes)").replace("_", " ").capitalize()
        return f"{words} ({self._request.volume_unit})" if name.endswith("volume") else words


def _bars(values: dict[str, float]) -> list[str]:
    margin, longest = max(map(len, values)), max(values.values()) or 1
    return [
        f"{label:>{margin}} | {'#' * round(BAR_WIDTH * value / longest)} {figure(value)}"
        for label, value in values.items()
    ]
