"""The judge of every plan. It is plain Python and shares no code with any engine."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from solvers.checker.findings import Findings, Violation
from solvers.checker.loads import check_load
from solvers.checker.orders import check_order
from solvers.checker.plants import check_bays
from solvers.checker.trucks import check_tour
from solvers.cost import Totals, add_up
from solvers.plan import Trip
from solvers.problem import Problem
from solvers.timeline import Timeline, lay_out

__all__ = ["Verdict", "Violation", "check"]


@dataclass(frozen=True, slots=True)
class Verdict:
    violations: list[Violation]
    warnings: list[Violation]
    """Rules that locked trips break, or force their orders to break."""
    totals: Totals
    timeline: Timeline
    shortfall: int
    """Volume that is owed to begun and promised orders, and missing."""
    overdue: int
    """The seconds by which such orders begin late, end late, or pass their largest gaps."""

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def cost(self) -> float:
        return self.totals.cost

    @property
    def rank(self) -> tuple[int, int, float]:
        """Lower is better: finishing a pour that has begun comes before any cost."""
        return self.shortfall, self.overdue, self.cost


def check(problem: Problem, trips: Sequence[Trip]) -> Verdict:
    timeline = lay_out(problem, trips)
    findings = Findings()
    for delivery in timeline.deliveries:
        check_load(problem, delivery, findings)
    for order, pours in enumerate(timeline.by_order):
        check_order(problem, order, pours, findings)
    for tour in timeline.by_truck:
        check_tour(problem, tour, findings)
    check_bays(problem, timeline.deliveries, findings)
    _check_locks(problem, trips, findings)

    shortfall = sum(
        max(0, owed - sum(d.trip.volume for d in timeline.by_order[order]))
        for order, owed in problem.owed.items()
    )
    totals = add_up(problem, timeline)
    return Verdict(
        findings.violations, findings.warnings, totals, timeline, shortfall, findings.overdue
    )


def _check_locks(problem: Problem, trips: Sequence[Trip], findings: Findings) -> None:
    planned = set(trips) if problem.locks else set()
    for lock in problem.locks:
        if lock.trip not in planned:
            message = f"Locked trip {lock.id} is missing or has been changed."
            findings.violations.append(Violation("locked_trip_changed", message, None))
