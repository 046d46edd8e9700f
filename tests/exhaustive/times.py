"""The earliest and the cheapest times that keep a list of rules."""

from typing import NamedTuple

from ortools.linear_solver import pywraplp

from solvers.problem import NO_LIMIT
from tests.exhaustive.rules import ZERO, in_turn


class Excess(NamedTuple):
    """A price for each minute by which `later` is more than `seconds` after `earlier`."""

    price: float
    earlier: object
    seconds: int
    later: object

    def amount(self, times):
        return times[self.later] - times[self.earlier] - self.seconds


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


def cheapest_times(costs, loads, rules, excesses, due_at_start):
    solver = pywraplp.Solver.CreateSolver("GLOP")
    times = {ZERO: solver.NumVar(0, 0, "")}
    moments = [moment for load in loads for moment in (load.load_start, load.pour_start)]
    for moment in moments + [moment for rule in rules for moment in rule[::2]]:
        if moment not in times:
            times[moment] = solver.NumVar(-solver.infinity(), solver.infinity(), "")
    for earlier, seconds, later in rules:
        if seconds > -NO_LIMIT // 2:
            solver.Add(times[later] - times[earlier] >= seconds)
    total = site_wait_cost(costs, loads, times, due_at_start) + truck_wait_cost(costs, loads, times)
    for excess in excesses:
        seconds = solver.NumVar(0, solver.infinity(), "")
        solver.Add(seconds >= excess.amount(times))
        total += seconds * (excess.price / 60)
    solver.Minimize(total)
    assert solver.Solve() == solver.OPTIMAL
    return {moment: round(time.solution_value()) for moment, time in times.items()}


def cost_of_times(costs, loads, times, excesses, due_at_start):
    waits = site_wait_cost(costs, loads, times, due_at_start) + truck_wait_cost(costs, loads, times)
    return waits + sum(excess.price * max(0, excess.amount(times)) / 60 for excess in excesses)


def site_wait_cost(costs, loads, times, due_at_start=()):
    """An order's waits add up to its last pour's lateness, so the earliest times cost least.

    That is not so of an order that follows another. `due_at_start` are the first loads of those
    whose own start is later than the pour before them makes them due.
    """
    total = 0.0
    for before, load in in_turn(loads):
        due = load.order.start
        if before and load not in due_at_start:
            due = times[before.pour_start] + before.next_due
        total += load.wait_weight * (times[load.pour_start] - due)
    return total * (costs.site_wait / 60)


def truck_wait_cost(costs, loads, times):
    waits = (times[load.pour_start] - times[load.load_start] - load.lead for load in loads)
    return sum(waits) * (costs.truck_wait / 60)


def thin_margins(problem, loads):
    price, safety = problem.costs.thin_margin, problem.safety
    for before, load in in_turn(loads) if safety else ():
        if load.order.max_age < NO_LIMIT:
            fresh = load.order.max_age - safety - load.pouring
            yield Excess(price, load.load_start, fresh, load.pour_start)
        if before:
            yield Excess(price, before.pour_start, before.next_deadline - safety, load.pour_start)
