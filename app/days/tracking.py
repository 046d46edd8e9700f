"""Every trip of a day as it now stands: the last plan's, with what events say of them."""

from __future__ import annotations

from collections import Counter

from app.conversion.day import Day
from app.days.choices import assignments, cause_to_lapse, slot_for
from app.days.effects import AT_PLANT, LOADING, POURING, WASHING, Delay, Down, Effect, Loss, only
from app.days.forecast import Forecast
from app.days.memory import Memory, Record
from app.days.standing import Standing
from app.days.tickets import Tickets
from app.days.tracked import Tracked, is_known

BREAKDOWN = "Its truck went down."


class Tracking:
    def __init__(
        self,
        standing: Standing,
        day: Day,
        memory: Memory,
        effects: list[Effect],
        now: int | None,
        by_clock: bool,
    ) -> None:
        """`day` is that of `standing`. New assignments, and lapsed ones, are noted in `memory`."""
        self._standing, self._memory, self._now, self._by_clock = standing, memory, now, by_clock
        chosen = assignments(day, memory, effects)
        self.tickets = Tickets(day, memory.trips, effects, by_clock)
        self.trips = dict(self.tickets.trips)
        losses = {loss.trip: loss for loss in reversed(only(Loss, effects))}
        for name, record in memory.trips.items():
            is_there = not record.is_dropped or name in losses or name in chosen
            if name in self.trips or not is_there:
                continue
            slot = record.slot_at(losses[name].at) if name in losses else record.intended
            if is_known(day, record.order, slot.truck, slot.plant):
                self.trips[name] = trip = Tracked.of(name, record, slot)
                is_forced = name in chosen and chosen[name].force
                self._assume(day, trip, record, is_forced)
                if name in chosen and not trip.assumed and name not in losses:
                    trip.assignment = chosen[name]
                    self._follow_assignment(day, trip)
        for name in losses.keys() & self.trips.keys():
            self.trips[name].loss = losses[name]
        for delay in only(Delay, effects):
            if delay.trip in self.trips:
                _hold_up(self.trips[delay.trip], delay.stage, delay.not_before)
        for trip in self.trips.values():
            trip.return_to = trip.return_to if trip.return_to in day.ids.depots else trip.plant

    def set_free(self, trip: Tracked, cause: str) -> None:
        assert trip.assignment
        self._memory.lapsed[trip.id] = trip.assignment.version, self._now, cause
        trip.assignment, trip.is_fixed = None, False

    def forecast(self, day: Day, start_known_at: dict[str, int]) -> None:
        """Sets the times of the trips. `day` has the pace that has been learned."""

        def run(trips: list[Tracked]) -> None:
            Forecast(day, trips, self._now, self._by_clock, start_known_at)

        begun = [trip for trip in self.trips.values() if trip.has_begun]
        if breakdowns := [down for down in self._standing.outages if down.resource == "trucks"]:
            run(begun)
            for down in breakdowns:
                self._break_down(day, down)
        self._trim(day)
        if assigned := [trip for trip in self.trips.values() if trip.assignment]:
            # Only what has happened can put an assigned trip off. The others give way to it.
            run(begun + assigned)
            overdue = [trip.overdue for trip in assigned]
            for trip in assigned:
                trip.intended, trip.is_fixed = tuple(trip.times), True
        run(list(self.trips.values()))
        for position, trip in enumerate(assigned):
            trip.overdue = overdue[position]

    def _assume(self, day: Day, trip: Tracked, record: Record, is_forced: bool) -> None:
        """Takes a trip with no ticket to have begun, if it was due and nothing forbade it."""
        times = record.intended.times if record.assumed or record.ticketed else record.shown
        is_due = self._by_clock and self._now is not None and times[LOADING] < self._now
        is_due = is_due and not record.tentative and not record.is_dropped
        if record.given or (is_due and (is_forced or not self._was_called_off(day, trip, times))):
            trip.assumed, trip.intended = True, times

    def _was_called_off(self, day: Day, trip: Tracked, times: tuple[int, ...]) -> bool:
        """An event can arrive after the trip that it would have stopped was due to load."""
        standing, loads, problem = self._standing, times[LOADING], day.problem
        named = ("orders", trip.order), ("trucks", trip.truck), ("plants", trip.plant)
        if any(standing.is_paused(name, id, loads) for name, id in named):
            return True
        order, at = problem.orders[day.ids.orders[trip.order]], loads - day.clock.origin
        truck, plant = day.ids.trucks[trip.truck], day.ids.plants[trip.plant]
        downtime = *problem.trucks[truck].downtime, *problem.plants[plant].downtime
        if any(window.start <= at < window.end for window in downtime):
            return True
        if standing.restated.get((trip.order, "start"), loads + 1) <= loads and (
            times[POURING] - day.clock.origin < order.start
        ):
            return True
        if standing.restated.get((trip.order, "volume"), loads + 1) > loads:
            return False
        earlier = (
            record.intended.volume
            for record in self._memory.trips.values()
            if record.order == trip.order and not record.is_dropped
            if record.shown[LOADING] < loads and not record.is_lost
        )
        return sum(earlier) + trip.volume > order.volume + order.plus_volume

    def _follow_assignment(self, day: Day, trip: Tracked) -> None:
        assert trip.assignment
        if cause := cause_to_lapse(self._standing, trip.assignment, self._now):
            self.set_free(trip, cause)
        else:
            trip.truck, trip.plant, trip.volume, trip.intended = slot_for(day, trip.assignment)
            trip.is_fixed = trip.assignment.force and trip.assignment.version > 0

    def _break_down(self, day: Day, down: Down) -> None:
        """What becomes of the load on board."""
        begun = [t for t in self.trips.values() if t.truck == down.id and t.has_begun and t.times]
        loaded = [trip for trip in begun if trip.times[LOADING] <= down.at]
        if not loaded:
            return
        trip = max(loaded, key=lambda trip: trip.times[LOADING])
        is_unfinished = trip.stage is not None and trip.stage < WASHING and not self._by_clock
        if trip.loss or not (trip.times[WASHING] > down.at or is_unfinished):
            return
        if not down.keeps_load:
            trip.loss = Loss(down.at, trip.id, BREAKDOWN, version=down.version)
        elif down.until is not None:
            stage = next((s for s in range(AT_PLANT) if trip.times[s] > down.at), WASHING)
            rest = trip.intended[WASHING] - trip.intended[stage]
            max_age = day.problem.orders[day.ids.orders[trip.order]].max_age
            # A load that would not outlast the stop is taken to be poured before it.
            if down.until + rest - trip.times[LOADING] <= max_age:
                _hold_up(trip, stage, down.until)

    def _trim(self, day: Day) -> None:
        """Leaves no order with more planned than it still wants."""
        wanted = Counter(
            {o.id: 0 if o.withdrawn else o.volume + o.plus_volume for o in day.problem.orders}
        )
        in_turn = sorted(
            (trip for trip in self.trips.values() if not trip.loss),
            key=lambda trip: (not trip.has_begun, not trip.assignment, trip.intended[POURING]),
        )
        for trip in in_turn:
            left = wanted[trip.order]
            if trip.assignment and not trip.assignment.force and left < trip.volume:
                self.set_free(trip, f"Order {trip.order} no longer wants all of it.")
            if not (trip.has_begun or trip.assignment):
                trip.volume = min(trip.volume, left)
            if trip.volume <= 0:
                del self.trips[trip.id]
            else:
                wanted[trip.order] -= trip.volume


def _hold_up(trip: Tracked, stage: int, until: int) -> None:
    trip.not_before[stage] = max(until, trip.not_before.get(stage, until))
