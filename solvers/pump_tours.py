"""The pumps' days, as they follow from the pours and from which pump each order gets.

A *place* is a depot's index, or for a site the number of depots plus its order's index.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from solvers.plan import PumpJob
from solvers.problem import NO_LIMIT, NO_ROAD, Order, Problem, Pump
from solvers.timeline import Delivery, Drive, Timeline, driven


@dataclass(slots=True)
class PumpStop:
    """A pump's stay at one site, for all the orders of a pour. That of a heading has no pours."""

    order: int
    """The order whose site it is."""
    pours: list[Delivery]
    arrive: int
    leave: int
    held: bool
    """It is a heading, or its pour has a locked trip, so the pump is bound to it."""
    drive: Drive | None = None
    """How the pump gets there: just in time, or else before the downtime that is in the way."""
    free_from: int = -NO_LIMIT
    """The soonest that the pump could set out for it."""

    @property
    def sets_out(self) -> int:
        return self.drive.start if self.drive else self.arrive


@dataclass(frozen=True, slots=True)
class PumpTour:
    pump: int
    stops: list[PumpStop]
    drive_home: Drive | None

    @property
    def drives(self) -> list[Drive]:
        return [drive for drive in (*(s.drive for s in self.stops), self.drive_home) if drive]

    @property
    def jobs(self) -> list[PumpJob]:
        orders = (pour.trip.order for stop in self.stops for pour in stop.pours)
        return [PumpJob(self.pump, order) for order in dict.fromkeys(orders)]


def site_of(problem: Problem, order: int) -> int:
    return len(problem.plants) + len(problem.yards) + order


def place_id(problem: Problem, place: int) -> str:
    order = place - site_of(problem, 0)
    return problem.depot_id(place) if order < 0 else problem.orders[order].id


def pump_drive(problem: Problem, origin: int, destination: int) -> int:
    """Normal seconds by the road between two places, or failing that by way of the best plant."""
    roads, plants, own = problem.roads, len(problem.plants), problem.pump_roads
    here, there = origin - site_of(problem, 0), destination - site_of(problem, 0)
    if origin == destination:
        return 0
    outward = roads.between[origin] if here < 0 else roads.from_site[here]
    direct = NO_ROAD
    if there < 0:
        direct = outward[destination]
    elif own and there in own.rows and (here < 0 or here in own.rows):
        row = own.from_depot[origin] if here < 0 else own.across[own.rows[here]]
        direct = row[own.rows[there]]
    if direct < NO_ROAD:
        return int(direct)
    onward = roads.between[:plants, destination] if there < 0 else roads.to_site[:, there]
    return min(int((outward[:plants] + onward).min()), NO_ROAD)


def suits(order: Order, index: int, pump: Pump) -> bool:
    return pump.reach >= order.pump_reach and order.pump in (None, index)


def suiting_pumps(problem: Problem, first: int) -> Iterator[list[int]]:
    """For each order of the pour from that one on, the pumps in service that suit it so far."""
    pumps = [index for index, pump in enumerate(problem.pumps) if not pump.out_of_service]
    for order in problem.pour_from(first):
        pumps = [i for i in pumps if suits(problem.orders[order], i, problem.pumps[i])]
        yield pumps


def pumps_for(problem: Problem, first: int) -> list[int]:
    """Those that suit most of the pour."""
    return min(filter(None, suiting_pumps(problem, first)), key=len, default=[])


def held_pumps(problem: Problem) -> dict[int, int]:
    """By the first pumped order of each pour that has a locked trip, the pump that it keeps.

    That is the one it names. Else it is the shortest that suits it and no other such pour has then.
    """
    spans: dict[int, tuple[int, int]] = {}
    for lock in problem.locks:
        if (first := problem.pumped.get(lock.trip.order)) is not None:
            start, end = spans.get(first, (NO_LIMIT, -NO_LIMIT))
            spans[first] = min(start, lock.trip.pour_start), max(end, lock.pour_end)
    held = {
        first: pump
        for first in spans
        for order in problem.pour_from(first)
        if (pump := problem.orders[order].pump) is not None
    }

    def clashes(index: int, first: int) -> int:
        pump, (start, end) = problem.pumps[index], spans[first]
        apart = pump.setup + pump.wash
        others = (spans[other] for other, taken in held.items() if taken == index)
        return sum(start < until + apart and since < end + apart for since, until in others)

    for first in sorted(spans.keys() - held.keys(), key=lambda first: (spans[first], first)):
        if pumps := pumps_for(problem, first):
            held[first] = min((clashes(i, first), problem.pumps[i].reach, i) for i in pumps)[2]
    return held


def lay_out_pumps(problem: Problem, timeline: Timeline, jobs: Iterable[PumpJob]) -> list[PumpTour]:
    """The tours of the pumps that have one.

    An order with no job has the pump that its pour holds, or that of the order which it follows.
    """
    if not problem.pumps:
        return []
    pump_of = held_pumps(problem) | {job.order: job.pump for job in jobs}
    for pour in problem.joined_pours:
        for order in pour[:-1]:
            if order in pump_of:
                pump_of.setdefault(problem.follower[order], pump_of[order])
    stops: list[list[PumpStop]] = [[] for _ in problem.pumps]
    for order, index in pump_of.items():
        before = problem.orders[order].after
        if before is None or pump_of.get(before) != index:
            sharing = (o for o in problem.pour_from(order) if pump_of[o] == index)
            if pours := [pour for member in sharing for pour in timeline.by_order[member]]:
                stops[index].append(_stop(problem.pumps[index], order, pours))
    for pump, own in zip(problem.pumps, stops, strict=True):
        if heading := pump.heading:
            own.append(PumpStop(heading.order, [], heading.arrives, heading.arrives, held=True))
    return [_tour(problem, index, own) for index, own in enumerate(stops) if own]


def _stop(pump: Pump, order: int, pours: list[Delivery]) -> PumpStop:
    arrive = min(pour.trip.pour_start for pour in pours) - pump.setup
    leave = max(pour.pour_end for pour in pours) + pump.wash
    return PumpStop(order, pours, arrive, leave, held=any(pour.lock for pour in pours))


def _tour(problem: Problem, index: int, stops: list[PumpStop]) -> PumpTour:
    pump, traffic = problem.pumps[index], problem.traffic
    stops.sort(key=lambda stop: (stop.arrive, stop.leave, stop.order))
    place, free_from = pump.start, pump.available_from
    for stop in stops:
        site = site_of(problem, stop.order)
        # On the site that it was heading for, it may have begun to set up before now.
        stop.free_from = free_from if stop.held or place == site else max(free_from, problem.now)
        if place is not None and place != site:
            seconds = driven(pump_drive(problem, place, site))
            leaves = pump.departure_for(stop.arrive, seconds, stop.free_from, traffic)
            stop.drive = Drive(place, site, leaves, traffic.arrival(leaves, seconds))
        place, free_from = site, max(free_from, stop.leave)
    if pump.start is None or place is None:
        return PumpTour(index, stops, None)
    seconds = driven(pump_drive(problem, place, pump.start))
    leaves = pump.first_departure(free_from, seconds, traffic)
    return PumpTour(
        index, stops, Drive(place, pump.start, leaves, traffic.arrival(leaves, seconds))
    )
