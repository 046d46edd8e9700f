"""What work rules ask of a truck's day, and what its driver is paid."""

from itertools import combinations_with_replacement, pairwise

from solvers.problem import NO_LIMIT
from tests.exhaustive.rules import ZERO, drive_span
from tests.exhaustive.times import Excess


def least_pay(tour):
    """The seconds that are paid for these loads, at any times and by any roads back."""
    if not (work := tour[0].truck.work_rules):
        return 0
    busy = sum(load.lead + load.on_site for load in tour)
    return max(work.guarantee, work.start_seconds + busy + work.end_seconds)


class Shift:
    """Its `excesses` price what is paid beyond `least_pay`."""

    def __init__(self, problem, tour, routes):
        first, last, truck, costs = tour[0], tour[-1], tour[0].truck, problem.costs
        self.tour, self.away, self.work = tour, routes.away, truck.work_rules
        self.call_in, leaves, drive = object(), object(), routes.first_drive[first]
        self.first_drive = drive_span(leaves, drive, truck)
        to_finish = self._until_rest(last)
        self.rules = [
            (ZERO, max(truck.available_from, problem.now), self.call_in),
            (self.call_in, self.work.start_seconds, leaves),
            (leaves, drive, first.load_start),
            (last.pour_start, to_finish - truck.available_until, ZERO),
            (last.pour_start, to_finish - self.work.max_shift, self.call_in),
        ]
        prices = (costs.paid_time, least_pay(tour)), (costs.overtime, self.work.overtime_after)
        self.excesses = [
            Excess(price, self.call_in, beyond - to_finish, last.pour_start)
            for price, beyond in prices
            if beyond < NO_LIMIT
        ]

    def _until_rest(self, load):
        """From its pour's start until a break can begin, or the shift is over."""
        return self.away[load] + self.work.end_seconds * (load is self.tour[-1])

    def clashes(self, times):
        """A run of trips that is too long needs a break in one of its gaps, or must be shorter."""
        # A truck leaves as late as it can. With that way tried first, no best plan leaves sooner.
        yield from (ways_out[::-1] for ways_out in self.first_drive.clashes(times))
        if self.work.break_after == NO_LIMIT:
            return
        for first, last in combinations_with_replacement(range(len(self.tour)), 2):
            run = self.tour[first : last + 1]
            begins = run[0].load_start if first else self.call_in
            short = (run[-1].pour_start, self._until_rest(run[-1]) - self.work.break_after, begins)
            breaks = [
                (before.pour_start, self.away[before] + self.work.break_seconds, after.load_start)
                for before, after in pairwise(run)
            ]
            if all(times[a] + seconds > times[b] for a, seconds, b in (short, *breaks)):
                yield [short, *breaks]
