"""Improves a plan that is too large for one model, a few neighbouring orders at a time."""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from solvers.checker import check
from solvers.engines.cp_sat.objective import unserved_cost
from solvers.engines.cp_sat.outline import Outline, TooLarge
from solvers.engines.cp_sat.scope import Entry, Scope, Stretch, plants_in_use, shift_of
from solvers.engines.cp_sat.solver import Listener, is_over, solve_outline
from solvers.plan import Trip
from solvers.problem import NO_ROAD, Problem, Window
from solvers.run import Run, Solution
from solvers.timeline import Delivery

FIRST_LOADS, FEWEST_LOADS, MOST_LOADS = 8, 3, 40
"""The size of a window. It grows when one is solved, and shrinks when one is not."""

NEAREST_PLANTS = 2
MOST_OTHER_TRUCKS = 150
"""How many trucks with no trip in a window are looked at for room."""

WINDOW_WORK = 0.1
"""CP-SAT's deterministic seconds for one window."""

MOST_CHOICES = 10_000


def improve_by_windows(run: Run, work: float) -> None:
    """Until the run stops, or `work` deterministic seconds have been handed out."""
    draw, loads = random.Random(run.seed), float(FIRST_LOADS)
    while work > 0 and not is_over(run):
        best, is_solved = run.incumbent.best, False
        window = Cutout(run.problem, best, _neighbours(run.problem, best, loads, draw))
        with suppress(TooLarge):
            outline = Outline(window.scope(draw), MOST_CHOICES)
            found: list[list[Trip]] = []
            is_solved = solve_outline(outline, run, Listener(found.append), WINDOW_WORK)
            if found:
                run.incumbent.offer(window.whole_plan(found[-1]))
        loads = min(max(loads * (1.1 if is_solved else 0.8), FEWEST_LOADS), MOST_LOADS)
        work -= WINDOW_WORK


def _neighbours(problem: Problem, best: Solution, loads: float, draw: random.Random) -> list[int]:
    """Orders close in time and place to one drawn at random, by choice an unserved one."""
    by_order = best.verdict.timeline.by_order
    unserved = [order for order, pours in enumerate(by_order) if not pours]
    pool = unserved if unserved and draw.random() < 0.8 else range(len(by_order))
    centre = draw.choice(pool)
    starts = np.array([order.start for order in problem.orders])
    drives = np.minimum(problem.roads.to_site, 7200)
    distance = abs(starts - starts[centre]) + 2 * abs(drives - drives[:, [centre]]).mean(axis=0)
    distance = (distance + 300) * np.array([draw.uniform(1, 3) for _ in starts])
    distance[centre] = 0
    largest = max(truck.capacity for truck in problem.trucks)
    chosen: list[int] = []
    for index in np.argsort(distance).tolist()[:MOST_LOADS]:
        order = problem.orders[index]
        size = len(by_order[index]) or -(-order.volume // min(largest, order.max_load))
        if size <= loads or not chosen:
            chosen.append(index)
            loads -= size
    return chosen


class Cutout:
    """Some orders set free, with every other trip held as it is."""

    def __init__(
        self, problem: Problem, best: Solution, orders: list[int], plants: int = NEAREST_PLANTS
    ) -> None:
        self._problem, self._best, self._orders, self._plants = problem, best, orders, plants
        self._local = {order: local for local, order in enumerate(orders)}
        self._held = [trip for trip in best.trips if trip.order not in self._local]
        self._stretches: list[Stretch] = []

    def scope(self, draw: random.Random) -> Scope:
        part = self._part()
        gaps = [gap for truck in self._trucks(part, draw) for gap in self._gaps(truck)]
        taken = [gap for gap in gaps if gap[1]]
        spare = _spare(part, [stretch for stretch, trips in gaps if not trips], len(taken), draw)
        self._stretches = [*(stretch for stretch, _ in taken), *spare]
        trips = tuple(
            trip._replace(order=self._local[trip.order], truck=index)
            for index, (_, freed) in enumerate(taken)
            for trip in freed
        )
        # The held trips alone cost this much more than an empty plan of the window does.
        outside = check(self._problem, self._held).cost
        outside -= float(sum(unserved_cost(part.costs, order) for order in part.orders))
        outside -= sum(stretch.entry.skip_cost for stretch in self._stretches)
        ceiling = max(0.0, self._best.cost - outside) + 1e-4
        return Scope(part, tuple(self._stretches), trips, ceiling, self._booked())

    def whole_plan(self, trips: list[Trip]) -> list[Trip]:
        return self._held + [
            trip._replace(order=self._orders[trip.order], truck=self._stretches[trip.truck].truck)
            for trip in trips
        ]

    def _part(self) -> Problem:
        """The window's orders, each from its nearest plants or those it has now."""
        orders = []
        for index in self._orders:
            present = (pour.trip.plant for pour in self._best.verdict.timeline.by_order[index])
            plants = frozenset((*self._problem.suppliers[index][: self._plants], *present))
            orders.append(replace(self._problem.orders[index], plants=plants))
        return replace(self._problem.with_orders(self._orders), orders=tuple(orders))

    def _trucks(self, part: Problem, draw: random.Random) -> list[int]:
        """Those with a freed trip, then those that call at the window's plants, then others."""
        plants, tours = set(plants_in_use(part)), self._best.verdict.timeline.by_truck
        busy = {trip.truck for trip in self._best.trips if trip.order in self._local}

        def remoteness(truck: int) -> float:
            calls = [part.trucks[truck].start, *(each.trip.plant for each in tours[truck])]
            return plants.isdisjoint(calls) + draw.random()

        others = sorted((truck for truck in range(len(tours)) if truck not in busy), key=remoteness)
        return sorted([*busy, *others[:MOST_OTHER_TRUCKS]])

    def _booked(self) -> dict[int, list[Window]]:
        booked = defaultdict(list)
        for delivery in self._best.verdict.timeline.deliveries:
            if delivery.trip.order not in self._local:
                trip = delivery.trip
                booked[trip.plant].append(Window(trip.load_start, delivery.load_end))
        return booked

    def _gaps(self, truck: int) -> Iterator[tuple[Stretch, list[Trip]]]:
        """The truck's stretches around its held trips, each with the freed trips that it has."""
        tour, shift = self._best.verdict.timeline.by_truck[truck], shift_of(self._problem, truck)
        held = [place for place, d in enumerate(tour) if d.trip.order not in self._local]
        for left, right in pairwise([-1, *held, len(tour)]):
            before = tour[left] if left >= 0 else None
            after = tour[right].trip if right < len(tour) else None
            stretch = _between(self._problem, shift, before, after)
            yield stretch, [delivery.trip for delivery in tour[left + 1 : right]]


def _between(
    problem: Problem, shift: Stretch, before: Delivery | None, after: Trip | None
) -> Stretch:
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


def _spare(part: Problem, idle: list[Stretch], taken: int, draw: random.Random) -> list[Stretch]:
    """A few idle stretches for each order, of those that could soonest bring it a load."""
    largest = max(truck.capacity for truck in part.trucks)
    chosen: dict[int, Stretch] = {}
    for index, order in enumerate(part.orders):
        ranked = []
        for plant in part.suppliers[index][:1]:
            drive = int(part.roads.to_site[plant, index])
            for number, stretch in enumerate(idle):
                entry, truck = stretch.entry, part.trucks[stretch.truck]
                pours = max(order.start, entry.arrival(plant) + drive)
                if order.admits(truck) and pours + drive + truck.unload_seconds < stretch.until:
                    effort = pours - order.start + entry.drives[plant] + 900 * draw.random()
                    ranked.append((effort + 20 * min(entry.use_cost, 60), number))
        loads = -(-order.volume // min(largest, order.max_load))
        wanted = 2 if taken >= loads else min(loads, 8) + 1
        fresh = [number for _, number in sorted(ranked) if number not in chosen]
        chosen |= {number: idle[number] for number in fresh[:wanted]}
    return list(chosen.values())
