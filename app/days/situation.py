"""A live day at one moment, as a request to plan: what has begun is locked, the rest forecast."""

from __future__ import annotations

import logging
from dataclasses import replace
from functools import cache

from app.conversion.day import Day, to_day
from app.days import pace
from app.days.choices import take_back
from app.days.effects import AT_PLANT, POURING, TO_PLANT, Effect, Ticket, counting, only
from app.days.marks import Marks
from app.days.memory import read_memory
from app.days.span import Span
from app.days.standing import Standing
from app.days.tracked import Tracked
from app.days.tracking import Tracking
from app.live.drivers import keep_call_ins
from app.live.locking import breaks_with_pumps
from app.live.progress import DECISIONS, Progress, progress_at, window
from app.live.pumps import PumpWork
from app.live.replan import halt_headings
from app.live.stored import Decisions
from app.schemas.errors import InvalidInput
from app.schemas.plan import PlannedPumpJob
from app.schemas.request import PlanRequest
from app.storage.day_records import DayState
from solvers.plan import Lock, Trip
from solvers.problem import DEFAULT_LATENESS, NO_LIMIT

log = logging.getLogger(__name__)


def situation_of(state: DayState, effects: list[Effect]) -> Situation:
    """`effects` are those of the whole log."""
    try:
        return Situation(state, effects)
    except InvalidInput as error:
        log.warning("The day is planned without its pace and its marks: %s", error.errors[0])
        return Situation(state, effects, plain=True)


class Situation:
    def __init__(self, state: DayState, effects: list[Effect], *, plain: bool = False) -> None:
        """The day must have a plan. If `plain`, no pace is learned and no mark is kept.

        Raises `InvalidInput` if either makes the request one that would be refused.
        """
        assert state.memory and state.plan
        self.state, self.effects = state, counting(effects)
        self.memory = memory = read_memory(state.memory)
        self.before = Decisions.model_validate_json(state.plan)
        """The last plan."""
        request = PlanRequest.model_validate_json(state.request)
        self.standing = Standing(request, self.effects, state.now)
        self._draft = draft = self.standing.draft
        stated = draft.to_day(None)
        self.span = self._span(stated)
        self.now = now = self._planning_time()
        take_back(memory, effects, now)
        self.slots_before = memory.slots()
        self.tracking = Tracking(self.standing, stated, memory, self.effects, now, state.by_clock)
        self.trips = self.tracking.trips
        self.held = self._settle_will_calls(stated)
        self.paces = {} if plain else pace.learn(stated, self.tracking.tickets.trips.values())
        pace.follow(draft, stated, self.paces, self.tracking.tickets.trips.values())
        self.marks = Marks(draft, self.standing.clock, [] if plain else memory.marks, now)
        is_as_stated = not (self.paces or self.marks.kept or self.held or self._called)
        paced = stated if is_as_stated else draft.to_day(None)
        self.tracking.forecast(paced, self._starts_known_at())
        self._part_twins(paced)
        self.pump_jobs = self._pump_jobs(paced)
        self._drop_outrun_headings(paced)
        self.day = self._lock(paced)
        """Its `previous_trips` are the last plan's."""

    @property
    def news(self) -> list[Effect]:
        """The effects that the last plan did not know of."""
        return [effect for effect in self.effects if effect.version > self.memory.version]

    @property
    def free(self) -> dict[str, Trip]:
        """The trips that are not locked, as they are forecast."""
        trips = (t for t in self.trips.values() if not (t.has_begun or t.assignment))
        return {trip.id: trip.as_trip(self.day) for trip in trips}

    def _span(self, day: Day) -> Span:
        times = [ticket.at for ticket in only(Ticket, self.effects)]
        if self.state.by_clock:
            times += [r.shown[AT_PLANT] for r in self.memory.trips.values() if not r.is_dropped]
        return Span.of(day, times)

    def _planning_time(self) -> int | None:
        """A ticket may come from a clock that is a little ahead."""
        if (now := self.state.now) is None or self.state.clock != "wall":
            return now
        return max([self.span.hold(now), *(ticket.at for ticket in only(Ticket, self.effects))])

    def _settle_will_calls(self, day: Day) -> list[str]:
        """One that has a load was called for. Returns those that are held for want of notice."""
        begun = {trip.order for trip in self.trips.values() if trip.has_begun}
        will_calls = [order for order in day.problem.orders if order.will_call]
        self._called = [order.id for order in will_calls if order.id in begun]
        notice = int(self.state.notice_minutes * 60) - day.clock.origin
        now = -NO_LIMIT if self.now is None else self.now
        held = [o.id for o in will_calls if o.id not in begun and o.start - notice <= now]
        for names, status in ((self._called, "firm"), (held, "hold")):
            for name in names:
                self._draft.items["orders"][name]["status"] = status
        for trip in self.trips.values():
            if trip.assignment and trip.order in held:
                self.tracking.set_free(trip, f"Order {trip.order} is on hold.")
        return held

    def _starts_known_at(self) -> dict[str, int]:
        known = {o: at for (o, field), at in self.standing.restated.items() if field == "start"}
        put_off = (mark for mark in self.marks.kept.values() if mark.field == "start")
        return known | {mark.id: mark.at for mark in put_off if mark.at is not None}

    def _part_twins(self, day: Day) -> None:
        """Tickets can give two trips the same truck and times, and a plan tells trips by those."""
        seen: set[Trip] = set()
        for trip in sorted(self.trips.values(), key=lambda trip: (not trip.has_begun, trip.id)):
            while trip.as_trip(day) in seen:
                later = trip.times[POURING] + 1
                trip.times[POURING:] = [max(time, later) for time in trip.times[POURING:]]
            seen.add(trip.as_trip(day))

    def _pump_jobs(self, day: Day) -> list[PlannedPumpJob]:
        ids = day.ids
        jobs = (job for job in self.before.pump_jobs if job.pump in ids.pumps)
        return [job for job in jobs if ids.orders.get(job.order) in day.problem.pumped]

    def _drop_outrun_headings(self, day: Day) -> None:
        """A pour that begins early shows that its pump was there sooner than it was taken to be."""
        pump_of = {job.order: job.pump for job in self.pump_jobs}
        for trip in self.trips.values():
            if trip.has_begun and not trip.loss and trip.order in pump_of:
                pump = day.problem.pumps[day.ids.pumps[pump_of[trip.order]]]
                arrives = trip.times[POURING] - day.clock.origin - pump.setup
                is_for_it = pump.heading and pump.heading.order == day.ids.orders[trip.order]
                if pump.heading and is_for_it and arrives < pump.heading.arrives:
                    self._draft.items["pumps"][pump.id].pop("heading", None)

    def _lock(self, paced: Day) -> Day:
        """As a re-plan does, with the forecast in place of a parent's plan."""
        draft, trips, iso = self._draft, list(self.trips.values()), cache(self.standing.clock.iso)
        now = -NO_LIMIT if self.now is None else self.now - paced.clock.origin
        begun = {trip.id: self._as_lock(paced, trip) for trip in trips if trip.has_begun}
        parent = replace(paced, problem=replace(paced.problem, now=now, locks=(*begun.values(),)))
        forecast = [trip.as_planned(iso) for trip in trips]
        lost = [trip.id for trip in trips if trip.loss]
        progress = progress_at(parent, forecast, now, {}, set(lost), begun)
        self._keep_to_tickets(paced, progress, begun, now)
        self.marks.replace_breaks(progress.held_up)
        draft.record(progress)
        if self.now is not None:
            draft.fields["now"] = iso(self.now)
        if lost:
            draft.fields["lost_trips"] = [*draft.fields.get("lost_trips", ()), *lost]
        previous = self.before.made
        draft.fields["previous_trips"] = [trip.model_dump(include=DECISIONS) for trip in previous]
        draft.promise(self._owed_orders(paced))
        made = [trip for trip in forecast if trip.id not in lost]
        pumps = PumpWork(draft, parent, made, self.pump_jobs, now, self._day_before(paced))

        day = draft.to_day(None)
        if any([halt_headings(draft, day), pumps.go_on(day)]):
            day = draft.to_day(None)
        if keep_call_ins(draft, day, progress.call_ins):
            day = draft.to_day(None)
        if not any(trip.assignment for trip in trips):
            return day
        pumps.pin(day, self._check_assignments(day))
        assigned = (t for t in forecast if self.trips[t.id].assignment)
        draft.fields["locked_trips"] += [trip.model_dump(include=DECISIONS) for trip in assigned]
        return draft.to_day(None)

    def _as_lock(self, day: Day, trip: Tracked) -> Lock:
        _, load_end, arrive, _, *ends, back = (time - day.clock.origin for time in trip.times)
        lock = Lock(trip.id, trip.as_trip(day), load_end, arrive, ends[0], ends[1])
        if trip.loss or (trip.stage or 0) >= TO_PLANT:
            return replace(lock, return_to=day.ids.depots[trip.return_to], return_at=back)
        return lock

    def _keep_to_tickets(
        self, day: Day, progress: Progress, locks: dict[str, Lock], now: int
    ) -> None:
        for name, fact in progress.started.items():
            trip, lock = self.trips[name], locks[name]
            if lock.return_at is None:
                del fact["return_to"], fact["return_at"]
            elif AT_PLANT in trip.reported:
                # A drive on to another plant has been added to the way back, whose end is a fact.
                if (there := day.clock.seconds(fact["return_at"])) > max(now, lock.return_at):
                    progress.held_up.append((trip.truck, window(day, now, there)))
                fact["return_at"] = day.clock.iso(lock.return_at)

    def _owed_orders(self, day: Day) -> set[str]:
        """Those that are served late rather than not at all, since their customers expect them."""
        owed = {self.memory.trips[name].order for name in self.memory.lapsed}
        begins: dict[str, int] = {}
        for trip in self.trips.values():
            if trip.loss:
                owed.add(trip.order)
            else:
                pours = trip.times[POURING] - day.clock.origin
                begins[trip.order] = min(pours, begins.get(trip.order, pours))
        begun = {trip.order for trip in self.trips.values() if trip.has_begun}
        for name in begins.keys() - begun:
            order = day.problem.orders[day.ids.orders[name]]
            is_restated = self.standing.restated.get((name, "start"), -1) >= (self.memory.now or 0)
            if 0 < begins[name] - order.latest_start <= DEFAULT_LATENESS and not is_restated:
                owed.add(name)
        return owed - {order.id for order in day.problem.orders if order.will_call}

    def _day_before(self, day: Day) -> Day | None:
        if not (day.problem.pumps and self.state.problem):
            return None
        return to_day(PlanRequest.model_validate_json(self.state.problem), solving=False)

    def _check_assignments(self, day: Day) -> dict[int, int]:
        """Sets free those that can no longer keep the rules. Returns the pumps of the others."""
        while True:
            trips = [trip for trip in self.trips.values() if not trip.has_begun]
            held = {trip.id: trip.as_trip(day) for trip in trips if trip.assignment}
            others = {trip.id: trip.as_trip(day) for trip in trips if not trip.assignment}
            breaks, pumps = breaks_with_pumps(day, held, others, self.pump_jobs)
            for (name, _), cause in breaks.items():
                if (choice := self.trips[name].assignment) and not choice.force:
                    self.tracking.set_free(self.trips[name], f"It would break a rule: {cause}")
                    self._draft.promise([choice.order])
                    break
            else:
                return pumps
