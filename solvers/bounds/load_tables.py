"""The kinds of truck, and the stages of every order.

The time-expanded network and the test for conflicts are both built from these tables.
"""

from __future__ import annotations

from solvers.derived.kinds import DEPOTS, HOURS, groups, traits
from solvers.derived.stages import Stage, stages_of
from solvers.features import Takes
from solvers.problem import Problem, Truck

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now change_cost work_rules truck_costs fitted_loads safety_margin "
    "prepare_time plant_costs joined_pours tentative_loads withdrawn_orders",
    relaxes=True,
)
"""What the network takes, and so does branching on it. Of `now`, it takes no truck's heading.

It relaxes: every valid plan is a flow that costs no more, and stays one under a further rule or
cost. No flow is ever taken for a plan. A branch is pruned only against the cost of a checked plan,
and bounds are rounded by `cost_step`, which has a list of its own.
"""

MOST_LOADS, MOST_STAGES = 100_000, 12_000
"""The tables are built in Python and cannot be interrupted, so their size is capped."""

_KIND = traits(Truck, *DEPOTS, *HOURS)


def load_tables_of(problem: Problem) -> LoadTables | None:
    """None if the network does not take the day, there is nothing to plan, or it is too large."""
    if TAKES.declined(problem) or any(truck.heading for truck in problem.trucks):
        return None
    fleet = [truck for truck in problem.trucks if not truck.out_of_service]
    kinds = groups((_KIND(truck), truck.work_rules is None) for truck in fleet)
    one_of_each = [fleet[kind[0]] for kind in kinds]
    room = min(MOST_STAGES, MOST_LOADS // max(1, len(kinds)))
    by_order = []
    for order in problem.orders:
        stages = stages_of(order, [] if order.withdrawn else one_of_each, room)
        if stages is None:
            return None
        by_order.append(stages)
        room -= len(stages)
    if not any(stages[0].loads for stages in by_order):
        return None
    return LoadTables(problem, fleet, kinds, by_order)


def fits_loads(problem: Problem) -> bool:
    """With no locked trip, all of a day's orders have fitted loads or none has."""
    return problem.is_fitted(0)


class LoadTables:
    def __init__(
        self,
        problem: Problem,
        fleet: list[Truck],
        kinds: list[list[int]],
        by_order: list[list[Stage]],
    ) -> None:
        self.problem, self.fleet, self.by_order = problem, fleet, by_order
        self.kinds = kinds
        self.kind_of = {index: kind for kind, indices in enumerate(kinds) for index in indices}
        """By index into `fleet`, which holds the trucks in service."""
        self.models = [fleet[kind[0]] for kind in kinds]
        """A truck of each kind."""
        self.stages = [(index, stage) for index, own in enumerate(by_order) for stage in own]
