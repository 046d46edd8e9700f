"""Which plant and truck supply each order when the clock is ignored.

This is the static problem of Maghrebi, Rey, Waller and Sammut (2014): one truck carries all of an
order's loads from one plant, back to back, so a model needs variables per order and none per load.
Importing this package loads no solver.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from solvers.features import Takes

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now locked_trips change_cost promised_orders work_rules truck_costs "
    "fitted_loads safety_margin prepare_time plant_costs tentative_loads withdrawn_orders"
)
"""What concerns the clock or an earlier plan is taken by being ignored, as the problem defines.
So is plus volume; and with no clock a will-call takes nothing from a firm order.

It does not relax: its tours are an answer, and a further rule might forbid them.
"""

NAME = "An allocation"
"""How a refusal begins."""


class Supply(NamedTuple):
    """An order's loads, all from one plant."""

    order: int
    plant: int
    loads: int
    volume: int


@dataclass(frozen=True, slots=True)
class Tour:
    truck: int
    start: int
    supplies: tuple[Supply, ...]
    end: int
    travel: int


@dataclass(frozen=True, slots=True)
class Allocation:
    tours: tuple[Tour, ...]
    cost: float
    lower_bound: float
    carriable: frozenset[int]
    """The orders that some truck can carry whole, or in part where that is allowed."""
    variables: int = 0
    """The size of the MILP; 0 until it is built."""

    @property
    def optimal(self) -> bool:
        return self.cost - self.lower_bound <= 1e-4 + 1e-12 * self.cost
