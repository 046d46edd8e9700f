"""Lists the plans, and drops those that are sure to be dearer than the best so far."""

import math
from typing import NamedTuple

from solvers.checker import check
from solvers.cost import baseline_by_order
from solvers.plan import Trip
from tests.exhaustive.rules import Load, Routes, at, clashes, site_rules
from tests.exhaustive.times import cheapest_times, earliest_times, site_wait_cost, truck_wait_cost


class Optimum(NamedTuple):
    cost: float
    trips: tuple[Trip, ...]


def optimum(problem):
    """The cheapest plan that finishes every begun order in time, or None if none does.

    Locked trips must take their usual times until they leave the site. Beyond about six loads it
    can take too long.
    """
    search = _Search(problem)
    search.extend(0, [], [[] for _ in problem.trucks], 0.0)
    return search.best if math.isfinite(search.best.cost) else None


class _Search:
    def __init__(self, problem):
        self.problem, self.costs = problem, problem.costs
        self.best = Optimum(math.inf if problem.locks else check(problem, ()).cost, ())
        self.locked = [Load(problem, *lock.trip[:4], lock) for lock in problem.locks]

    def extend(self, index, loads, tours, unserved_cost):
        """Try every way to go on with order `index` and those after it."""
        problem, costs = self.problem, self.costs
        driven = sum(load.drive for load in loads)
        sure = unserved_cost + costs.truck * sum(map(bool, tours)) + costs.travel * driven / 60
        if not self.is_promising(loads, site_rules(loads, tours), sure):
            return
        if index == len(problem.orders):
            self.route(loads, tours, sure)
            return
        order = problem.orders[index]
        own = [load for load in loads if load.indices[0] == index]
        locked = [load for load in self.locked if load.indices[0] == index and load not in own]
        remaining = order.volume - sum(load.volume for load in own + locked)
        for load in locked + self.free_loads(index, own + locked, remaining):
            tour = tours[load.indices[1]]
            for place in range(len(tour), -1, -1):
                tour.insert(place, load)
                self.extend(index, [*loads, load], tours, unserved_cost)
                del tour[place]
        may_fall_short = index not in problem.committed and (order.allow_partial or not own)
        if not locked and (not remaining or may_fall_short):
            lost = costs.unserved_volume * remaining / 1000 + costs.unserved_order * (remaining > 0)
            self.extend(index + 1, loads, tours, unserved_cost + order.priority * lost)

    def free_loads(self, index, own, remaining):
        order = self.problem.orders[index]
        plants = self.problem.suppliers[index]
        if own and order.single_plant:
            plants = [own[0].indices[2]]
        return [
            Load(self.problem, index, number, plant, order.load_size(truck, remaining))
            for number, truck in enumerate(self.problem.trucks)
            for plant in plants
            if remaining and order.admits(truck)
        ]

    def route(self, loads, tours, sure):
        """Add the empty drives and the changes, now that each truck's day is known."""
        routes = Routes(self.problem, tours)
        if routes.has_roads:
            changes, keepable = self.changes(loads)
            sure += self.costs.travel * routes.driven / 60 + self.costs.change * changes
            rules = site_rules(loads, tours) + routes.rules
            self.keep_or_move(keepable, loads, rules, routes.away, sure)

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

    def keep_or_move(self, keepable, loads, rules, away, sure):
        """Keeping comes first, so no best plan pays for a move that it does not make."""
        if not keepable:
            self.settle(loads, rules, away, sure)
        elif self.is_promising(loads, rules, sure):
            self.keep_or_move(keepable[1:], loads, rules + keepable[0], away, sure)
            self.keep_or_move(keepable[1:], loads, rules, away, sure + self.costs.change)

    def settle(self, loads, rules, away, sure):
        if not self.is_promising(loads, rules, sure):
            return
        times = cheapest_times(self.costs, loads, rules)
        waits = site_wait_cost(self.costs, loads, times) + truck_wait_cost(self.costs, loads, times)
        if sure + waits >= self.best.cost - 1e-6:
            return
        ways_out = next(clashes(loads, times, away), None)
        for rule in ways_out or ():
            self.settle(loads, [*rules, rule], away, sure)
        if ways_out is None:
            trips = tuple(
                Trip(*load.indices, load.volume, times[load.load_start], times[load.pour_start])
                for load in loads
            )
            verdict = check(self.problem, trips)
            assert verdict.valid, verdict.violations
            assert verdict.rank[:2] == (0, 0)
            assert abs(verdict.cost - sure - waits) < 1e-4
            self.best = Optimum(verdict.cost, trips)

    def is_promising(self, loads, rules, sure):
        ceiling = self.best.cost - 1e-6
        times = earliest_times(rules) if sure < ceiling else None
        return times is not None and sure + site_wait_cost(self.costs, loads, times) < ceiling
