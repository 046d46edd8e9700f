"""The best plan of full loads for a tiny problem, found by trying them all.

It shares nothing with any engine, and assumes no grid of times and no horizon. It lists every
choice of truck, plant and place in the truck's day for every load. What is left is rules of the
form "this time is at least so long after that one", which a linear program settles. Where its
answer clashes in a bay or with downtime, every way out of the clash is tried.
"""

from functools import cache
from itertools import pairwise, permutations
from typing import NamedTuple

from ortools.linear_solver import pywraplp

from solvers.checker import check
from solvers.features import LIVE_DAY, features_of
from solvers.plan import Trip
from solvers.problem import NO_LIMIT, NO_ROAD
from tests.random_problems import random_problem

ZERO = "zero"
"""The time that clock times are measured from."""


class Optimum(NamedTuple):
    cost: float
    trips: tuple[Trip, ...]


@cache
def tiny_case(seed):
    """A seeded problem small enough to exhaust, and its optimum."""
    problem = random_problem(seed, orders=3, trucks=3, plants=2, loads=2, step=300)
    smallest = min(8000, *(truck.capacity for truck in problem.trucks))
    while sum(-(-order.volume // smallest) for order in problem.orders) > 6:
        problem = problem.with_orders(list(range(len(problem.orders) - 1)))
    return problem, optimum(problem)


def optimum(problem):
    """Takes any problem but a live day. Beyond about six loads it can take too long."""
    assert not features_of(problem) & LIVE_DAY
    search = _Search(problem)
    search.extend(0, [], [[] for _ in problem.trucks], 0.0)
    return search.best


class _Load:
    def __init__(self, problem, order, truck, plant, remaining):
        self.indices = order, truck, plant
        self.order, self.truck = problem.orders[order], problem.trucks[truck]
        self.plant = problem.plants[plant]
        self.volume = self.order.load_size(self.truck, remaining)
        self.loading = self.plant.load_time(self.volume)
        self.drive = int(problem.roads.to_site[plant, order])
        self.lead = self.loading + self.drive + self.order.setup
        self.pouring = self.order.pour_time(self.volume, self.truck)
        self.on_site = self.pouring + self.order.wash
        self.load_start, self.pour_start = object(), object()

    def rules(self):
        """Each is (earlier, seconds, later): `later` is at least `seconds` after `earlier`."""
        order, loads, pours = self.order, self.load_start, self.pour_start
        return [
            (loads, self.lead, pours),
            (pours, -self.lead - order.max_truck_wait, loads),
            (pours, self.pouring - order.max_age, loads),
            (ZERO, max(self.plant.opens, self.truck.available_from), loads),
            (loads, self.loading - self.plant.closes, ZERO),
            (ZERO, order.start, pours),
            (pours, self.pouring - order.finish_by, ZERO),
            (pours, self.on_site - self.truck.available_until, ZERO),
        ]


class _Search:
    def __init__(self, problem):
        self.problem = problem
        self.best = Optimum(check(problem, ()).cost, ())

    def extend(self, index, loads, tours, unserved_cost):
        """Try every way to go on with order `index` and those after it."""
        problem, weights = self.problem, self.problem.costs
        driven = sum(load.drive for load in loads)
        sure = unserved_cost + weights.truck * sum(map(bool, tours)) + weights.travel * driven / 60
        if not self.is_promising(loads, self.site_rules(loads, tours), sure):
            return
        if index == len(problem.orders):
            self.route(loads, tours, sure)
            return
        order = problem.orders[index]
        own = [load for load in loads if load.indices[0] == index]
        remaining = order.volume - sum(load.volume for load in own)
        for load in self.next_loads(index, own, remaining):
            tour = tours[load.indices[1]]
            for place in range(len(tour), -1, -1):
                tour.insert(place, load)
                self.extend(index, [*loads, load], tours, unserved_cost)
                del tour[place]
        if not remaining or not own or order.allow_partial:
            lost = weights.unserved_volume * remaining / 1000
            lost += weights.unserved_order * (remaining > 0)
            self.extend(index + 1, loads, tours, unserved_cost + order.priority * lost)

    def next_loads(self, index, own, remaining):
        order = self.problem.orders[index]
        plants = self.problem.suppliers[index]
        if own and order.single_plant:
            plants = [own[0].indices[2]]
        return [
            _Load(self.problem, index, number, plant, remaining)
            for number, truck in enumerate(self.problem.trucks)
            for plant in plants
            if remaining and order.admits(truck)
        ]

    def site_rules(self, loads, tours):
        """The rules that hold whatever loads are added later."""
        rules = [rule for load in loads for rule in load.rules()]
        for before, load in pairwise([None, *loads]):
            order = load.order
            if before is None or before.order is not order:
                rules.append((load.pour_start, -order.latest_start, ZERO))
                continue
            rules.append((before.pour_start, order.next_due(0, before.pouring), load.pour_start))
            longest = order.next_deadline(0, before.pouring)
            rules.append((load.pour_start, -longest, before.pour_start))
        for tour in tours:
            rules += [(a.pour_start, a.on_site, b.load_start) for a, b in pairwise(tour)]
        return rules

    def route(self, loads, tours, sure):
        """Add the empty drives, now that each truck's day is known."""
        problem, roads = self.problem, self.problem.roads
        rules, drives, away = self.site_rules(loads, tours), [], {}
        for tour in filter(None, tours):
            truck, first = tour[0].truck, tour[0]
            out = 0 if truck.start is None else int(roads.between[truck.start, first.indices[2]])
            rules.append((ZERO, truck.available_from + out, first.load_start))
            drives.append(out)
            for load, following in pairwise([*tour, None]):
                order, _, plant = load.indices
                depot = following.indices[2] if following else truck.home
                drives.append(int(roads.from_site[order, plant if depot is None else depot]))
                away[load] = load.on_site + drives[-1]
                if following:
                    turnaround = away[load] + problem.buffer
                    rules.append((load.pour_start, turnaround, following.load_start))
                else:
                    rules.append((load.pour_start, away[load] - truck.available_until, ZERO))
        if all(drive < NO_ROAD for drive in drives):
            self.settle(loads, rules, away, sure + problem.costs.travel * sum(drives) / 60)

    def settle(self, loads, rules, away, sure):
        if not self.is_promising(loads, rules, sure):
            return
        times = self.cheapest_times(loads, rules)
        cost = sure + self.site_wait(loads, times) + self.truck_wait(loads, times)
        if cost >= self.best.cost - 1e-6:
            return
        ways_out = next(_clashes(loads, times, away), None)
        for rule in ways_out or ():
            self.settle(loads, [*rules, rule], away, sure)
        if ways_out is None:
            trips = tuple(
                Trip(*load.indices, load.volume, times[load.load_start], times[load.pour_start])
                for load in loads
            )
            verdict = check(self.problem, trips)
            assert verdict.valid, verdict.violations
            assert abs(verdict.cost - cost) < 1e-4
            self.best = Optimum(verdict.cost, trips)

    def is_promising(self, loads, rules, sure):
        times = _earliest_times(rules) if sure < self.best.cost - 1e-6 else None
        return times is not None and sure + self.site_wait(loads, times) < self.best.cost - 1e-6

    def site_wait(self, loads, times):
        """An order's waits add up to its last pour's lateness, so the earliest times cost least."""
        total = 0.0
        for before, load in pairwise([None, *loads]):
            due = load.order.start
            if before is not None and before.order is load.order:
                due = times[before.pour_start] + load.order.next_due(0, before.pouring)
            total += load.order.priority * (times[load.pour_start] - due)
        return total * (self.problem.costs.site_wait / 60)

    def truck_wait(self, loads, times):
        waits = (times[load.pour_start] - times[load.load_start] - load.lead for load in loads)
        return sum(waits) * (self.problem.costs.truck_wait / 60)

    def cheapest_times(self, loads, rules):
        solver = pywraplp.Solver.CreateSolver("GLOP")
        times = {ZERO: solver.NumVar(0, 0, "")}
        for load in loads:
            times[load.load_start] = solver.NumVar(-solver.infinity(), solver.infinity(), "")
            times[load.pour_start] = solver.NumVar(-solver.infinity(), solver.infinity(), "")
        for earlier, seconds, later in rules:
            if seconds > -NO_LIMIT // 2:
                solver.Add(times[later] - times[earlier] >= seconds)
        solver.Minimize(self.site_wait(loads, times) + self.truck_wait(loads, times))
        assert solver.Solve() == solver.OPTIMAL
        return {moment: round(time.solution_value()) for moment, time in times.items()}


def _earliest_times(rules):
    """Bellman and Ford's longest paths; None if the rules contradict each other."""
    times = {moment: -2 * NO_LIMIT for rule in rules for moment in (rule[0], rule[2])} | {ZERO: 0}
    for _ in range(len(times) + 1):
        settled = True
        for earlier, seconds, later in rules:
            if times[earlier] + seconds > times[later]:
                times[later], settled = times[earlier] + seconds, False
        if times[ZERO] > 0:
            return None
        if settled:
            return times
    return None


def _clashes(loads, times, away):
    """For each clash, rules of which every valid plan keeps at least one."""
    for load in loads:
        begins, back = times[load.load_start], times[load.pour_start] + away[load]
        for down in load.plant.downtime:
            if down.overlaps(begins, begins + load.loading):
                before = (load.load_start, load.loading - down.start, ZERO)
                yield [before, (ZERO, down.end, load.load_start)]
        for down in load.truck.downtime:
            if down.overlaps(begins, back):
                before = (load.pour_start, away[load] - down.start, ZERO)
                yield [before, (ZERO, down.end, load.load_start)]
        in_bays = [
            other
            for other in loads
            if other.plant is load.plant and 0 <= begins - times[other.load_start] < other.loading
        ]
        if len(in_bays) > load.plant.bays:
            pairs = permutations(in_bays[: load.plant.bays + 1], 2)
            yield [(a.load_start, a.loading, b.load_start) for a, b in pairs]
