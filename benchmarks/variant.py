"""Changes that make a harder day of a case."""

from __future__ import annotations

from dataclasses import dataclass, replace

from app.conversion.day import Day
from benchmarks.cases import Case
from benchmarks.producer import under_rules


@dataclass(frozen=True, slots=True)
class Variant:
    every_truck: int = 1
    rules: bool = False
    travel_cost: float | None = None

    def day(self, case: Case) -> Day:
        day = under_rules(case) if self.rules else case.day()
        problem = replace(day.problem, trucks=day.problem.trucks[:: self.every_truck])
        if self.travel_cost is not None:
            problem = replace(problem, costs=replace(problem.costs, travel=self.travel_cost))
        return replace(day, problem=problem)

    def references(self, case: Case) -> dict[str, float]:
        """Those that still hold. A volume does, whatever driving costs."""
        same = replace(self, travel_cost=None) if case.by_volume else self
        return case.references() if same == Variant() else {}
