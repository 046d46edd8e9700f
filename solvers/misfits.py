"""Why an order does not fit even on an otherwise empty day."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from solvers.checker.findings import amount, minutes, minutes_apart
from solvers.derived.fleets import fleets, trucks_for
from solvers.derived.loads import FullLoad, fewest_loads, largest_load
from solvers.derived.times import shortest_lead
from solvers.features import Takes
from solvers.obstacles import Reason, cut_off
from solvers.problem import NO_LIMIT, Problem

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now locked_trips change_cost promised_orders",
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
    culprits: dict[int, str] = {}
    for rule, lifted in _with_one_rule_lifted(problem):
        if left := [index for index in unclear if index not in culprits]:
            for index, most in zip(
                left, volumes_alone(lifted.with_orders(left), EFFORT), strict=True
            ):
                if most == problem.orders[index].volume:
                    culprits[index] = rule
    return reasons | {i: _cannot_fit(problem, i, volumes[i], culprits.get(i)) for i in unclear}


def _with_one_rule_lifted(problem: Problem) -> Iterator[tuple[str, Problem]]:
    """The passing causes come first, since they are what a dispatcher can do something about."""

    def without(items: str, **fields: Any) -> Problem:
        lifted = tuple(replace(item, **fields) for item in getattr(problem, items))
        return replace(problem, **{items: lifted})  # type: ignore[arg-type]

    rules: dict[str, Callable[[], Problem]] = {
        "the plants' downtime": lambda: without("plants", downtime=()),
        "the trucks' downtime": lambda: without("trucks", downtime=()),
        "the plants' hours": lambda: without("plants", opens=-NO_LIMIT, closes=NO_LIMIT),
        "the trucks' shifts": lambda: without(
            "trucks", available_from=-NO_LIMIT, available_until=NO_LIMIT
        ),
        "the time that has passed": lambda: replace(problem, now=-NO_LIMIT),
        "the trucks that are out of service": lambda: without("trucks", out_of_service=False),
    }
    for rule, lift in rules.items():
        day = lift()
        if (day.plants, day.trucks, day.now) != (problem.plants, problem.trucks, problem.now):
            yield rule, day


def _cannot_fit(problem: Problem, index: int, most: int, culprit: str | None) -> Reason:
    order = problem.orders[index]
    cause = None
    if not TAKES.declined(problem) and (load := largest_load(problem, index)):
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
        + (f" It would fit but for {culprit}." if culprit else ""),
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
    loads = fewest_loads(problem)[index]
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
    cycle += int(problem.roads.from_site[index, list(problem.suppliers[index])].min())
    needed = min(-(-cycle // max(1, interval)), fewest_loads(problem)[index])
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
