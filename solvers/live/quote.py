"""When one more order could be poured, with every planned trip left as it is."""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from solvers.checker import check
from solvers.checker.findings import minutes
from solvers.kernels.timetable.fitter import Fitter
from solvers.misfits import rules_in_the_way
from solvers.obstacles import Reason, cut_off, follows_unserved, obstacle
from solvers.plan import PumpJob, Trip
from solvers.problem import Problem
from solvers.sizing_advice import with_advice
from solvers.timeline import Delivery, Timeline, lay_out

log = logging.getLogger(__name__)

MOST_OFFERS = 5
SPACING = 15 * 60
"""The least time between two offers: a customer has no use for 10:00, 10:01 and 10:02."""

_HORIZON = 12 * 3600
_WORK = 20_000
"""The insertions that a quote may try. Counting them, and not the clock, makes it repeatable."""


@dataclass(frozen=True, slots=True)
class Offer:
    deliveries: tuple[Delivery, ...]
    extra_cost: float
    """The driving, waiting, trucks, pay and materials that it adds."""
    pump: int | None = None

    @property
    def trips(self) -> tuple[Trip, ...]:
        return tuple(delivery.trip for delivery in self.deliveries)

    @property
    def start(self) -> int:
        return self.trips[0].pour_start

    @property
    def plant(self) -> int:
        """The plant that supplies the most loads."""
        return Counter(trip.plant for trip in self.trips).most_common(1)[0][0]


@dataclass(frozen=True, slots=True)
class Quote:
    offers: list[Offer]
    """Nearest to the order's start first."""
    reason: Reason | None = None


def quote(
    problem: Problem, trips: Sequence[Trip], index: int, pump_jobs: Sequence[PumpJob] = ()
) -> Quote:
    """Offers for an order that has no trip in the plan, before or after the start it asks for."""
    if reason := obstacle(problem, index):
        return _refusal(problem, index, reason)
    running = replace(problem.costs, unserved_volume=0, unserved_order=0, change=0)
    problem = replace(problem, costs=running, baseline=())
    before = check(problem, trips, pump_jobs)
    if reason := follows_unserved(problem, index, before.timeline):
        return Quote([], reason)
    fitter = Fitter(problem, before.timeline, index, _WORK, before.pump_jobs)
    found, reach = _nearest_fits(
        problem, fitter, index, _due(problem, before.timeline, index), MOST_OFFERS
    )
    offers = []
    for new in found:
        pump = fitter.pumps.get(tuple(new))
        jobs = [*before.pump_jobs, *([] if pump is None else [PumpJob(pump, index)])]
        verdict = check(starting_at(problem, index, new[0].pour_start), [*trips, *new], jobs)
        # A stored plan may break a rule that was mended since. That is not the offer's doing.
        if set(verdict.violations) <= set(before.violations):
            deliveries = tuple(verdict.timeline.deliveries[len(trips) :])
            offers.append(Offer(deliveries, round(verdict.cost - before.cost, 6), pump))
        elif problem.pumped.get(index, index) == index:
            # The kernel lets a held pour keep its pump for any time, so a follower may well fail.
            log.error("An offer failed the checker: %s", verdict.violations[:3])
    return Quote(offers) if offers else _refusal(problem, index, _why_not(problem, index, reach))


def _refusal(problem: Problem, index: int, reason: Reason) -> Quote:
    return Quote([], with_advice(problem, {index: reason})[index])


def starting_at(problem: Problem, index: int, start: int) -> Problem:
    """The problem once the customer has agreed to that start."""
    orders = list(problem.orders)
    orders[index] = replace(orders[index], start=start)
    return replace(problem, orders=tuple(orders))


def _due(problem: Problem, timeline: Timeline, index: int) -> int:
    """Its start, or when the pour that it goes on with is ready for it."""
    order = problem.orders[index]
    if order.after is None:
        return order.start
    last = timeline.by_order[order.after][-1]
    return max(
        order.start, problem.orders[order.after].next_due(last.trip.pour_start, last.pour_end)
    )


def _nearest_fits(
    problem: Problem, fitter: Fitter, index: int, due: int, wanted: int
) -> tuple[list[list[Trip]], int]:
    """Look outward from the start asked for, in windows that widen with the distance.

    Returns the fits, and how far to either side the search went.
    """
    order = problem.orders[index]
    asked = max(due, problem.now + (due - problem.now) % 60)
    first, last = max(asked - _HORIZON, problem.now), min(asked + _HORIZON, order.latest_start)
    earlier, later = asked - 60, asked
    found: list[list[Trip]] = []
    reach = 0
    while earlier >= first or later <= last:
        forward = earlier < first or (later <= last and later - asked <= asked - earlier)
        reach = later - asked if forward else asked - earlier
        settled = sum(abs(fit[0].pour_start - asked) <= reach for fit in found)
        if settled >= wanted or fitter.exhausted:
            break
        width = max(4, reach // 480) * 60
        if forward:
            fit = fitter.fit(later, min(later + width, last))
            later = fit[0].pour_start + SPACING if fit else later + width + 60
        else:
            fit = _latest_fit(fitter, earlier - width, earlier)
            earlier = fit[0].pour_start - SPACING if fit else earlier - width - 60
        if fit:
            found.append(fit)
            earlier = min(earlier, fit[0].pour_start - SPACING)
            later = max(later, fit[0].pour_start + SPACING)
    found.sort(key=lambda fit: (abs(fit[0].pour_start - asked), -fit[0].pour_start))
    return found[:wanted], reach


def _latest_fit(fitter: Fitter, first: int, last: int) -> list[Trip] | None:
    """The fitter finds the soonest, so the rest of the window is halved until a minute is left."""
    if fit := fitter.fit(last, last):
        return fit
    fit = fitter.fit(first, last)
    while fit and (minutes_left := (last - fit[0].pour_start) // 60) > 1:
        middle = fit[0].pour_start + minutes_left // 2 * 60
        if later := fitter.fit(middle, middle):
            fit = later
        else:
            last = middle
    return fit


def _why_not(problem: Problem, index: int, reach: int) -> Reason:
    order = problem.orders[index]
    wanted = f"order {order.id}"
    if min(order.latest_start, order.finish_by) < problem.now:
        return Reason("cannot_fit_alone", f"The last time for {wanted} has already passed.")
    empty_day = problem.with_orders([index])
    alone = Fitter(empty_day, lay_out(empty_day, []), 0, _WORK // 4)
    if _nearest_fits(empty_day, alone, 0, order.start, 1)[0]:
        lacking = "truck, bay or pump" if index in problem.pumped else "truck or bay"
        when = f"within {minutes(reach)} of its start"
        if order.after is not None:
            when = f"in time to go on from order {problem.orders[order.after].id}"
        return Reason(
            "crowded_out",
            f"The planned trips leave no {lacking} for {wanted} {when}. A re-plan, which may move "
            "them, can still make room.",
        )
    culprit = rules_in_the_way(empty_day, [0]).get(0)
    return cut_off(problem, index) or Reason(
        "cannot_fit_alone",
        f"Even with no other order, no way was found to pour {wanted} within its time limits "
        f"and the hours of the plants and trucks.{f' {culprit}' if culprit else ''}",
    )
