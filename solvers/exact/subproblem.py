"""The subproblem of a large neighbourhood search: a few orders are freed, and the rest fixed.

The gaps between a truck's fixed trips become free periods, which a model uses as it would trucks.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from solvers.checker import check
from solvers.derived.loads import order_sizes
from solvers.exact import NAME, TAKES
from solvers.exact.objective import unserved_cost
from solvers.exact.scope import Entry, FreePeriod, Scope, plants_in_use, shift_of
from solvers.plan import Trip
from solvers.problem import NO_ROAD, Problem, Window
from solvers.run import Solution
from solvers.timeline import Delivery

NEAREST_PLANTS = 2
"""The plants that a freed order may move to. Each one more multiplies the model's choices."""

MOST_OTHER_TRUCKS = 150
"""Trucks with no freed trip that are searched for gaps, so that a large fleet is no slower."""

FEW_SPARES, MOST_SPARES = 2, 9
"""Idle periods added for an order: few if enough are freed, else one a load and one more."""

NOISE_SECONDS = 900
"""Random noise in the ranking of idle periods, so that a second try offers other trucks."""

SECONDS_PER_USE_COST, MOST_USE_COST = 20, 60
"""An unused truck ranks up to 20 minutes behind: enough to prefer one in use, not to bar it."""


class Subproblem:
    """Some orders set free, with every other trip of the best plan fixed."""

    def __init__(
        self, problem: Problem, best: Solution, orders: list[int], plants: int = NEAREST_PLANTS
    ) -> None:
        """Raises `Declined` if the models do not take the day."""
        TAKES.require(problem, NAME)
        self._problem, self._best, self._orders, self._plants = problem, best, orders, plants
        self._local = {order: local for local, order in enumerate(orders)}
        self._fixed = [trip for trip in best.trips if trip.order not in self._local]
        self._periods: list[FreePeriod] = []

    def scope(self, rng: random.Random) -> Scope:
        part = self._part()
        gaps = [gap for truck in self._trucks(part, rng) for gap in self._gaps(truck)]
        taken = [gap for gap in gaps if gap[1]]
        spare = _spare(part, [period for period, trips in gaps if not trips], len(taken), rng)
        self._periods = [*(period for period, _ in taken), *spare]
        trips = tuple(
            trip._replace(order=self._local[trip.order], truck=index)
            for index, (_, freed) in enumerate(taken)
            for trip in freed
        )
        # The fixed trips alone cost this much more than an empty plan of the subproblem does.
        outside = check(self._problem, self._fixed).cost
        outside -= float(sum(unserved_cost(part.costs, order) for order in part.orders))
        outside -= sum(period.entry.skip_cost for period in self._periods)
        # The margin keeps rounding in that difference from cutting off the starting plan.
        cutoff = max(0.0, self._best.cost - outside) + 1e-4
        return Scope(part, tuple(self._periods), trips, cutoff, self._booked())

    def whole_plan(self, trips: list[Trip]) -> list[Trip]:
        """The fixed trips and a solution of the last `scope`, in the day's own indices."""
        return self._fixed + [
            trip._replace(order=self._orders[trip.order], truck=self._periods[trip.truck].truck)
            for trip in trips
        ]

    def _part(self) -> Problem:
        """The freed orders, each from its nearest plants or those it has now."""
        orders = []
        for index in self._orders:
            present = (pour.trip.plant for pour in self._best.verdict.timeline.by_order[index])
            plants = frozenset((*self._problem.suppliers[index][: self._plants], *present))
            orders.append(replace(self._problem.orders[index], plants=plants))
        return replace(self._problem.with_orders(self._orders), orders=tuple(orders))

    def _trucks(self, part: Problem, rng: random.Random) -> list[int]:
        """Those with a freed trip, then those that call at the plants in use, then others."""
        plants, tours = set(plants_in_use(part)), self._best.verdict.timeline.by_truck
        busy = {trip.truck for trip in self._best.trips if trip.order in self._local}

        def remoteness(truck: int) -> float:
            calls = [part.trucks[truck].start, *(each.trip.plant for each in tours[truck])]
            return plants.isdisjoint(calls) + rng.random()

        others = sorted((truck for truck in range(len(tours)) if truck not in busy), key=remoteness)
        return sorted([*busy, *others[:MOST_OTHER_TRUCKS]])

    def _booked(self) -> dict[int, list[Window]]:
        booked = defaultdict(list)
        for delivery in self._best.verdict.timeline.deliveries:
            if delivery.trip.order not in self._local:
                trip = delivery.trip
                booked[trip.plant].append(Window(trip.load_start, delivery.load_end))
        return booked

    def _gaps(self, truck: int) -> Iterator[tuple[FreePeriod, list[Trip]]]:
        """The truck's periods around its fixed trips, each with the freed trips that it has."""
        tour, shift = self._best.verdict.timeline.by_truck[truck], shift_of(self._problem, truck)
        fixed = [position for position, d in enumerate(tour) if d.trip.order not in self._local]
        for left, right in pairwise([-1, *fixed, len(tour)]):
            before = tour[left] if left >= 0 else None
            after = tour[right].trip if right < len(tour) else None
            period = _between(self._problem, shift, before, after)
            yield period, [delivery.trip for delivery in tour[left + 1 : right]]


def _between(
    problem: Problem, shift: FreePeriod, before: Delivery | None, after: Trip | None
) -> FreePeriod:
    """The part of a shift between two fixed trips. None stands for an end of the shift."""
    if after:
        shift = replace(shift, home=after.plant, until=after.load_start - problem.buffer)
    if before is None:
        if after is None:
            return shift
        free_from, drives, waits = shift.entry.free_from, shift.entry.drives, shift.entry.waits
        direct = drives[after.plant]
        is_in_time = direct < NO_ROAD and shift.entry.arrival(after.plant) <= after.load_start
    else:
        roads = problem.roads.from_site[before.trip.order].tolist()
        downtime, left = problem.trucks[shift.truck].downtime, before.wash_end
        longest = min(
            (w.start - left for w in downtime if w.end > before.trip.load_start), default=NO_ROAD
        )
        free_from, waits = left + problem.buffer, ()
        drives = tuple(d if d <= longest else NO_ROAD for d in roads[: len(problem.plants)])
        direct = roads[before.trip.plant if shift.home is None else shift.home]
        is_in_time = direct < NO_ROAD and direct <= min(longest, shift.until - left)
    skip_cost = problem.costs.travel * direct / 60 if direct < NO_ROAD else 0.0
    return replace(shift, entry=Entry(free_from, drives, 0.0, skip_cost, not is_in_time, waits))


def _spare(
    part: Problem, idle: list[FreePeriod], taken: int, rng: random.Random
) -> list[FreePeriod]:
    """A few idle periods for each order, of those that could soonest bring it a load."""
    chosen: dict[int, FreePeriod] = {}
    for index, order in enumerate(part.orders):
        ranked = []
        for plant in part.suppliers[index][:1]:
            drive = int(part.roads.to_site[plant, index])
            for number, period in enumerate(idle):
                entry, truck = period.entry, part.trucks[period.truck]
                pours = max(order.start, entry.arrival(plant) + drive)
                if order.admits(truck) and pours + drive + truck.unload_seconds < period.until:
                    noise = rng.random()
                    effort = pours - order.start + entry.drives[plant] + NOISE_SECONDS * noise
                    effort += SECONDS_PER_USE_COST * min(entry.use_cost, MOST_USE_COST)
                    ranked.append((effort, number))
        loads = order_sizes(part)[index]
        wanted = FEW_SPARES if taken >= loads else min(loads + 1, MOST_SPARES)
        fresh = [number for _, number in sorted(ranked) if number not in chosen]
        chosen |= {number: idle[number] for number in fresh[:wanted]}
    return list(chosen.values())
