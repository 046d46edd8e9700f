"""Why an order was not served."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.checker import Verdict
from solvers.checker.findings import amount, minutes
from solvers.obstacles import Reason, obstacle
from solvers.problem import NO_LIMIT, Order, Problem, Truck

__all__ = ["Explainer", "Reason", "obstacle"]


class Explainer:
    """Gives reasons for one problem's plans, and remembers what it learns of each order."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._impossible: dict[int, Reason | None] = {}

    def reasons(self, verdict: Verdict) -> dict[int, Reason]:
        """A reason for each order, by index, that the plan does not serve whole."""
        problem = self._problem
        short = [
            index
            for index, pours in enumerate(verdict.timeline.by_order)
            if sum(pour.trip.volume for pour in pours) < problem.orders[index].volume
        ]
        self._examine([index for index in short if index not in self._impossible])
        crowd = _Crowd(problem, verdict)
        return {index: self._impossible[index] or crowd.reason(index) for index in short}

    def _examine(self, indices: list[int]) -> None:
        self._impossible |= {index: obstacle(self._problem, index) for index in indices}
        if unclear := [index for index in indices if self._impossible[index] is None]:
            # Imported here, since a process that explains nothing need not load Numba.
            from solvers.engines.search.alone import volumes_alone

            alone = _on_an_empty_day(self._problem, unclear)
            for position, volume in enumerate(volumes_alone(alone)):
                if volume < alone.orders[position].volume:
                    self._impossible[unclear[position]] = _cannot_fit(alone, position, volume)


def _on_an_empty_day(problem: Problem, indices: list[int]) -> Problem:
    """Of an order that has begun, only the rest counts, and it may come at any time."""
    alone = problem.with_orders(indices)
    orders = dict(zip(indices, alone.orders, strict=True))
    for lock in problem.locks:
        if order := orders.get(lock.trip.order):
            orders[lock.trip.order] = replace(
                order,
                volume=order.volume - lock.trip.volume,
                latest_start=NO_LIMIT,
                finish_by=NO_LIMIT,
                max_gap=7 * 24 * 3600,
            )
    return replace(alone, orders=tuple(orders.values()))


def _cannot_fit(problem: Problem, index: int, most: int) -> Reason:
    order = problem.orders[index]
    trucks = [truck for truck in problem.trucks if order.admits(truck)]
    cause = (
        _out_of_time(problem, index, trucks)
        or (most > 0 and _out_of_pace(problem, index, trucks))
        or "the plants' hours, the trucks' shifts and its own time limits leave no room"
    )
    found = f"At most {amount(most)}" if most else "None"
    return Reason(
        "cannot_fit_alone",
        f"Order {order.id} does not fit even on an empty day: {cause}. "
        f"{found} of {amount(order.volume)} could be poured in one run.",
    )


def _full_load(order: Order, trucks: list[Truck]) -> tuple[int, int]:
    """The largest load, and the time that it takes to pour."""
    truck = max(trucks, key=lambda truck: (truck.capacity, -truck.unload_seconds))
    volume = order.load_size(truck, order.volume)
    return volume, order.pour_time(volume, truck)


def _lead(problem: Problem, index: int, volume: int) -> int:
    """The least time from the start of a loading to the start of its pour."""
    return problem.orders[index].setup + min(
        problem.plants[plant].load_time(volume) + int(problem.roads.to_site[plant, index])
        for plant in problem.suppliers[index]
    )


def _out_of_time(problem: Problem, index: int, trucks: list[Truck]) -> str | None:
    order = problem.orders[index]
    volume, pouring = _full_load(order, trucks)
    opening = min(problem.plants[plant].opens for plant in problem.suppliers[index])
    first_load = max(problem.now, opening, min(truck.available_from for truck in trucks))
    first_pour = max(order.start, first_load + _lead(problem, index, volume))
    if first_pour > order.latest_start:
        late = minutes(first_pour - order.latest_start)
        return f"its first load would be ready {late} after its latest start"
    loads = -(-order.volume // volume)
    last = order.volume - (loads - 1) * volume
    needed = (loads - 1) * order.next_due(0, pouring) + min(
        order.pour_time(last, t) for t in trucks
    )
    if first_pour + needed > order.finish_by:
        left = minutes(max(0, order.finish_by - first_pour))
        return f"pouring it takes {minutes(needed)}, and there are {left} until it must be finished"
    return None


def _out_of_pace(problem: Problem, index: int, trucks: list[Truck]) -> str | None:
    order = problem.orders[index]
    volume, pouring = _full_load(order, trucks)
    interval = order.next_deadline(0, pouring)
    if interval < order.next_due(0, pouring):
        return "its largest gap ends before the next load is due"
    cycle = _lead(problem, index, volume) + pouring + order.wash + problem.buffer
    cycle += int(problem.roads.from_site[index, list(problem.suppliers[index])].min())
    needed = min(-(-cycle // max(1, interval)), -(-order.volume // volume))
    if needed > len(trucks) and cycle < NO_LIMIT:
        return (
            f"a round trip takes {minutes(cycle)} and a pour must begin every {minutes(interval)}, "
            f"which takes {needed} trucks, and it can have {len(trucks)}"
        )
    plants = [problem.plants[plant] for plant in problem.suppliers[index]]
    loading = min(plant.load_time(volume) for plant in plants)
    if loading > interval * sum(plant.bays for plant in plants):
        return f"a loading takes {minutes(loading)} and a pour must begin every {minutes(interval)}"
    return None


class _Crowd:
    """What the plan's trucks are doing when an order wants them."""

    def __init__(self, problem: Problem, verdict: Verdict) -> None:
        self._problem = problem
        trips = [
            (d.trip.truck, d.trip.load_start, d.return_at) for d in verdict.timeline.deliveries
        ]
        self._truck, self._leaves, self._returns = np.array(trips, int).reshape(-1, 3).T

    def reason(self, index: int) -> Reason:
        problem, order = self._problem, self._problem.orders[index]
        suits = np.array([order.admits(truck) for truck in problem.trucks])
        volume, pouring = _full_load(order, [problem.trucks[t] for t in np.flatnonzero(suits)])
        loading = max(problem.now, order.start - _lead(problem, index, volume))
        poured = max(order.start, loading) + order.next_due(0, pouring) * -(-order.volume // volume)
        away = suits[self._truck] & (self._leaves < poured) & (self._returns > loading)
        busy = len(np.unique(self._truck[away]))
        return Reason(
            "crowded_out",
            f"Order {order.id} could be served alone, but no cheaper plan was found that holds all "
            f"{amount(order.volume)} of it. When it is wanted, the plan has trips for {busy} of "
            f"the trucks that it can have ({suits.sum()}).",
        )
