"""The times and drives that follow from a list of trips, whether or not the plan is valid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from solvers.plan import Lock, Trip
from solvers.problem import NO_LIMIT, NO_ROAD, Problem


@dataclass(slots=True)
class Drive:
    """An empty run between two depots, or a pump's between two places."""

    origin: int
    destination: int
    start: int
    end: int
    under_way: bool = False


@dataclass(slots=True)
class Delivery:
    """A trip with all its times. A drive on no road takes no time here; the checker reports it."""

    index: int
    """Its place in the list of trips that was given."""
    trip: Trip
    lock: Lock | None
    load_end: int
    arrive: int
    ready: int
    """Set up on site, and able to pour."""
    pour_end: int
    wash_end: int
    sequence: int = 0
    """1 for its order's first pour."""
    due: int = 0
    return_to: int = 0
    return_at: int = 0
    drives_before: tuple[Drive, ...] = ()
    """How the truck reaches the plant from its start, or from a depot it was already bound for."""
    drives_after: tuple[Drive, ...] = ()
    """How it gets home after its last trip, if it was already bound for another depot."""
    departs: int = 0
    """The load is prepared, and the truck leaves the plant."""
    deadline: int = NO_LIMIT
    """The latest that it could have been poured with no cold joint."""
    plus: bool = False
    """It comes after all of its order's `volume`."""

    @property
    def sets_out(self) -> int:
        """When the truck first moves or loads for this trip."""
        return self.drives_before[0].start if self.drives_before else self.trip.load_start

    @property
    def done_at(self) -> int:
        """When the truck has made all its drives after this trip."""
        return self.drives_after[-1].end if self.drives_after else self.return_at


@dataclass(frozen=True, slots=True)
class Timeline:
    deliveries: list[Delivery]
    """In the order of the trips given."""
    by_order: list[list[Delivery]]
    """In pouring order."""
    by_truck: list[list[Delivery]]
    """In loading order."""


def lay_out(problem: Problem, trips: Sequence[Trip]) -> Timeline:
    deliveries = [_deliver(problem, index, trip) for index, trip in enumerate(trips)]
    by_order: list[list[Delivery]] = [[] for _ in problem.orders]
    by_truck: list[list[Delivery]] = [[] for _ in problem.trucks]
    for delivery in sorted(deliveries, key=lambda d: (d.trip.pour_start, d.pour_end)):
        by_order[delivery.trip.order].append(delivery)
    for delivery in sorted(deliveries, key=lambda d: (d.trip.load_start, d.wash_end)):
        by_truck[delivery.trip.truck].append(delivery)

    for index in range(len(by_order)):
        _number_pours(problem, index, by_order)
    for tour in by_truck:
        if tour:
            _leave_start(problem, tour[0])
            for delivery, following in zip(tour, [*tour[1:], None], strict=True):
                _leave_site(problem, delivery, following)
    return Timeline(deliveries, by_order, by_truck)


def _number_pours(problem: Problem, index: int, by_order: list[list[Delivery]]) -> None:
    order = problem.orders[index]
    due, deadline, poured = order.start, NO_LIMIT, 0
    if order.after is not None and by_order[order.after]:
        before, last = problem.orders[order.after], by_order[order.after][-1]
        due = max(due, before.next_due(last.trip.pour_start, last.pour_end))
        deadline = before.next_deadline(last.trip.pour_start, last.pour_end)
    for sequence, delivery in enumerate(by_order[index], start=1):
        delivery.sequence, delivery.due, delivery.deadline = sequence, due, deadline
        delivery.plus = order.plus_volume > 0 and poured >= order.volume
        poured += delivery.trip.volume
        # An order that is put off once it has begun has pours before its start.
        due = max(order.start, order.next_due(delivery.trip.pour_start, delivery.pour_end))
        deadline = order.next_deadline(delivery.trip.pour_start, delivery.pour_end)


def driven(seconds: int) -> int:
    return 0 if seconds >= NO_ROAD else int(seconds)


def _deliver(problem: Problem, index: int, trip: Trip) -> Delivery:
    order, plant = problem.orders[trip.order], problem.plants[trip.plant]
    if lock := problem.lock_of.get(trip):
        times = lock.load_end, lock.arrive, min(lock.arrive + order.setup, trip.pour_start)
        departs = min(lock.load_end + plant.prepare_seconds, lock.arrive)
        return Delivery(index, trip, lock, *times, lock.pour_end, lock.wash_end, departs=departs)
    load_end = trip.load_start + plant.load_time(trip.volume)
    departs = load_end + plant.prepare_seconds
    arrive = problem.traffic.arrival(departs, driven(problem.roads.to_site[trip.plant, trip.order]))
    pour_end = trip.pour_start + order.pour_time(trip.volume, problem.trucks[trip.truck])
    times = load_end, arrive, arrive + order.setup
    return Delivery(index, trip, None, *times, pour_end, pour_end + order.wash, departs=departs)


def _drive_to_load(
    problem: Problem, origin: int, free_from: int, delivery: Delivery, checks: int = 0
) -> tuple[Drive, ...]:
    """`checks` are the seconds that its driver needs first."""
    trip, traffic = delivery.trip, problem.traffic
    if origin == trip.plant:
        return ()
    seconds = driven(problem.roads.between[origin, trip.plant])
    ready = checks + (free_from if delivery.lock else max(free_from, problem.now))
    leaves = problem.trucks[trip.truck].departure_for(trip.load_start, seconds, ready, traffic)
    return (Drive(origin, trip.plant, leaves, traffic.arrival(leaves, seconds)),)


def _leave_start(problem: Problem, first: Delivery) -> None:
    truck = problem.trucks[first.trip.truck]
    if heading := truck.heading:
        origin = heading.plant if truck.start is None else truck.start
        free_from = max(truck.available_from, heading.arrives)
        first.drives_before = (
            Drive(origin, heading.plant, heading.leaves, heading.arrives, under_way=True),
            *_drive_to_load(problem, heading.plant, free_from, first),
        )
    elif truck.start is not None:
        first.drives_before = _drive_to_load(
            problem, truck.start, truck.available_from, first, truck.rules.start_seconds
        )


def _leave_site(problem: Problem, delivery: Delivery, following: Delivery | None) -> None:
    trip, lock, traffic = delivery.trip, delivery.lock, problem.traffic
    home = problem.trucks[trip.truck].home
    if lock is None or lock.return_to is None or lock.return_at is None:
        onward = following.trip.plant if following else home
        delivery.return_to = trip.plant if onward is None else onward
        drive = driven(problem.roads.from_site[trip.order, delivery.return_to])
        delivery.return_at = traffic.arrival(delivery.wash_end, drive)
        return
    depot = delivery.return_to = lock.return_to
    delivery.return_at = lock.return_at
    if following:
        following.drives_before = _drive_to_load(
            problem, depot, lock.return_at + problem.buffer, following
        )
    elif home is not None and home != depot and problem.roads.between[depot, home] < NO_ROAD:
        seconds = int(problem.roads.between[depot, home])
        leaves = problem.trucks[trip.truck].first_departure(
            max(lock.return_at, problem.now), seconds, traffic
        )
        delivery.drives_after = (Drive(depot, home, leaves, traffic.arrival(leaves, seconds)),)
