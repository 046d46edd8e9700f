"""What a choice of trucks, plants and sequences asks of the times.

A rule is (earlier, seconds, later): `later` is at least `seconds` after `earlier`. As in the
checker, a rule on trucks that only locked trips could break is waived.
"""

from itertools import pairwise, permutations
from typing import NamedTuple

from solvers.problem import NO_ROAD

ZERO = "zero"
"""The time that clock times are measured from."""


class Load:
    def __init__(self, problem, order, truck, plant, volume, lock=None, plus=False):
        self.indices = order, truck, plant
        self.order, self.truck = problem.orders[order], problem.trucks[truck]
        self.plant, self.volume, self.lock = problem.plants[plant], volume, lock
        self.loading = self.plant.load_time(volume)
        self.drive = int(problem.roads.to_site[plant, order])
        self.lead = self.loading + self.plant.prepare_seconds + self.drive + self.order.setup
        self.wait_weight = self.order.priority * (0.1 if plus or self.order.will_call else 1)
        self.pouring = self.order.pour_time(volume, self.truck)
        self.on_site = self.pouring + self.order.wash
        self.next_due = self.order.next_due(0, self.pouring)
        self.next_deadline = self.order.next_deadline(0, self.pouring)
        self.load_start, self.pour_start = object(), object()
        self.rules = self._locked_rules() if lock else self._own_rules(problem.now)

    def _own_rules(self, now):
        order, loads, pours = self.order, self.load_start, self.pour_start
        return [
            (loads, self.lead, pours),
            (pours, -self.lead - order.max_truck_wait, loads),
            (pours, self.pouring - order.max_age, loads),
            (ZERO, max(self.plant.opens, self.truck.available_from, now), loads),
            (loads, self.loading - self.plant.closes, ZERO),
            (ZERO, order.start, pours),
            (pours, self.pouring - order.finish_by, ZERO),
            (pours, self.on_site - self.truck.available_until, ZERO),
        ]

    def _locked_rules(self):
        trip = self.lock.trip
        return [*at(self.load_start, trip.load_start), *at(self.pour_start, trip.pour_start)]


def at(moment, time):
    return [(ZERO, time, moment), (moment, -time, ZERO)]


def in_turn(loads):
    """Each load, after the one that is poured before it at its site, or None.

    `loads` are by order and then by pour, and an order comes straight after the one it follows.
    """
    for before, load in pairwise([None, *loads]):
        goes_on = before and before.indices[0] in (load.indices[0], load.order.after)
        yield before if goes_on else None, load


def site_rules(loads, tours):
    """The rules that hold whatever loads are added later."""
    rules = [rule for load in loads for rule in load.rules]
    for before, load in in_turn(loads):
        if before is None or before.order is not load.order:
            rules.append((load.pour_start, -load.order.latest_start, ZERO))
        if before:
            rules.append((before.pour_start, before.next_due, load.pour_start))
            rules.append((load.pour_start, -before.next_deadline, before.pour_start))
    for tour in tours:
        rules += [(a.pour_start, a.on_site, b.load_start) for a, b in pairwise(tour)]
    return rules


class Routes:
    """The empty drives of whole tours, and their rules."""

    def __init__(self, problem, tours):
        self.problem, self.rules, self.driven, self.has_roads = problem, [], 0, True
        self.away = {}
        """From a pour's start until its truck is back, where downtime may not come between."""
        self.first_drive = {}
        for tour in filter(None, tours):
            self._set_out(tour[0])
            for load, following in pairwise([*tour, None]):
                if load.lock and load.lock.return_to is not None:
                    self._drive_on(load, following)
                else:
                    self._leave_site(load, following)

    def _drive(self, seconds, is_waived):
        if seconds >= NO_ROAD:
            self.has_roads &= is_waived
            return 0
        self.driven += int(seconds)
        return int(seconds)

    def _set_out(self, first):
        truck, plant = first.truck, first.indices[2]
        origin, free_from = truck.start, max(truck.available_from, self.problem.now)
        if heading := truck.heading:
            self.driven += heading.arrives - heading.leaves
            origin, free_from = heading.plant, max(free_from, heading.arrives)
        road = 0 if origin is None else self.problem.roads.between[origin, plant]
        drive = self.first_drive[first] = self._drive(road, bool(first.lock))
        if not first.lock:
            self.rules.append((ZERO, _arrival(truck, free_from, drive), first.load_start))

    def _leave_site(self, load, following):
        order, _, plant = load.indices
        depot = following.indices[2] if following else load.truck.home
        is_waived = bool(load.lock and (following is None or following.lock))
        road = self.problem.roads.from_site[order, plant if depot is None else depot]
        away = load.on_site + self._drive(road, is_waived)
        if is_waived:
            return
        self.away[load] = away
        if following:
            self.rules.append((load.pour_start, away + self.problem.buffer, following.load_start))
        else:
            self.rules.append((load.pour_start, away - load.truck.available_until, ZERO))

    def _drive_on(self, load, following):
        """The truck is already bound for a depot, and goes on from there."""
        lock, problem = load.lock, self.problem
        self.driven += lock.return_at - lock.wash_end
        onward = following.indices[2] if following else load.truck.home
        is_waived = bool(following is None or following.lock)
        road = 0 if onward is None else problem.roads.between[lock.return_to, onward]
        drive = self._drive(road, is_waived)
        if not is_waived:
            leaves = max(lock.return_at + problem.buffer, problem.now)
            self.rules.append((ZERO, _arrival(load.truck, leaves, drive), following.load_start))


def _arrival(truck, free_from, drive):
    """A drive between depots begins at once or as a downtime ends, whichever first misses all."""
    starts = [free_from, *(down.end for down in truck.downtime if down.end > free_from)]
    return drive + min(
        start
        for start in starts
        if not (drive and any(down.overlaps(start, start + drive) for down in truck.downtime))
    )


class Span(NamedTuple):
    """From one moment until so many seconds after another. It may overlap no downtime."""

    begins: object
    last: object
    seconds: int
    downtime: tuple

    def clashes(self, times):
        for down in self.downtime:
            if down.overlaps(times[self.begins], times[self.last] + self.seconds):
                yield [(self.last, self.seconds - down.start, ZERO), (ZERO, down.end, self.begins)]


def drive_span(leaves, seconds, vehicle):
    return Span(leaves, leaves, seconds, vehicle.downtime if seconds else ())


def clashes(loads, times, away):
    """For each clash, rules of which every valid plan keeps at least one."""
    for load in loads:
        begins = times[load.load_start]
        loading = Span(load.load_start, load.load_start, load.loading, load.plant.downtime)
        yield from loading.clashes(times)
        if load in away:
            trip = Span(load.load_start, load.pour_start, away[load], load.truck.downtime)
            yield from trip.clashes(times)
        in_bays = [
            other
            for other in loads
            if other.indices[2] == load.indices[2]
            and 0 <= begins - times[other.load_start] < other.loading
        ]
        if len(in_bays) > load.plant.bays:
            pairs = permutations(in_bays[: load.plant.bays + 1], 2)
            yield [(a.load_start, a.loading, b.load_start) for a, b in pairs]
