"""What a plan amounts to, and what that costs."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from solvers.plan import Trip
from solvers.problem import TENTATIVE_WAIT, Costs, Order, Problem
from solvers.pump_tours import PumpTour
from solvers.shifts import shift_of
from solvers.timeline import Delivery, Timeline

FIRM_STEP = 100
"""So little of a firm order outweighs all of a day's tentative loads."""
MOST_FIRM_WEIGHT = 1e7
"""Beyond this, rounding would swallow the running costs."""


@dataclass(frozen=True, slots=True)
class Totals:
    """Volumes in thousandths and durations in seconds, none weighted by priority."""

    cost: float
    served_volume: int
    unserved_volume: int
    orders_served: int
    site_wait: int
    truck_wait: int
    travel: int
    trucks_used: int
    changes: int
    paid: int = 0
    overtime: int = 0
    thin_margin: int = 0
    pump_travel: int = 0
    plant_cost: float = 0.0
    carried_volume: int = 0
    tentative_volume: int = 0
    truck_time: int = 0
    """From each call-in to its finish."""


def add_up(problem: Problem, timeline: Timeline, pump_tours: Sequence[PumpTour] = ()) -> Totals:
    weights, deliveries = problem.costs, timeline.deliveries
    cost = 0.0
    served = unserved = whole = site_wait = 0
    for order, pours in zip(problem.orders, timeline.by_order, strict=True):
        poured = min(order.volume, sum(pour.trip.volume for pour in pours))
        missing = 0 if order.withdrawn else order.volume - poured
        served += poured
        unserved += missing
        whole += poured == order.volume
        cost += shortfall_cost(weights, order, missing)
        for pour in pours:
            if (waited := pour.trip.pour_start - pour.due) > 0:
                site_wait += waited
                share = TENTATIVE_WAIT if order.will_call or pour.plus else 1
                cost += order.priority * share * weights.site_wait * waited / 60
    used = [pair for pair in zip(problem.trucks, timeline.by_truck, strict=True) if pair[1]]
    shifts = [shift_of(truck, tour) for truck, tour in used]
    paid, overtime = sum(s.paid for s in shifts), sum(s.overtime for s in shifts)
    truck_wait = sum(max(0, d.trip.pour_start - d.ready) for d in deliveries)
    travel = sum(map(_seconds_driven, deliveries))
    pump_travel = sum(drive.end - drive.start for tour in pump_tours for drive in tour.drives)
    thin = sum(_thin_margin(problem, d) for d in deliveries) if problem.safety else 0
    plant_cost = sum(_plant_cost(problem, d.trip) for d in deliveries)
    changes, told = _count_changes(problem, timeline)
    cost += (weights.truck_wait * truck_wait + weights.travel * (travel + pump_travel)) / 60
    cost += (weights.paid_time * paid + weights.overtime * overtime) / 60
    cost += weights.thin_margin * thin / 60 + plant_cost + weights.change * changes + told
    cost += sum(weights.of_truck(truck) for truck, _ in used)
    return Totals(
        *(round(cost, 6), served, unserved, whole, site_wait, truck_wait, travel, len(used)),
        changes=changes,
        paid=paid,
        overtime=overtime,
        thin_margin=thin,
        pump_travel=pump_travel,
        plant_cost=round(plant_cost, 6),
        carried_volume=sum(d.trip.volume for d in deliveries),
        tentative_volume=sum(d.trip.volume for d in deliveries if is_tentative(problem, d)),
        truck_time=sum(shift.finish - shift.call_in for shift in shifts),
    )


def is_tentative(problem: Problem, delivery: Delivery) -> bool:
    """Whether the customer has yet to call for the load. One that is loaded was called for."""
    may_be = delivery.plus or problem.orders[delivery.trip.order].will_call
    return may_be and delivery.trip.load_start >= problem.now


def plus_cost(costs: Costs, order: Order, missing: int) -> float:
    """What it is worth to pencil in so much more of the order's plus volume."""
    return order.priority * costs.unserved_volume * missing / 1000


def tentative_worth(problem: Problem) -> float:
    """What all of the will-calls and the plus volume are worth."""
    costs = problem.costs
    return sum(
        plus_cost(costs, order, order.plus_volume)
        + shortfall_cost(costs, order, order.volume * order.will_call)
        for order in problem.orders
        if not order.withdrawn
    )


def firm_weight(problem: Problem) -> float:
    """The factor on what firm orders lack by which no tentative load is worth any of it."""
    if not (worth := tentative_worth(problem)):
        return 1.0
    costs = problem.costs
    least = min((o.priority for o in problem.orders if not o.will_call), default=1.0)
    step = least * (costs.unserved_volume * FIRM_STEP / 1000 or costs.unserved_order)
    return min(1 + worth / step, MOST_FIRM_WEIGHT) if step else MOST_FIRM_WEIGHT


def surcharge(problem: Problem, timeline: Timeline) -> float:
    """What ranks a plan beside its cost, on a day with tentative loads."""
    if not any(order.will_call or order.plus_volume for order in problem.orders):
        return 0.0
    costs, extra, total = problem.costs, firm_weight(problem) - 1, 0.0
    for order, pours in zip(problem.orders, timeline.by_order, strict=True):
        if not order.withdrawn:
            missing = order.volume - sum(pour.trip.volume for pour in pours)
            total += plus_cost(costs, order, max(0, order.plus_volume + min(0, missing)))
            total += 0 if order.will_call else extra * shortfall_cost(costs, order, missing)
    return total


def shortfall_cost(costs: Costs, order: Order, missing: int) -> float:
    """What it costs to leave so much of the order unserved."""
    if missing <= 0:
        return 0.0
    return order.priority * (costs.unserved_volume * missing / 1000 + costs.unserved_order)


def baseline_by_order(problem: Problem) -> list[list[Trip]]:
    """The earlier plan's trips in pouring order: a trip is compared with its namesake there.

    Dropping those of an order that is on hold or cancelled is no change of the planner's.
    """
    by_order: list[list[Trip]] = [[] for _ in problem.orders]
    for trip in sorted(problem.baseline, key=lambda trip: trip.pour_start):
        if not problem.orders[trip.order].withdrawn:
            by_order[trip.order].append(trip)
    return by_order


def told_cost(problem: Problem, earlier: Trip) -> float:
    """What another truck for this trip of the baseline costs, on top of the change."""
    is_told = earlier.truck >= 0 and earlier.load_start < problem.told_until
    return problem.costs.told_change if is_told and problem.costs.change > 0 else 0.0


def _seconds_driven(delivery: Delivery) -> int:
    empty_runs = delivery.drives_before + delivery.drives_after
    return (
        (delivery.arrive - delivery.departs)
        + (delivery.return_at - delivery.wash_end)
        + sum(drive.end - drive.start for drive in empty_runs)
    )


def _thin_margin(problem: Problem, delivery: Delivery) -> int:
    trip = delivery.trip
    age_margin = problem.orders[trip.order].max_age - (delivery.pour_end - trip.load_start)
    joint_margin = delivery.deadline - trip.pour_start
    return max(0, problem.safety - age_margin) + max(0, problem.safety - joint_margin)


def _plant_cost(problem: Problem, trip: Trip) -> float:
    order = problem.orders[trip.order]
    return order.plant_cost(trip.plant) * trip.volume / 1000 if order.plant_costs else 0.0


def _count_changes(problem: Problem, timeline: Timeline) -> tuple[int, float]:
    """One for each earlier trip that is dropped, has another truck, or another plant or time.

    With it comes what is paid on top for the loads that drivers had been told of.
    """
    changes, told = 0, 0.0
    for before, after in zip(baseline_by_order(problem), timeline.by_order, strict=True):
        changes += max(0, len(before) - len(after))
        for old, delivery in zip(before, after, strict=False):
            if delivery.lock is None:
                new = delivery.trip
                changes += (old.plant, old.pour_start) != (new.plant, new.pour_start)
                if old.truck != new.truck:
                    changes, told = changes + 1, told + told_cost(problem, old)
    return changes, told
