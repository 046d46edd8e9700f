"""A bound that takes milliseconds, even on a large day.

Each order is priced alone, at the cheaper of leaving it and serving it by its shortest round trip.
The orders share only the number of trucks in use: too few of them mean waits or a cold joint.
Drivers are paid their guarantees, and also for their trips: the better of the two counts.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.bounds.rounding import cost_step, round_up
from solvers.cost import shortfall_cost
from solvers.derived.fleets import fleets
from solvers.derived.free_flow import free_flow
from solvers.derived.lead_tables import least_leads, supplying
from solvers.derived.loads import first_loads, load_count, outstanding
from solvers.features import Takes
from solvers.problem import NO_LIMIT, NO_ROAD, TENTATIVE_WAIT, Order, Problem, WorkRules

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now locked_trips change_cost promised_orders "
    "work_rules truck_costs fitted_loads safety_margin prepare_time plant_costs pumps "
    "joined_pours tentative_loads withdrawn_orders",
    relaxes=True,
)
"""It relaxes: it is a minimum over ways to serve each order, and never supposes that one is open.

A further rule or cost can only raise that minimum. `cost_step` has a list of its own.
"""

Amounts = NDArray[np.float64]


class _BestCase(NamedTuple):
    """The most hopeful figures for an order, each over all the trucks that suit it."""

    largest_load: int
    fewest_loads: int
    shortest_pour: int
    longest_due: int
    """From one pour's start until the next is due."""
    longest_deadline: int


def quick_bound(problem: Problem) -> float:
    """A cost that no valid plan is below, of full loads or where they may be, of fitted ones.

    It is 0 on a day that it does not take.
    """
    problem = free_flow(problem)
    if not problem.orders or TAKES.declined(problem):
        return 0.0
    in_use = {lock.trip.truck for lock in problem.locks}
    fleet = np.arange(len(in_use), len(problem.trucks) + 1)
    by_fleet = _order_costs(problem, fleet[:, np.newaxis], 0.0).sum(axis=1)
    by_fleet += _fleet_costs(problem, in_use, lambda rules: rules.guarantee)
    if all(truck.work_rules for truck in problem.trucks):
        worked = _order_costs(problem, fleet[:, np.newaxis], problem.costs.paid_time).sum(axis=1)
        worked += _fleet_costs(
            problem, in_use, lambda rules: rules.start_seconds + rules.end_seconds
        )
        by_fleet = np.maximum(by_fleet, worked)
    return round_up(float(by_fleet.min()) + _locked_cost(problem), cost_step(problem))


def _fleet_costs(problem: Problem, in_use: set[int], paid: Callable[[WorkRules], int]) -> Amounts:
    """Of those trucks, and with each further one, cheapest first. Each has those seconds paid."""
    costs = problem.costs
    each = [costs.of_truck(t) + costs.paid_time * paid(t.rules) / 60 for t in problem.trucks]
    spare = sorted(cost for index, cost in enumerate(each) if index not in in_use)
    return np.cumsum([sum(each[index] for index in in_use), *spare], dtype=np.float64)


def _order_costs(problem: Problem, fleet: NDArray[np.int64], pay: float) -> Amounts:
    """The least that each order (columns) adds with each number of trucks (rows).

    Each minute of a trip costs `pay`.
    """
    orders, costs = problem.orders, problem.costs
    left = np.array(outstanding(problem))
    committed = np.isin(np.arange(len(orders)), list(problem.committed))
    priority = np.array([o.priority * (TENTATIVE_WAIT if o.will_call else 1) for o in orders])
    out = np.where(supplying(problem), problem.roads.to_site.T, NO_ROAD).min(axis=1)
    lead = least_leads(problem).min(axis=1)
    back = problem.roads.from_site.min(axis=1)
    cases = [_best_case(problem, index, seconds) for index, seconds in enumerate(lead.tolist())]
    size, loads, pour, due, deadline = np.array(cases, dtype=np.float64).T

    def unserved(volumes: Amounts) -> Amounts:
        missing = zip(orders, volumes.tolist(), strict=True)
        return np.array([shortfall_cost(costs, order, volume) for order, volume in missing])

    away = lead + pour + np.array([order.wash for order in orders]) + back
    trip = (costs.travel * (out + back) + pay * away) / 60
    # With `fleet` trucks, one of them makes two of any `fleet` + 1 pours in a row.
    cycle = away + problem.buffer
    rounds = np.where(committed, 0, (loads - 1) // np.maximum(fleet, 1))
    wait = rounds * np.maximum(0, cycle - fleet * due)
    whole = loads * trip + priority * costs.site_wait * wait / 60
    whole += _volume_costs(problem, left, loads * pour, pay)
    whole[(rounds > 0) & (cycle > fleet * deadline)] = np.inf
    whole[:, ~committed & _overruns(orders, loads, pour)] = np.inf
    # The cost of a part is linear in its loads, so none or all but one is the cheapest.
    part = (loads - 1) * trip + unserved(left - (loads - 1) * size)
    may_stop = committed | np.array([order.allow_partial for order in orders])
    served = np.minimum(whole, np.where(may_stop, part, np.inf))
    possible = (fleet > 0) & (size > 0) & (out < NO_ROAD) & (back < NO_ROAD)
    cheapest = np.minimum(np.where(possible, served, np.inf), unserved(left))
    return np.where(left > 0, cheapest, 0.0)


def _volume_costs(problem: Problem, left: Amounts, counted: Amounts, pay: float) -> Amounts:
    """By order, what its plant charges, and the pay for pouring beyond the `counted` seconds."""
    found = np.zeros(len(left))
    for index, order in enumerate(problem.orders):
        if order.plant_costs and (plants := problem.suppliers[index]):
            found[index] = min(map(order.plant_cost, plants)) * left[index] / 1000
        if order.rate and order.unload_seconds is None:
            found[index] += pay * max(0, left[index] * 3600 / order.rate - counted[index]) / 60
    return found


def _best_case(problem: Problem, index: int, lead: int) -> _BestCase:
    """All zero if no truck can bring the order a load that is fresh enough."""
    order, left = problem.orders[index], outstanding(problem)[index]
    loads = first_loads(problem, index, left)
    pours = [load.pour_seconds for load in loads]
    if problem.is_fitted(index):
        pours += (load.pour_seconds for load in first_loads(problem, index, min(left, 1)))
    if not pours or lead + min(pours) > order.max_age:
        return _BestCase(0, 0, 0, 0, 0)
    return _BestCase(
        max(load.volume for load in loads),
        load_count(order, fleets(problem)[index].largest, left),
        min(pours),
        order.next_due(0, max(pours)),
        order.next_deadline(0, max(pours)),
    )


def _overruns(orders: tuple[Order, ...], loads: Amounts, pour: Amounts) -> NDArray[np.bool_]:
    """Whether the pours before the last already take an order past its `finish_by`."""
    window = np.array([o.finish_by - o.start if o.finish_by < NO_LIMIT else np.inf for o in orders])
    apart = np.maximum(pour + [o.min_gap for o in orders], [o.spacing for o in orders])
    return np.asarray((loads - 1) * apart > window)


def _locked_cost(problem: Problem) -> float:
    driven = waited = 0
    for lock in problem.locks:
        preparing = problem.plants[lock.trip.plant].prepare_seconds
        driven += max(0, lock.arrive - lock.load_end - preparing)
        if lock.return_to is not None and lock.return_at is not None:
            driven += lock.return_at - lock.wash_end
        waited += max(0, lock.trip.pour_start - lock.arrive - problem.orders[lock.trip.order].setup)
    return (problem.costs.travel * driven + problem.costs.truck_wait * waited) / 60
