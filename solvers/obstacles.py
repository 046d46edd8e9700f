"""What rules an order out, as far as can be told without an engine."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

from solvers.checker.findings import amount, minutes, minutes_apart
from solvers.derived.fleets import fleets, trucks_for
from solvers.derived.loads import first_loads, outstanding, plus_outstanding
from solvers.derived.times import lead_time, least_drive, origin
from solvers.features import Takes
from solvers.problem import NO_LIMIT, NO_ROAD, Problem
from solvers.pump_tours import held_pumps, suits
from solvers.timeline import Timeline

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now locked_trips change_cost promised_orders "
    "work_rules truck_costs fitted_loads safety_margin prepare_time plant_costs pumps "
    "joined_pours tentative_loads withdrawn_orders traffic",
    relaxes=True,
)
"""For what is proved by adding up times. An order that they rule out stays so under more rules."""


@dataclass(frozen=True, slots=True)
class Reason:
    code: str
    message: str


def nothing_to_decide(problem: Problem) -> bool:
    """Whether no order can take another load, so that the locked trips are the only plan."""
    return not TAKES.declined(problem) and all(
        _is_closed(problem, index) for index in range(len(problem.orders))
    )


def _is_closed(problem: Problem, index: int) -> bool:
    order = problem.orders[index]
    if index in problem.begun or order.withdrawn:
        return outstanding(problem)[index] == plus_outstanding(problem)[index] == 0
    is_past = min(order.latest_start, order.finish_by) < problem.now
    return (is_past and index not in problem.committed) or bool(obstacle(problem, index))


def obstacle(problem: Problem, index: int) -> Reason | None:
    """What rules the order out at any hour, if anything does."""
    order = problem.orders[index]
    allowed = [plant for plant in range(len(problem.plants)) if problem.may_supply(plant, index)]
    if not allowed:
        where = "No plant" if order.plants is None else "None of its plants"
        return Reason("no_plant_for_mix", f"{where} batches mix {order.mix} for order {order.id}.")
    if not fleets(problem)[index].sizes:
        needs = sorted(order.requires)
        if order.max_truck_capacity < NO_LIMIT:
            needs.append(f"a capacity of at most {amount(order.max_truck_capacity)}")
        wanted = f"with {' and '.join(needs)}" if needs else "that is in service"
        idle = (
            replace(truck, out_of_service=False) for truck in problem.trucks if truck.out_of_service
        )
        if needs and any(map(order.admits, idle)):
            wanted += " that is in service"
        return Reason(
            "no_suitable_truck", f"Order {order.id} needs a truck {wanted}, and there is none."
        )
    if not problem.suppliers[index]:
        names = _names(problem, allowed)
        return Reason("no_road", f"No road leads to order {order.id} from its plants ({names}).")
    if problem.roads.from_site[index].min() >= NO_ROAD:
        return Reason("no_road", f"No road leads back from order {order.id} to a plant or yard.")
    return _lacks_pump(problem, index) or (
        None if TAKES.declined(problem) else _too_far(problem, index)
    )


def follows_unserved(problem: Problem, index: int, timeline: Timeline) -> Reason | None:
    """Whether this plan leaves the order that it goes after short."""
    order = problem.orders[index]
    if order.after is None or index in problem.begun:
        return None
    leader = problem.orders[order.after]
    if sum(pour.trip.volume for pour in timeline.by_order[order.after]) >= leader.volume:
        return None
    state = "on hold or cancelled" if leader.withdrawn else "not served whole"
    return Reason(
        "follows_unserved", f"Order {order.id} goes after order {leader.id}, which is {state}."
    )


def _lacks_pump(problem: Problem, index: int) -> Reason | None:
    if index not in problem.pumped or index in problem.begun:
        return None
    first, order = problem.pumped[index], problem.by_itself(index)
    held = held_pumps(problem).get(first)
    if held is not None:
        if suits(problem.orders[index], held, problem.pumps[held]):
            return None
        cause = f"and its pour has begun with pump {problem.pumps[held].id}"
    else:
        fitting = [pump for n, pump in enumerate(problem.pumps) if suits(order, n, pump)]
        if not all(pump.out_of_service for pump in fitting):
            return None
        longest = max((pump.reach for pump in problem.pumps), default=0)
        cause = "and the day has no pump"
        if fitting:
            cause = f"and {'that' if order.pump is not None else 'each such'} one is out of service"
        elif problem.pumps:
            cause = f"and the longest reaches {amount(longest)} m"
    wanted = f"a pump that reaches {amount(order.pump_reach)} m"
    if order.pump is not None:
        wanted = f"pump {problem.pumps[order.pump].id}"
    return Reason("no_suitable_pump", f"Order {order.id} needs {wanted}, {cause}.")


def cut_off(problem: Problem, index: int) -> Reason | None:
    """Whether no truck has roads from its start, by way of this order alone, to its end.

    It is no obstacle, since another order's delivery may bring a truck to where it has them.
    """
    order, roads = problem.orders[index], problem.roads
    plants = list(problem.suppliers[index])
    ways = {(origin(problem, truck).depot, truck.home) for truck in trucks_for(problem, index)}
    reaching = {
        (start, home): reached
        for start, home in ways
        if (reached := [p for p in plants if start is None or roads.between[start, p] < NO_ROAD])
    }
    if not reaching:
        starts = _names(problem, {start for start, _ in ways if start is not None})
        where = f"where its trucks start ({starts}) to its plants ({_names(problem, plants)})"
        return Reason("no_road", f"Order {order.id} cannot be loaded: no road leads from {where}.")
    ends = {end for (_, home), at in reaching.items() for end in (at if home is None else [home])}
    if roads.from_site[index, list(ends)].min() >= NO_ROAD:
        where = f"where its trucks end their day ({_names(problem, ends)})"
        return Reason("no_road", f"No road leads back from order {order.id} to {where}.")
    return None


def _names(problem: Problem, depots: Iterable[int]) -> str:
    return ", ".join(map(problem.depot_id, sorted(depots)[:10]))


def _too_far(problem: Problem, index: int) -> Reason | None:
    order, fitted = problem.orders[index], problem.is_fitted(index)
    smallest = max(1, problem.least_load(index))
    age, plant, pouring = _youngest(problem, index, smallest if fitted else None)
    if age <= order.max_age:
        return None
    old, limit = minutes_apart(age, order.max_age)
    preparing = problem.plants[plant].prepare_seconds
    load = (
        f"even a load of {amount(smallest)}, the min_load," if fitted and smallest > 1 else "a load"
    )
    return Reason(
        "too_far_for_age",
        f"Order {order.id} is {minutes(least_drive(problem, plant, index))} from plant "
        f"{problem.plants[plant].id}"
        + (f", which prepares a load for {minutes(preparing)}," if preparing else "")
        + f" and a pour takes {minutes(pouring)}: {load} would be {old} "
        f"old when its pour ends, and the limit is {limit}.",
    )


def _youngest(problem: Problem, index: int, volume: int | None) -> tuple[int, int, int]:
    """The least age of a first load, full or of that volume, with its plant and pouring time."""
    return min(
        (lead_time(problem, plant, index, size) + pour, plant, pour)
        for size, pour in set(first_loads(problem, index, volume))
        for plant in problem.suppliers[index]
    )
