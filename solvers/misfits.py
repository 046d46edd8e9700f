"""Why an order does not fit even on an otherwise empty day."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from operator import attrgetter
from typing import Any

from solvers.checker.findings import amount, minutes, minutes_apart
from solvers.derived.fleets import fleets, trucks_for
from solvers.derived.free_flow import quickest_roads
from solvers.derived.freshness import fresh_volumes
from solvers.derived.loads import FullLoad, first_loads, largest_load
from solvers.derived.times import shortest_lead
from solvers.features import Takes
from solvers.obstacles import Reason, cut_off
from solvers.problem import NO_LIMIT, Problem, Traffic

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now locked_trips change_cost promised_orders "
    "work_rules truck_costs fitted_loads safety_margin prepare_time plant_costs pumps "
    "joined_pours tentative_loads withdrawn_orders traffic",
    relaxes=True,
)
"""For the causes that are told by adding up times. On another day the reason is less exact."""

EFFORT = 0.2
"""The share of the usual tries that each lifted rule gets."""


def misfits(problem: Problem) -> dict[int, Reason]:
    """A reason for each order that could not be served whole alone. The problem has no locks."""
    # Imported here, since a process that explains nothing need not load Numba.
    from solvers.kernels.timetable.alone import volumes_alone

    volumes = dict(enumerate(volumes_alone(problem)))
    short = [index for index, most in volumes.items() if most < problem.orders[index].volume]
    reasons = {index: reason for index in short if (reason := cut_off(problem, index))}
    unclear = [index for index in short if index not in reasons]
    culprits = rules_in_the_way(problem, unclear)
    return reasons | {i: _cannot_fit(problem, i, volumes[i], culprits.get(i)) for i in unclear}


def rules_in_the_way(problem: Problem, indices: list[int]) -> dict[int, str]:
    """For each of these orders that would fit alone but for one rule, a sentence that names it."""
    culprits: dict[int, str] = {}
    for rule, lifted in _with_one_rule_lifted(problem):
        if left := [index for index in indices if index not in culprits]:
            culprits |= dict.fromkeys(_fitting(lifted, left), f"It would fit but for {rule}.")
    return culprits


def _fitting(problem: Problem, indices: list[int]) -> list[int]:
    from solvers.kernels.timetable.alone import volumes_alone

    volumes = zip(indices, volumes_alone(problem.with_orders(indices), EFFORT), strict=True)
    return [index for index, most in volumes if most == problem.orders[index].volume]


def _with_one_rule_lifted(problem: Problem) -> Iterator[tuple[str, Problem]]:
    """The passing causes come first, since they are what a dispatcher can do something about."""

    def without(items: str, **fields: Any) -> Problem:
        lifted = tuple(replace(item, **fields) for item in getattr(problem, items))
        return replace(problem, **{items: lifted})  # type: ignore[arg-type]

    def without_work_rule(**fields: int) -> Problem:
        trucks = (
            replace(truck, work_rules=truck.work_rules and replace(truck.work_rules, **fields))
            for truck in problem.trucks
        )
        return replace(problem, trucks=tuple(trucks))

    any_hours = {"available_from": -NO_LIMIT, "available_until": NO_LIMIT}
    rules: dict[str, Callable[[], Problem]] = {
        "the plants' downtime": lambda: without("plants", downtime=()),
        "the trucks' downtime": lambda: without("trucks", downtime=()),
        "the pumps' downtime": lambda: without("pumps", downtime=()),
        "the traffic": lambda: replace(problem, traffic=Traffic()),
        "the drivers' breaks (break_after_minutes)": lambda: without_work_rule(
            break_seconds=0, break_after=NO_LIMIT
        ),
        "the longest shift (max_shift_minutes)": lambda: without_work_rule(max_shift=NO_LIMIT),
        "the drivers' start_minutes and end_minutes": lambda: without_work_rule(
            start_seconds=0, end_seconds=0
        ),
        "the drivers' work_rules": lambda: without("trucks", work_rules=None),
        "min_load": lambda: replace(
            problem, min_load=0, fitted=problem.fitted or problem.min_load > 0
        ),
        "the plants' hours": lambda: without("plants", opens=-NO_LIMIT, closes=NO_LIMIT),
        "the trucks' shifts": lambda: without("trucks", **any_hours),
        "the pumps' hours": lambda: without("pumps", **any_hours),
        "the time that has passed": lambda: replace(problem, now=-NO_LIMIT),
        "the trucks that are out of service": lambda: without("trucks", out_of_service=False),
        "the plants' prepare_minutes": lambda: without("plants", prepare_seconds=0),
        "its need of a pump": lambda: without("orders", pump_reach=0, pump=None),
    }
    stated = attrgetter("plants", "trucks", "pumps", "orders", "now", "min_load", "traffic")
    for rule, lift in rules.items():
        if stated(day := lift()) != stated(problem):
            yield rule, day


def _cannot_fit(problem: Problem, index: int, most: int, culprit: str | None) -> Reason:
    order = problem.orders[index]
    cause = None
    load = largest_load(problem, index)
    if load and problem.is_fitted(index):
        fresh = min(load.volume, max(fresh_volumes(problem)[index].by_plant, default=0))
        load = max(first_loads(problem, index, fresh)) if fresh else None
    if load and not TAKES.declined(problem):
        cause = _out_of_time(problem, index, load)
        if not cause and most > 0:
            cause = _out_of_pace(problem, index, load)
    if not cause and not culprit:
        cause = "the plants' hours, the trucks' shifts and its own time limits leave no room"
    found = f"At most {amount(most)}" if most else "None"
    return Reason(
        "cannot_fit_alone",
        f"Order {order.id} does not fit even on an empty day{f': {cause}' if cause else ''}. "
        f"{found} of {amount(order.volume)} could be poured in one run."
        + (f" {culprit}" if culprit else ""),
    )


def _out_of_time(problem: Problem, index: int, load: FullLoad) -> str | None:
    order, trucks = problem.orders[index], trucks_for(problem, index)
    volume, pouring = load
    opening = min(problem.plants[plant].opens for plant in problem.suppliers[index])
    first_load = max(problem.now, opening, min(truck.available_from for truck in trucks))
    first_pour = max(order.start, first_load + shortest_lead(problem, index, volume))
    if first_pour > order.latest_start:
        late = minutes(first_pour - order.latest_start)
        return f"its first load would be ready {late} after its latest start"
    loads = -(-order.volume // volume)
    last = order.volume - (loads - 1) * volume
    last_pour = min(order.pour_time(last, truck) for truck in fleets(problem)[index].sizes)
    needed = (loads - 1) * order.next_due(0, pouring) + last_pour
    if first_pour + needed > order.finish_by:
        takes, left = minutes_apart(needed, max(0, order.finish_by - first_pour))
        return f"pouring it takes {takes}, and there are {left} until it must be finished"
    return None


def _out_of_pace(problem: Problem, index: int, load: FullLoad) -> str | None:
    order, trucks = problem.orders[index], trucks_for(problem, index)
    volume, pouring = load
    interval = order.next_deadline(0, pouring)
    if interval < order.next_due(0, pouring):
        return "its largest gap ends before the next load is due"
    cycle = shortest_lead(problem, index, volume) + pouring + order.wash + problem.buffer
    cycle += int(quickest_roads(problem).from_site[index, list(problem.suppliers[index])].min())
    needed = min(-(-cycle // max(1, interval)), -(-order.volume // volume))
    if needed > len(trucks) and cycle < NO_LIMIT:
        return (
            f"a round trip takes {minutes(cycle)} and a pour must begin every {minutes(interval)}, "
            f"which takes {needed} trucks, and it can have {len(trucks)}"
        )
    plants = [problem.plants[plant] for plant in problem.suppliers[index]]
    loading = min(plant.load_time(volume) for plant in plants)
    if loading > interval * sum(plant.bays for plant in plants):
        takes, every = minutes_apart(loading, interval)
        return f"a loading takes {takes} and a pour must begin every {every}"
    return None
