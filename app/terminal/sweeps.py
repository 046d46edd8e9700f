"""Plans one request at several values of one setting."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import count, islice
from typing import Any

from app.conversion.day import Day, to_day
from app.parsing.validation import validate
from app.schemas.limits import LOCAL_LIMITS
from app.schemas.request import PlanRequest
from app.terminal.outcomes import Outcome, figure, outcome, risk_of
from app.terminal.progress import solve_watched
from solvers.checker import check
from solvers.solve import Result
from solvers.stop import Stop

Document = dict[str, Any]

FIRST_SIZES = 6
LARGER_FLEETS = (2, 4)
SHARES_OF_CHEAPEST = (0.85, 0.95, 1)
"""Of the trucks that the cheapest plan uses: these sizes show what being a few short costs."""


@dataclass(frozen=True, slots=True)
class Setting:
    """Something of which more never makes a valid plan invalid."""

    name: str
    label: str
    change: Callable[[Document, float], Document]
    is_only_a_price: bool = False
    """Less of it never does so either."""


def _with_fleet(request: Document, size: float) -> Document:
    """The first so many trucks, with copies of the last where there are too few."""
    trucks = request["trucks"][: int(size)]
    taken = {truck["id"] for truck in trucks}
    names = (name for number in count(1) if (name := f"extra-{number}") not in taken)
    model = trucks[-1] | {"out_of_service": False, "heading": None}
    extras = [model | {"id": name} for name in islice(names, int(size) - len(trucks))]
    return request | {"trucks": trucks + extras}


def _with_gap(request: Document, minutes: float) -> Document:
    orders = [
        order | {"max_gap_minutes": max(minutes, order.get("min_gap_minutes", 0))}
        for order in request.get("orders", [])
    ]
    return request | {"orders": orders}


FLEET = Setting("trucks", "Trucks", _with_fleet)
GAP = Setting("max_gap_minutes", "Largest gap", _with_gap)
SAFETY = Setting(
    "safety_minutes",
    "Safety",
    lambda request, minutes: request | {"safety_minutes": minutes},
    is_only_a_price=True,
)


class Sweep:
    """Ctrl-C comes out as `KeyboardInterrupt`, with the results so far kept."""

    def __init__(self, request: PlanRequest, setting: Setting) -> None:
        self.request, self.setting = request, setting
        day = to_day(request, LOCAL_LIMITS)
        self.warnings = day.warnings
        if setting is SAFETY and not day.problem.costs.thin_margin:
            self.warnings += ("The thin_margin weight is 0, so safety_minutes changes nothing.",)
        self._results: dict[float, Result] = {}

    def run(self, values: Sequence[float]) -> None:
        """The values go upward. Raises `InvalidInput` before any time is spent."""
        for value in (values[0], values[-1]):
            self._day(value)
        for value in values:
            self._solve(value)

    def find_fleet(self) -> None:
        """A few sizes up to the whole fleet, and beyond if that is short of trucks. Then closer
        looks at where the served volume tops out, and at where the cost bottoms out."""
        fleet = len(self.request.trucks)
        busy = {trip.truck for trip in self.request.locked_trips}
        listed = enumerate(self.request.trucks, start=1)
        least = max((place for place, truck in listed if truck.id in busy), default=1)
        steps = range(1, FIRST_SIZES + 1)
        self.run(sorted({max(least, fleet * step // FIRST_SIZES) for step in steps}))
        for size in (fleet * times for times in LARGER_FLEETS):
            short = all(found["unserved_volume"] for found in self.outcomes().values())
            if short and size <= LOCAL_LIMITS.trucks:
                self._solve(size)
        self._halve_down_to(least)
        used = min(self.outcomes().values(), key=lambda found: found["cost"])["trucks_used"]
        near = {max(least, int(used * share)) for share in SHARES_OF_CHEAPEST}
        for size in sorted(near - self._results.keys()):
            self._solve(size)

    def _halve_down_to(self, least: int) -> None:
        while True:
            enough = least_that_serves_most(self.outcomes())
            too_few = max((size for size in self._results if size < enough), default=least - 1)
            if enough - too_few <= 1:
                return
            self._solve((enough + too_few) // 2)

    def outcomes(self) -> dict[float, Outcome]:
        """By value, upward."""
        return {value: outcome(self._results[value]) for value in sorted(self._results)}

    def outcomes_with_risk(self) -> dict[float, Outcome]:
        return {
            value: found | risk_of(self._day(value).problem, self._results[value])
            for value, found in self.outcomes().items()
        }

    def _day(self, value: float) -> Day:
        changed = self.setting.change(self.request.as_sent(), value)
        return to_day(validate(PlanRequest, changed), LOCAL_LIMITS)

    def _solve(self, value: float) -> None:
        """It goes on from the plan of the next lower value, which is the best of those below."""
        day, options = self._day(value), self.request.options
        lower = sorted((other for other in self._results if other < value), reverse=True)
        higher = sorted(other for other in self._results if other > value)
        stop = Stop(options.time_limit_seconds, options.max_iterations)
        label = f"{self.setting.label}: {figure(value)}"
        start = self._results[lower[0]] if lower else None
        self._results[value] = result = solve_watched(day, stop, label, start)
        self._pass_on(result, higher)
        if self.setting.is_only_a_price:
            self._pass_on(result, lower)
        if stop.requested:
            raise KeyboardInterrupt

    def _pass_on(self, result: Result, values: Sequence[float]) -> None:
        """To each value in turn, for as long as it is the better plan at that value's prices."""
        for value in values:
            held = self._results[value]
            verdict = check(self._day(value).problem, result.trips, result.pump_jobs)
            if not verdict.valid or verdict.rank >= held.verdict.rank:
                return
            self._results[value] = replace(held, trips=result.trips, verdict=verdict)


def least_that_serves_most(outcomes: Mapping[float, Outcome]) -> float:
    return min(outcomes, key=lambda value: (outcomes[value]["unserved_volume"], value))
