"""Fits one order's loads, one after another, into the gaps of a plan, and moves nothing else.

Each load takes the cheapest truck and plant that can pour it in time. When none can, the load
before it is poured later and the attempt goes on from there, as in the best fit of Kinable, Wauters
and Vanden Berghe (2014).
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.live.bays import Bays
from solvers.live.gaps import Gaps, Seconds, fill_gap, find_gaps
from solvers.plan import Trip
from solvers.problem import NO_LIMIT, Problem
from solvers.timeline import Timeline

_TIE_BREAK = 1e-3
"""The weight that a term has where the objective ignores it, so that offers stay sensible."""

_EXACT_TRIES = 40
"""How many more gaps are tried against the bays once a load has found one that works."""


@dataclass(frozen=True, slots=True)
class _Room:
    """What is left for the next load."""

    gaps: Gaps
    bays: dict[int, Bays]
    remaining: int


class _Loads(NamedTuple):
    """What each truck would carry. A row a truck, and where it matters a column a plant."""

    volume: NDArray[np.int64]
    pour: Seconds
    loading: Seconds
    lead: Seconds
    """From the start of loading until the truck is ready on site."""
    may_wait: Seconds
    """How long it may then wait; negative where the concrete would be too old anyway."""


class _Choice(NamedTuple):
    overdue: int
    cost: float
    row: int
    trip: Trip


class Fitter:
    def __init__(self, problem: Problem, timeline: Timeline, index: int, steps: int) -> None:
        """`steps` is how many loads it may place, beyond twice what the order needs."""
        self._problem, self._timeline, self._index = problem, timeline, index
        self._order = order = problem.orders[index]
        loadings: dict[int, list[tuple[int, int]]] = {p: [] for p in problem.suppliers[index]}
        for delivery in timeline.deliveries:
            if delivery.trip.plant in loadings:
                loadings[delivery.trip.plant].append((delivery.trip.load_start, delivery.load_end))
        bays = {p: Bays.of(problem.plants[p], taken) for p, taken in loadings.items()}
        self._room = _Room(find_gaps(problem, timeline, index), bays, order.volume)
        self._largest = max(
            order.load_size(truck, order.volume) for truck in problem.trucks if order.admits(truck)
        )
        self._loads: dict[int, _Loads] = {}
        self._fewest_loads = math.ceil(order.volume / self._largest)
        self.steps_left = steps + 2 * self._fewest_loads

    def fit(self, earliest: int, latest: int) -> list[Trip] | None:
        """The whole order, its first pour as soon as can be found between those times."""
        room = self._room
        if not self._order.single_plant:
            return self._fit_from(room, earliest, latest)
        best = None
        for plant, bays in room.bays.items():
            alone = _Room(room.gaps, {plant: bays}, room.remaining)
            if earliest <= latest and (trips := self._fit_from(alone, earliest, latest)):
                best, latest = trips, trips[0].pour_start - 1
        return best

    def _fit_from(self, room: _Room, earliest: int, latest: int) -> list[Trip] | None:
        order = self._order
        placed: list[tuple[_Room, Trip]] = []
        not_before = earliest
        give_up = max(0, self.steps_left - 6 * self._fewest_loads - 10)
        while room.remaining:
            if self.steps_left <= give_up:
                return None
            if placed:
                last = placed[-1][1]
                pour = order.pour_time(last.volume, self._problem.trucks[last.truck])
                due = order.next_due(last.pour_start, last.pour_start + pour)
                deadline = order.next_deadline(last.pour_start, last.pour_start + pour)
            else:
                due = deadline = not_before
            choice = self._choose(room, max(due, not_before), deadline)
            if choice is None or (not placed and choice.trip.pour_start > latest):
                return None
            if choice.overdue and placed:
                room, last = placed.pop()
                not_before = last.pour_start + choice.overdue
            elif not placed and choice.overdue and choice.trip.pour_start % 60 != earliest % 60:
                # A customer is told a whole minute.
                not_before = choice.trip.pour_start + (earliest - choice.trip.pour_start) % 60
            else:
                placed.append((room, choice.trip))
                room = self._take(room, choice)
        return [trip for _, trip in placed]

    def _take(self, room: _Room, choice: _Choice) -> _Room:
        trip = choice.trip
        load_end = trip.load_start + self._problem.plants[trip.plant].load_time(trip.volume)
        bays = room.bays[trip.plant].with_loading(trip.load_start, load_end)
        gaps = fill_gap(self._problem, self._timeline, room.gaps, choice.row, trip)
        return _Room(gaps, room.bays | {trip.plant: bays}, room.remaining - trip.volume)

    def _choose(self, room: _Room, due: int, deadline: int) -> _Choice | None:
        """The cheapest way to pour by the deadline, or failing that the soonest after it."""
        self.steps_left -= 1
        order, gaps, weights = self._order, room.gaps, self._problem.costs
        by_truck = self._loads_for(room.remaining)
        loads = _Loads(*(column[gaps.truck] for column in by_truck))
        first_load = np.maximum(gaps.first_load, self._bays_open(room, by_truck, due))
        soonest = np.maximum(first_load + loads.lead, due)
        last_pour = np.minimum(gaps.last_leave - order.wash, order.finish_by) - loads.pour
        rows, plants = np.nonzero((soonest <= last_pour) & (loads.may_wait >= 0))

        site_wait = max(weights.site_wait * order.priority, _TIE_BREAK) / 60
        truck_wait = max(weights.truck_wait, _TIE_BREAK) / 60
        fixed = self._running_cost(room, loads.volume, rows, plants)
        overdue = np.maximum(0, soonest[rows, plants] - deadline)
        bound = fixed + site_wait * (soonest[rows, plants] - due)
        best, tries = None, 0
        for cell in np.lexsort((bound, overdue)):
            if best and (tries > _EXACT_TRIES or (overdue[cell], bound[cell]) >= best[:2]):
                break
            tries += best is not None
            row, plant = int(rows[cell]), int(plants[cell])
            trip = self._at_bay(room, by_truck, row, plant, int(soonest[row, plant]))
            if trip and trip.pour_start <= last_pour[row, plant]:
                waits = trip.pour_start - trip.load_start - loads.lead[row, plant]
                cost = fixed[cell] + site_wait * (trip.pour_start - due) + truck_wait * waits
                choice = _Choice(max(0, trip.pour_start - deadline), float(cost), row, trip)
                best = min(best, choice) if best else choice
        return best

    def _running_cost(
        self,
        room: _Room,
        volume: NDArray[np.int64],
        rows: NDArray[np.intp],
        plants: NDArray[np.intp],
    ) -> NDArray[np.float64]:
        """The trip's driving and truck, and the round trips that a small load leaves to others."""
        problem, gaps = self._problem, room.gaps
        round_trip = 2 * int(problem.roads.to_site[next(iter(room.bays)), self._index])
        loads_left = -((volume[rows, 0] - room.remaining) // self._largest)
        driving = gaps.detour[rows, plants] + loads_left * (round_trip + 60)
        per_second = max(problem.costs.travel, _TIE_BREAK) / 60
        return np.asarray(per_second * driving + problem.costs.truck * gaps.opens_truck[rows])

    def _bays_open(self, room: _Room, loads: _Loads, due: int) -> Seconds:
        """By plant, a time before which no loading for this pour can begin."""
        opens = np.full(len(self._problem.plants), NO_LIMIT)
        stale = (due - (loads.lead + loads.may_wait).max(axis=0)).tolist()
        shortest = loads.loading.min(axis=0).tolist()
        for index, bays in room.bays.items():
            plant = self._problem.plants[index]
            start = bays.first_start(max(stale[index], plant.opens), shortest[index])
            opens[index] = start if start + shortest[index] <= plant.closes else NO_LIMIT
        return opens

    def _at_bay(
        self, room: _Room, loads: _Loads, row: int, plant: int, soonest: int
    ) -> Trip | None:
        """The trip that pours first from `soonest` on, loaded as late as a free bay allows."""
        truck, bays, hours = (
            int(room.gaps.truck[row]),
            room.bays[plant],
            self._problem.plants[plant],
        )
        length, lead = int(loads.loading[truck, plant]), int(loads.lead[truck, plant])
        fresh = soonest - lead - int(loads.may_wait[truck, plant])
        first = bays.first_start(
            max(int(room.gaps.first_load[row, plant]), fresh, hours.opens), length
        )
        if first + length > hours.closes:
            return None
        pour_start = max(soonest, first + lead)
        load_start = bays.last_start(min(pour_start - lead, hours.closes - length), length)
        return Trip(self._index, truck, plant, int(loads.volume[truck, 0]), load_start, pour_start)

    def _loads_for(self, remaining: int) -> _Loads:
        remaining = min(remaining, self._largest)
        if remaining not in self._loads:
            self._loads[remaining] = _size_loads(self._problem, self._index, remaining)
        return self._loads[remaining]


def _size_loads(problem: Problem, index: int, remaining: int) -> _Loads:
    order = problem.orders[index]
    volumes = [order.load_size(truck, remaining) for truck in problem.trucks]
    pours = [order.pour_time(*load) for load in zip(volumes, problem.trucks, strict=True)]
    in_bay = {size: [plant.load_time(size) for plant in problem.plants] for size in set(volumes)}
    loading, pour = np.array([in_bay[size] for size in volumes]), np.array(pours)[:, None]
    lead = loading + problem.roads.to_site[:, index] + order.setup
    may_wait = np.minimum(order.max_age - lead - pour, order.max_truck_wait)
    return _Loads(np.array(volumes)[:, None], pour, loading, lead, may_wait)
