"""The loads that were really made, their tickets, and what they amount to."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from app.conversion.clock import Clock
from app.conversion.day import Day
from app.conversion.units import to_volume
from app.days.effects import AT_PLANT, LOADING, TO_PLANT
from app.days.world.instructions import Instruction
from app.schemas.events import STAGES
from solvers.cost import Totals, add_up
from solvers.plan import Lock, Trip
from solvers.timeline import lay_out

Ticket = dict[str, Any]


@dataclass(slots=True, eq=False)
class Load:
    told: Instruction
    """As the plan had it when it was loaded."""
    number: int
    """1 for the first that was loaded for its order."""
    return_to: str
    times: list[int] = field(default_factory=list)
    """When each of `STAGES` began, so far."""
    stage_ends: int = 0
    """On the job, when it is ready to pour."""
    lost: bool = False
    cut_short: bool = False
    """It has ended on someone else's word, which they may take back."""

    @property
    def stage(self) -> int:
        return len(self.times) - 1

    def ticket(self, clock: Clock) -> Ticket:
        """For the stage that it has reached."""
        told, status = self.told, STAGES[self.stage]
        ticket: Ticket = {"type": "ticket", "id": f"{told.trip}/{status}", "status": status}
        ticket |= {"at": clock.iso(self.times[-1]), "trip": told.trip, "truck": told.truck}
        if self.stage == LOADING:
            ticket |= {"plant": told.plant, "volume": to_volume(told.volume)}
        elif self.stage >= TO_PLANT:
            ticket["plant"] = self.return_to
        return ticket


@dataclass(frozen=True, slots=True)
class Outcome:
    totals: Totals
    """Their cost leaves out the price of what is not delivered, which would hide all the rest."""
    cold_joints: int
    over_age: int
    left_short: int
    """Orders that were begun and not finished."""


def measure(day: Day, loads: Iterable[Load]) -> Outcome:
    """Of the loads whose trucks are back, by the checker's rules. `day` is the world's first."""
    locks = tuple(_lock(day, load) for load in loads if load.stage == AT_PLANT and not load.lost)
    costs = replace(day.problem.costs, unserved_volume=0, unserved_order=0)
    problem = replace(day.problem, locks=locks, baseline=(), costs=costs)
    timeline = lay_out(problem, [lock.trip for lock in locks])
    return Outcome(
        add_up(problem, timeline),
        cold_joints=sum(pour.trip.pour_start > pour.deadline for pour in timeline.deliveries),
        over_age=sum(
            pour.pour_end - pour.trip.load_start > problem.orders[pour.trip.order].max_age
            for pour in timeline.deliveries
        ),
        left_short=sum(
            problem.locked_volume[index] < problem.orders[index].volume for index in problem.begun
        ),
    )


def _lock(day: Day, load: Load) -> Lock:
    told, ids = load.told, day.ids
    load_start, load_end, arrive, pour_start, pour_end, wash_end, return_at = load.times
    whose = ids.orders[told.order], ids.trucks[told.truck], ids.plants[told.plant]
    trip = Trip(*whose, told.volume, load_start, pour_start)
    depot = ids.depots[load.return_to]
    return Lock(told.trip, trip, load_end, arrive, pour_end, wash_end, depot, return_at)
