"""The judge of every plan. It is plain Python and shares no code with any engine."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from solvers.checker.findings import Findings, Violation
from solvers.checker.loads import check_load
from solvers.checker.orders import check_joint, check_order
from solvers.checker.plants import check_bays
from solvers.checker.pumps import check_pumps
from solvers.checker.shifts import check_shift
from solvers.checker.trucks import check_tour
from solvers.cost import Totals, add_up, surcharge
from solvers.plan import PumpJob, Trip
from solvers.problem import Problem
from solvers.pump_tours import PumpTour, lay_out_pumps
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
    pump_tours: list[PumpTour] = field(default_factory=list)
    surcharge: float = 0.0
    """It puts firm orders before tentative loads, and plus volume before leaving it out."""

    @property
    def pump_jobs(self) -> tuple[PumpJob, ...]:
        """Those that were given, and those that follow from them or from locked trips."""
        return tuple(job for tour in self.pump_tours for job in tour.jobs)

    @property
    def valid(self) -> bool:
        return not self.violations

    @property
    def cost(self) -> float:
        return self.totals.cost

    @property
    def rank(self) -> tuple[int, int, float]:
        """Lower is better: finishing a pour that has begun comes before any cost."""
        return self.shortfall, self.overdue, self.cost + self.surcharge


def check(problem: Problem, trips: Sequence[Trip], pump_jobs: Sequence[PumpJob] = ()) -> Verdict:
    timeline = lay_out(problem, trips)
    pump_tours = lay_out_pumps(problem, timeline, pump_jobs)
    findings = Findings()
    for delivery in timeline.deliveries:
        check_load(problem, delivery, findings)
    for order, pours in enumerate(timeline.by_order):
        check_order(problem, order, pours, findings)
    for before, after in problem.follower.items():
        check_joint(problem, before, after, timeline, findings)
    for tour in filter(None, timeline.by_truck):
        check_shift(problem, tour, findings)
        check_tour(problem, tour, findings)
    check_pumps(problem, timeline, pump_tours, findings)
    check_bays(problem, timeline.deliveries, findings)
    _check_locks(problem, trips, findings)

    shortfall = sum(
        max(0, owed - sum(d.trip.volume for d in timeline.by_order[order]))
        for order, owed in problem.owed.items()
    )
    return Verdict(
        findings.violations,
        findings.warnings,
        add_up(problem, timeline, pump_tours),
        timeline,
        shortfall,
        findings.overdue,
        pump_tours,
        surcharge(problem, timeline),
    )


def _check_locks(problem: Problem, trips: Sequence[Trip], findings: Findings) -> None:
    planned = set(trips) if problem.locks else set()
    for lock in problem.locks:
        if lock.trip not in planned:
            message = f"Locked trip {lock.id} is missing or has been changed."
            findings.violations.append(Violation("locked_trip_changed", message, None))
