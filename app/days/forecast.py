"""The times of every trip, if each keeps its truck and its turn and waits for what holds it up."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from heapq import heappop, heappush
from itertools import pairwise

from app.conversion.day import Day
from app.days.effects import AT_PLANT, LOADING, ON_JOB, POURING, TO_JOB, TO_PLANT, WASHING
from app.days.tracked import Tracked
from solvers.problem import NO_LIMIT, NO_ROAD, Order, Plant, Truck
from solvers.timeline import driven

HOLDS_FOR = 15 * 60
"""A pour that was planned to wait still does, if its load is no further than this off its time."""


class Forecast:
    """Sets `times` on the trips. Pumps and shifts are left to the checker, and so to the engine."""

    def __init__(
        self,
        day: Day,
        trips: Iterable[Tracked],
        now: int | None,
        by_clock: bool,
        start_known_at: Mapping[str, int],
    ) -> None:
        """`start_known_at` is by order: a `start` holds up no pour that began before it was set."""
        self._day, self._problem, self._origin = day, day.problem, day.clock.origin
        self._traffic = day.problem.traffic.shifted(self._origin)
        self._now = -NO_LIMIT if now is None else now
        self._by_clock, self._start_known_at = by_clock, start_known_at
        self._trips = list(trips)
        self._bookings: defaultdict[str, list[tuple[int, int]]] = defaultdict(list)
        self._before: dict[Tracked, Tracked] = {}
        self._after: dict[Tracked, Tracked] = {}
        self._ahead: dict[Tracked, Tracked] = {}
        self._behind: dict[Tracked, Tracked] = {}
        for trip in self._trips:
            trip.times, trip.overdue = [], None
        self._line_up()
        self._run()

    def _order(self, trip: Tracked) -> Order:
        return self._problem.orders[self._day.ids.orders[trip.order]]

    def _truck(self, trip: Tracked) -> Truck:
        return self._problem.trucks[self._day.ids.trucks[trip.truck]]

    def _plant(self, trip: Tracked) -> Plant:
        return self._problem.plants[self._day.ids.plants[trip.plant]]

    def _line_up(self) -> None:
        """Who is `before` and `after` each trip on its truck, and `ahead` and `behind` on site."""
        tours, sites = defaultdict(list), defaultdict(list)
        for trip in sorted(self._trips, key=lambda t: (not t.has_begun, t.first_seen, t.id)):
            tours[trip.truck].append(trip)
            if trip.has_begun or trip.is_fixed:
                loads = self._loaded_at(trip)
                self._bookings[trip.plant].append((loads, loads + self._lengths(trip)[LOADING]))
        for tour in tours.values():
            for before, after in pairwise(tour):
                self._before[after], self._after[before] = before, after
                if after.reported and not before.told_return:
                    before.return_to = after.plant
        for trip in sorted(self._trips, key=lambda trip: (self._turn(trip), trip.id)):
            if not trip.loss:
                sites[self._day.ids.orders[trip.order]].append(trip)
        for first, order in enumerate(self._problem.orders):
            if order.after is None:
                pours = [trip for index in self._problem.pour_from(first) for trip in sites[index]]
                for ahead, behind in pairwise(pours):
                    self._ahead[behind], self._behind[ahead] = ahead, behind

    def _turn(self, trip: Tracked) -> tuple[bool, int, bool, int]:
        """A site takes trucks as they come, and of two at once the one that was to be first."""
        if trip.has_begun:
            pours = self._times(trip, self._loaded_at(trip), -NO_LIMIT)[POURING]
            trip.overdue = None
        else:
            pours = trip.intended[POURING] + max(0, self._now - trip.intended[LOADING])
        is_to_pour = self._by_clock or max(trip.reported, default=LOADING) < POURING
        return is_to_pour, pours, not trip.has_begun, trip.intended[POURING]

    def _run(self) -> None:
        """First come, first served, each trip once those that it waits for have their times."""
        waiting = dict.fromkeys(sorted(self._trips, key=lambda t: (not t.has_begun, t.first_seen)))
        ready: list[tuple[int, str, Tracked]] = []

        def admit(trip: Tracked | None, at_once: bool = False) -> None:
            if trip is not None and trip in waiting:
                others = self._before.get(trip), self._ahead.get(trip)
                if at_once or all(other is None or other.times for other in others):
                    del waiting[trip]
                    heappush(ready, (self._earliest_load(trip), trip.id, trip))

        for trip in self._trips:
            admit(trip)
        while ready or waiting:
            if not ready:  # Tickets that contradict each other can make trips wait in a ring.
                admit(next(iter(waiting)), at_once=True)
            earliest, _, trip = heappop(ready)
            trip.times = self._times(trip, self._load(trip, earliest), self._due(trip))
            admit(self._after.get(trip))
            admit(self._behind.get(trip))

    def _lengths(self, trip: Tracked) -> list[int]:
        """The seconds from each stage to the next, with no waiting and in normal traffic."""
        if trip.assumed:
            lengths = [end - start for start, end in pairwise(trip.intended)]
            lengths[ON_JOB] = min(lengths[ON_JOB], self._order(trip).setup)
        else:
            order, plant = self._order(trip), self._plant(trip)
            # A `to_job` ticket is written as the truck drives off, with its load prepared.
            preparing = 0 if TO_JOB in trip.reported else plant.prepare_seconds
            pouring = order.pour_time(trip.volume, self._truck(trip))
            lengths = [
                plant.load_time(trip.volume),
                preparing + self._road(trip, TO_JOB),
                order.setup,
            ]
            lengths += [pouring, order.wash, 0]
        kept = self._kept_way_back(trip)
        lengths[TO_PLANT] = self._road(trip, TO_PLANT) if kept is None else kept
        return lengths

    def _kept_way_back(self, trip: Tracked) -> int | None:
        """It may take in a drive on to another plant, and must not change once it is driven."""
        if (record := trip.record) and trip.assumed and record.return_to == trip.return_to:
            return record.shown[AT_PLANT] - record.shown[TO_PLANT]
        return None

    def _road(self, trip: Tracked, stage: int) -> int:
        """The part of a stage's length that depends on the traffic."""
        ids, roads = self._day.ids, self._problem.roads
        if stage == TO_JOB and not trip.assumed:
            return driven(roads.to_site[ids.plants[trip.plant], ids.orders[trip.order]])
        if stage == TO_PLANT and self._kept_way_back(trip) is None:
            return driven(roads.from_site[ids.orders[trip.order], ids.depots[trip.return_to]])
        return 0

    def _end_of(self, trip: Tracked, stage: int, begins: int, length: int) -> int:
        road = self._road(trip, stage) if self._traffic else 0
        return self._traffic.arrival(begins + length - road, road) if road else begins + length

    def _last_loading(self, trip: Tracked, stage: int, time: int) -> int:
        """The latest from which it reaches that stage by then."""
        for before, length in reversed(list(enumerate(self._lengths(trip)[:stage]))):
            road = self._road(trip, before) if self._traffic else 0
            time = self._traffic.departure(time, road) - (length - road)
        return time

    def _loaded_at(self, trip: Tracked) -> int:
        if not trip.reported:
            return trip.first_seen
        stage = min(trip.reported)
        latest = self._last_loading(trip, stage, trip.reported[stage])
        return min(latest, trip.intended[LOADING]) if stage and self._by_clock else latest

    def _due(self, trip: Tracked) -> int:
        """When the site will take it."""
        ahead = self._ahead.get(trip)
        if ahead is None or not ahead.times or (trip.is_fixed and not trip.has_begun):
            return -NO_LIMIT
        return self._order(ahead).next_due(ahead.times[POURING], ahead.times[WASHING])

    def _earliest_load(self, trip: Tracked) -> int:
        if trip.reported or trip.loss:
            return self._loaded_at(trip)
        earliest = max(trip.intended[LOADING], trip.not_before.get(LOADING, -NO_LIMIT))
        if trip.assumed:
            return max(earliest, self._free_at(trip))
        if trip.is_fixed:
            return earliest
        planned_lead, due = trip.intended[POURING] - trip.intended[LOADING], self._due(trip)
        in_time = min(due - planned_lead, self._last_loading(trip, POURING, due))
        return max(earliest, self._free_at(trip), in_time)

    def _free_at(self, trip: Tracked) -> int:
        """When its truck can be at its plant."""
        before, ids = self._before.get(trip), self._day.ids
        if before is None or not before.times:
            return -NO_LIMIT
        if not self._has_left(before):
            drive = self._problem.roads.from_site[ids.orders[before.order], ids.plants[trip.plant]]
            before.return_to = trip.plant
            before.times[AT_PLANT] = self._traffic.arrival(before.times[TO_PLANT], driven(drive))
        onward = self._problem.roads.between[ids.depots[before.return_to], ids.plants[trip.plant]]
        back = self._traffic.arrival(before.times[AT_PLANT], driven(onward))
        rest = self._truck(trip).rules.break_seconds if trip.record and trip.record.rests else 0
        return back if trip.assumed else back + max(self._problem.buffer, rest)

    def _has_left(self, trip: Tracked) -> bool:
        """Whether its truck has left the site, and so is bound for its `return_to`."""
        if trip.loss or max(trip.reported, default=0) >= TO_PLANT:
            return True
        return self._by_clock and trip.has_begun and trip.times[TO_PLANT] <= self._now

    def _load(self, trip: Tracked, earliest: int) -> int:
        if trip.assumed and earliest >= self._now and not (trip.record and trip.record.given):
            trip.assumed = False
        if trip.has_begun:
            return earliest
        was_overdue = bool(trip.record and trip.record.overdue)
        is_awaited = not self._by_clock and not (trip.record and trip.record.tentative)
        if is_awaited and earliest < self._now + was_overdue:
            self._note_overdue(trip, LOADING, earliest)
        earliest = max(earliest, self._now)
        return earliest if trip.is_fixed else self._book(trip, earliest)

    def _book(self, trip: Tracked, earliest: int) -> int:
        """The first time at which the plant has a bay for it, and its truck is in use."""
        plant, booked = self._plant(trip), self._bookings[trip.plant]
        length, origin = plant.load_time(trip.volume), self._origin
        while True:
            start, end = earliest - origin, earliest - origin + length
            down = [w.end for w in plant.downtime if w.overlaps(start, end)]
            down += [w.end for w in self._truck(trip).downtime if w.start <= start < w.end]
            busy = [b for b in booked if length and b[0] < earliest + length and b[1] > earliest]
            if down:
                earliest = origin + max(down)
            elif any(
                sum(b[0] <= at < b[1] for b in busy) >= plant.bays for at in _starts(busy, earliest)
            ):
                earliest = min(ends for _, ends in busy)
            else:
                booked.append((earliest, earliest + length))
                return earliest

    def _times(self, trip: Tracked, loads: int, due: int) -> list[int]:
        times, lengths = [loads], self._lengths(trip)
        is_awaited = not self._by_clock and trip.has_begun and not trip.loss
        reached = LOADING
        for stage in range(TO_JOB, AT_PLANT + 1):
            time = self._end_of(trip, stage - 1, times[-1], lengths[stage - 1])
            time = max(time, trip.not_before.get(stage, -NO_LIMIT))
            if stage == POURING:
                time = self._pours_at(trip, loads, max(time, due))
            if stage in trip.reported:
                time, reached = trip.reported[stage], stage
            elif (latest := self._passed_by(trip, stage)) is not None:
                time, reached = min(time, latest), stage
            elif time < self._now and is_awaited and not self._was_past(trip, time):
                self._note_overdue(trip, stage, time)
                time = self._now
            elif time < self._now:
                reached = stage
            times.append(max(time, times[-1]))
        trip.stage = reached if trip.has_begun else None
        return self._turn_round(trip, times) if trip.loss else times

    def _was_past(self, trip: Tracked, time: int) -> bool:
        """No ticket is awaited for what lay before the day was opened."""
        record = trip.record
        return bool(record and record.given and time <= (record.added_at or time))

    def _pours_at(self, trip: Tracked, loads: int, earliest: int) -> int:
        holds = bool(trip.record and trip.record.holds_pour)
        if not trip.reported or (holds and abs(loads - trip.intended[LOADING]) <= HOLDS_FOR):
            earliest = max(earliest, trip.intended[POURING])
        order = self._order(trip)
        if trip.has_begun and earliest < self._start_known_at.get(trip.order, -NO_LIMIT):
            return earliest
        is_forced = trip.is_fixed and not trip.has_begun
        return (
            earliest if is_forced or order.withdrawn else max(earliest, order.start + self._origin)
        )

    def _passed_by(self, trip: Tracked, stage: int) -> int | None:
        """The latest that a stage with no ticket began, if other tickets show that it has."""
        later = [time for other, time in trip.reported.items() if other > stage]
        if (after := self._after.get(trip)) and after.reported:
            later.append(self._loaded_at(after))
        behind = self._behind.get(trip)
        if stage == WASHING and POURING in trip.reported and behind and POURING in behind.reported:
            later.append(behind.reported[POURING])
        return min(later, default=None)

    def _note_overdue(self, trip: Tracked, stage: int, due: int) -> None:
        earlier = trip.record and trip.record.overdue
        if trip.overdue is None:
            trip.overdue = stage, min(due, earlier[1]) if earlier and earlier[0] == stage else due

    def _turn_round(self, trip: Tracked, times: list[int]) -> list[int]:
        """A truck whose load is lost drives back from where it is."""
        assert trip.loss
        ids, lost = self._day.ids, max(trip.loss.at, times[LOADING])
        if lost >= times[TO_PLANT]:
            return times
        back = int(self._problem.roads.from_site[ids.orders[trip.order], ids.plants[trip.plant]])
        if lost < times[ON_JOB] or back >= NO_ROAD:
            back = max(0, self._traffic.normal_length(times[TO_JOB], min(lost, times[ON_JOB])))
        trip.return_to = trip.return_to if trip.told_return else trip.plant
        turned = [times[LOADING]]
        for stage in range(TO_JOB, AT_PLANT + 1):
            time = min(times[stage], lost)
            if stage == AT_PLANT:
                time = self._traffic.arrival(turned[-1], back)
            latest = self._passed_by(trip, stage)
            time = trip.reported.get(stage, time if latest is None else min(time, latest))
            turned.append(max(time, turned[-1]))
        return turned


def _starts(busy: list[tuple[int, int]], earliest: int) -> list[int]:
    """The moments of a loading from `earliest` at which most bays can be in use."""
    return [max(start, earliest) for start, _ in busy]
