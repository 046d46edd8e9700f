"""Lists the plans, and drops those that are sure to be dearer than the best so far."""

import math
from itertools import chain, product
from typing import NamedTuple

from solvers.checker import check
from solvers.cost import baseline_by_order, firm_weight
from solvers.plan import PumpJob, Trip
from tests.exhaustive.drivers import Shift, least_pay
from tests.exhaustive.pumps import Pumping, pumpings
from tests.exhaustive.rules import Load, Routes, at, clashes, in_turn, site_rules
from tests.exhaustive.times import (
    cheapest_times,
    cost_of_times,
    earliest_times,
    site_wait_cost,
    thin_margins,
)

GRID = 4000
"""A fitted load is full, or a multiple of this."""


class Optimum(NamedTuple):
    cost: float
    trips: tuple[Trip, ...]
    pump_jobs: tuple[PumpJob, ...]
    score: float
    """What ranks it: its cost, what firm orders lack many times over, and plus volume left out."""


class _Choice(NamedTuple):
    """All of a plan but its times."""

    loads: list[Load]
    away: dict[Load, int]
    shifts: list[Shift]
    pumping: Pumping
    due_at_start: set[Load]


def optimum(problem, fits_begun=False):
    """The best plan that finishes every begun order in time, or None if none does.

    On a day of full loads a begun order's are full too, unless `fits_begun`. Locked trips must take
    their usual times until they leave the site, and a day under way may have no work rules, pumps,
    joined pours or `min_load`. Beyond about six loads it can take too long.
    """
    search = _Search(problem, fits_begun)
    search.extend(0, [], [[] for _ in problem.trucks], 0.0)
    return search.best if math.isfinite(search.best.score) else None


def _leaders_first(orders):
    follower = {order.after: index for index, order in enumerate(orders)}
    for index, order in enumerate(orders):
        while order.after is None and index is not None:
            yield index
            index = follower.get(index)


class _Search:
    def __init__(self, problem, fits_begun):
        self.problem, self.costs, self.fits_begun = problem, problem.costs, fits_begun
        self.sequence, self.firm_weight = list(_leaders_first(problem.orders)), firm_weight(problem)
        empty = check(problem, ())
        self.best = Optimum(empty.cost, (), (), math.inf if problem.locks else empty.rank[2])
        self.locked = [Load(problem, *lock.trip[:4], lock) for lock in problem.locks]

    @property
    def ceiling(self):
        return self.best.score * (1 - 1e-15) - 1e-6

    def extend(self, position, loads, tours, lost):
        """Try every way to go on with that order of the sequence, and with those after it."""
        problem = self.problem
        sure = lost + self.running_cost(loads, tours)
        if not self.is_promising(loads, site_rules(loads, tours), sure):
            return
        if position == len(self.sequence):
            self.route(loads, tours, sure)
            return
        index = self.sequence[position]
        order = problem.orders[index]
        own = [load for load in loads if load.indices[0] == index]
        locked = [load for load in self.locked if load.indices[0] == index and load not in own]
        remaining = order.volume - sum(load.volume for load in own + locked)
        free = self.free_loads(index, own + locked, remaining) if self.is_open(order, loads) else []
        for load in locked + free:
            tour = tours[load.indices[1]]
            for place in range(len(tour), -1, -1):
                tour.insert(place, load)
                self.extend(position, [*loads, load], tours, lost)
                del tour[place]
        may_fall_short = index not in problem.committed and (order.allow_partial or not own)
        if not locked and (remaining <= 0 or may_fall_short or order.withdrawn):
            self.extend(position + 1, loads, tours, lost + self.loss(order, remaining))

    def running_cost(self, loads, tours):
        """What these loads cost at any times, and whatever is added to them."""
        costs, total = self.costs, 0.0
        for tour in filter(None, tours):
            total += costs.truck if tour[0].truck.cost is None else tour[0].truck.cost
            total += costs.paid_time * least_pay(tour) / 60
        for load in loads:
            total += dict(load.order.plant_costs).get(load.indices[2], 0) * load.volume / 1000
        return total + costs.travel * sum(load.drive for load in loads) / 60

    def loss(self, order, remaining):
        """`remaining` is below 0 once plus volume is pencilled in."""
        if order.withdrawn:
            return 0.0
        costs, missing = self.costs, max(0, remaining)
        lost = costs.unserved_volume * missing / 1000 + costs.unserved_order * (missing > 0)
        plus = costs.unserved_volume * (order.plus_volume + min(0, remaining)) / 1000
        return order.priority * (lost * (1 if order.will_call else self.firm_weight) + plus)

    def is_open(self, order, loads):
        """Whether it may get loads: it is wanted, and any order that it follows is served whole."""
        if order.withdrawn or order.after is None:
            return not order.withdrawn
        before = sum(load.volume for load in loads if load.indices[0] == order.after)
        return before >= self.problem.orders[order.after].volume

    def free_loads(self, index, own, remaining):
        order = self.problem.orders[index]
        plants = self.problem.suppliers[index]
        if own and order.single_plant:
            plants = [own[0].indices[2]]
        is_plus = remaining <= 0
        left = remaining + order.plus_volume * is_plus
        return [
            Load(self.problem, index, number, plant, volume, plus=is_plus)
            for number, truck in enumerate(self.problem.trucks)
            for plant in plants
            if left > 0 and order.admits(truck)
            for volume in self.sizes(index, order.load_size(truck, left))
        ]

    def sizes(self, index, full):
        problem = self.problem
        fitted = problem.fitted or problem.min_load or (self.fits_begun and index in problem.begun)
        sizes = [full, *reversed(range(GRID, full, GRID) if fitted else ())]
        least = problem.min_load if problem.orders[index].volume >= problem.min_load else 0
        return [size for size in sizes if size >= least]

    def route(self, loads, tours, sure):
        """Add the empty drives, shifts, pumps and changes, now that each truck's day is known."""
        problem, costs, routes = self.problem, self.costs, Routes(self.problem, tours)
        if not routes.has_roads:
            return
        changes, keepable = self.changes(loads)
        sure += costs.travel * routes.driven / 60 + costs.change * changes
        shifts = [Shift(problem, t, routes) for t in tours if t and t[0].truck.work_rules]
        rules = site_rules(loads, tours) + routes.rules + [r for s in shifts for r in s.rules]
        for pumping, (due_at_start, due) in product(pumpings(problem, loads), _dues(loads)):
            choice = _Choice(loads, routes.away, shifts, pumping, due_at_start)
            driving = costs.travel * pumping.driven / 60
            self.keep_or_move(keepable, choice, rules + pumping.rules + due, sure + driving)

    def changes(self, loads):
        """How many are sure, and for each pour that could keep its time, the rules for that."""
        changes, keepable = 0, []
        for index, earlier in enumerate(baseline_by_order(self.problem)):
            own = [load for load in loads if load.indices[0] == index]
            changes += max(0, len(earlier) - len(own))
            for trip, load in zip(earlier, own, strict=False):
                if self.costs.change and not load.lock:
                    changes += (trip.truck != load.indices[1]) + (trip.plant != load.indices[2])
                    if trip.plant == load.indices[2]:
                        keepable.append(at(load.pour_start, trip.pour_start))
        return changes, keepable

    def keep_or_move(self, keepable, choice, rules, sure):
        """Keeping comes first, so no best plan pays for a move that it does not make."""
        if not keepable:
            self.settle(choice, rules, sure)
        elif self.is_promising(choice.loads, rules, sure):
            self.keep_or_move(keepable[1:], choice, rules + keepable[0], sure)
            self.keep_or_move(keepable[1:], choice, rules, sure + self.costs.change)

    def settle(self, choice, rules, sure):
        loads, away, shifts, pumping, due_at_start = choice
        if not self.is_promising(loads, rules, sure):
            return
        excesses = [*thin_margins(self.problem, loads), *(e for s in shifts for e in s.excesses)]
        times = cheapest_times(self.costs, loads, rules, excesses, due_at_start)
        score = sure + cost_of_times(self.costs, loads, times, excesses, due_at_start)
        if score >= self.ceiling:
            return
        others = (part.clashes(times) for part in (*shifts, *pumping.spans))
        ways_out = next(chain(clashes(loads, times, away), *others), None)
        for rule in ways_out or ():
            self.settle(choice, [*rules, rule], sure)
        if ways_out is None:
            trips = tuple(
                Trip(*load.indices, load.volume, times[load.load_start], times[load.pour_start])
                for load in loads
            )
            verdict = check(self.problem, trips, pumping.jobs)
            assert verdict.valid, verdict.violations
            assert verdict.rank[:2] == (0, 0)
            assert math.isclose(verdict.rank[2], score, rel_tol=1e-14, abs_tol=1e-4)
            self.best = Optimum(verdict.cost, trips, tuple(pumping.jobs), verdict.rank[2])

    def is_promising(self, loads, rules, sure):
        times = earliest_times(rules) if sure < self.ceiling else None
        leading = [load for load in loads if load.order.after is None]
        return bool(times) and sure + site_wait_cost(self.costs, leading, times) < self.ceiling


def _dues(loads):
    """A following order is due at its start or by the pour before, whichever is later.

    Yields each choice of the loads that are due at their start, with the rules that make it so.
    """
    joints = [(a, b) for a, b in in_turn(loads) if a and a.order is not b.order]
    for by_start in product([False, True], repeat=len(joints)):
        due_at_start, rules = set(), []
        for (before, load), is_by_start in zip(joints, by_start, strict=True):
            no_earlier, no_later = at(before.pour_start, load.order.start - before.next_due)
            rules.append(no_later if is_by_start else no_earlier)
            due_at_start |= {load} if is_by_start else set()
        yield due_at_start, rules
