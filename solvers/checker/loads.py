"""Rules that one trip keeps or breaks by itself."""

from __future__ import annotations

from collections.abc import Iterator

from solvers.checker.findings import Findings, amount, minutes, minutes_apart
from solvers.problem import NO_ROAD, Problem
from solvers.timeline import Delivery

Breaks = Iterator[tuple[str, str]]


def check_load(problem: Problem, delivery: Delivery, findings: Findings) -> None:
    for rules in (_truck_suits, _plant_suits, _times_hold):
        for code, cause in rules(problem, delivery):
            name = f"Load {delivery.sequence} of order {problem.orders[delivery.trip.order].id}"
            findings.add(code, f"{name} {cause}.", delivery, by=_too_early(problem, delivery, code))


def _too_early(problem: Problem, delivery: Delivery, code: str) -> int | None:
    plant = problem.plants[delivery.trip.plant]
    if code == "plant_closed" and delivery.load_end <= plant.closes:
        return plant.opens - delivery.trip.load_start
    return None


def _truck_suits(problem: Problem, delivery: Delivery) -> Breaks:
    trip = delivery.trip
    order, truck = problem.orders[trip.order], problem.trucks[trip.truck]
    if trip.volume <= 0:
        yield "empty_load", "carries nothing"
    if trip.volume > truck.capacity:
        held = amount(truck.capacity)
        yield "over_capacity", f"is {amount(trip.volume)}, and truck {truck.id} holds {held}"
    if trip.volume > order.max_load:
        largest = amount(order.max_load)
        yield "over_max_load", f"is {amount(trip.volume)}, and the largest allowed is {largest}"
    if truck.capacity > order.max_truck_capacity:
        largest = amount(order.max_truck_capacity)
        yield "truck_too_large", f"is on truck {truck.id}, and the site admits at most {largest}"
    if lacking := order.requires - truck.features:
        yield "missing_feature", f"needs {', '.join(sorted(lacking))}, which {truck.id} lacks"
    if truck.out_of_service and delivery.wash_end > problem.now:
        yield "truck_out_of_service", f"is on truck {truck.id}, which is out of service"


def _plant_suits(problem: Problem, delivery: Delivery) -> Breaks:
    trip = delivery.trip
    order, plant = problem.orders[trip.order], problem.plants[trip.plant]
    if order.plants is not None and trip.plant not in order.plants:
        yield "plant_not_allowed", f"comes from plant {plant.id}, which the order does not allow"
    if order.mix is not None and plant.mixes is not None and order.mix not in plant.mixes:
        yield "wrong_mix", f"is mix {order.mix}, which plant {plant.id} does not batch"
    if problem.roads.to_site[trip.plant, trip.order] >= NO_ROAD:
        yield "no_road", f"has no road from plant {plant.id} to the site"
    if trip.load_start < plant.opens or delivery.load_end > plant.closes:
        yield "plant_closed", f"is loaded outside the hours of plant {plant.id}"
    if any(window.overlaps(trip.load_start, delivery.load_end) for window in plant.downtime):
        yield "plant_downtime", f"is loaded while plant {plant.id} is down"


def _times_hold(problem: Problem, delivery: Delivery) -> Breaks:
    trip = delivery.trip
    order = problem.orders[trip.order]
    wait, age = trip.pour_start - delivery.ready, delivery.pour_end - trip.load_start
    if delivery.lock is None and trip.load_start < problem.now:
        yield "load_in_past", f"is loaded {minutes(problem.now - trip.load_start)} before now"
    if wait < 0:
        yield "pour_before_arrival", f"is poured {minutes(-wait)} before the truck is ready"
    if wait > order.max_truck_wait:
        waits, limit = minutes_apart(wait, order.max_truck_wait)
        yield "truck_wait", f"waits {waits} on site, and the limit is {limit}"
    if age > order.max_age:
        old, limit = minutes_apart(age, order.max_age)
        yield "too_old", f"is {old} old when its pour ends, and the limit is {limit}"
