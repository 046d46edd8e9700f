"""The earliest and the cheapest times that keep a list of rules."""

from itertools import pairwise

from ortools.linear_solver import pywraplp

from solvers.problem import NO_LIMIT
from tests.exhaustive.rules import ZERO


def earliest_times(rules):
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


def cheapest_times(costs, loads, rules):
    solver = pywraplp.Solver.CreateSolver("GLOP")
    times = {ZERO: solver.NumVar(0, 0, "")}
    for load in loads:
        times[load.load_start] = solver.NumVar(-solver.infinity(), solver.infinity(), "")
        times[load.pour_start] = solver.NumVar(-solver.infinity(), solver.infinity(), "")
    for earlier, seconds, later in rules:
        if seconds > -NO_LIMIT // 2:
            solver.Add(times[later] - times[earlier] >= seconds)
    solver.Minimize(site_wait_cost(costs, loads, times) + truck_wait_cost(costs, loads, times))
    assert solver.Solve() == solver.OPTIMAL
    return {moment: round(time.solution_value()) for moment, time in times.items()}


def site_wait_cost(costs, loads, times):
    """An order's waits add up to its last pour's lateness, so the earliest times cost least."""
    total = 0.0
    for before, load in pairwise([None, *loads]):
        due = load.order.start
        if before is not None and before.indices[0] == load.indices[0]:
            due = times[before.pour_start] + load.order.next_due(0, before.pouring)
        total += load.order.priority * (times[load.pour_start] - due)
    return total * (costs.site_wait / 60)


def truck_wait_cost(costs, loads, times):
    waits = (times[load.pour_start] - times[load.load_start] - load.lead for load in loads)
    return sum(waits) * (costs.truck_wait / 60)
