"""What the pumps have done by `now`, and which pours they are bound to."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from app.conversion.day import Day
from app.live.draft import Draft
from app.live.progress import window
from app.live.rest_of_pour import has_grown, may_get_more, put_off
from app.schemas.plan import PlannedPumpJob, PlannedTrip
from solvers.problem import NO_ROAD
from solvers.pump_tours import PumpStop, PumpTour, held_pumps, lay_out_pumps, pump_drive, site_of
from solvers.timeline import driven, lay_out


def pumps_by_pour(day: Day, jobs: Iterable[PlannedPumpJob]) -> dict[int, int]:
    """By the first pumped order of a pour: the pump that it names, or else that of its job."""
    problem, ids = day.problem, day.ids
    planned = {
        problem.pumped[order]: ids.pumps[job.pump]
        for job in reversed(list(jobs))
        if (order := ids.orders.get(job.order, -1)) in problem.pumped
    }
    named = ((first, problem.orders[order].pump) for order, first in problem.pumped.items())
    return planned | {first: pump for first, pump in named if pump is not None}


class PumpWork:
    """Writes the pumps' part of the parent's plan into a draft that has the started trips.

    Pumps are only ever added, so they have the same indices in the parent and in the draft's day.
    """

    def __init__(
        self,
        draft: Draft,
        parent: Day,
        plan: Sequence[PlannedTrip],
        jobs: Sequence[PlannedPumpJob],
        now: int,
        before: Day | None = None,
    ) -> None:
        """`before` is the day against which a pour may have grown, if that is not the parent."""
        self._draft, self._parent, self._jobs, self._now = draft, parent, jobs, now
        self._before = before or parent
        self._stated_headings = draft.states("pumps", "heading")
        self._pump_of = {job.order: job.pump for job in jobs}
        self._pinned: set[str] = set()
        self._tours: dict[int, PumpTour] = {}
        if parent.problem.pumps:
            timeline = lay_out(parent.problem, parent.to_trips(plan))
            tours = lay_out_pumps(parent.problem, timeline, parent.to_pump_jobs(jobs))
            self._tours = {tour.pump: tour for tour in tours}
        started = {trip["id"] for trip in draft.fields["locked_trips"]}
        self._started = {index for index, trip in enumerate(plan) if trip.id in started}
        self._unpin()
        self._write_jobs()
        for tour in self._tours.values():
            self._note_heading(tour)

    def go_on(self, day: Day) -> bool:
        """Binds a pump to each pour with a locked trip in `day`, which is the draft's.

        Says whether the draft may have changed.
        """
        problem = day.problem
        if not problem.pumps:
            return False
        pumps, fallback = pumps_by_pour(day, self._jobs), held_pumps(problem)
        chosen = {}
        for first in sorted({problem.pumped[o] for o in problem.begun if o in problem.pumped}):
            pour, pump = problem.pour_from(first), pumps.get(first)
            reach = max(problem.orders[o].pump_reach for o in pour if o in problem.begun)
            if pump is None or problem.pumps[pump].reach < reach:
                pump = fallback.get(first, pump)
            if pump is not None:
                chosen[first] = pump
        self.pin(day, chosen)
        for tour in self._tours.values():
            self._note_relief(day, tour, chosen)
            self._note_gone_home(day, tour)
        for first, pump in chosen.items():
            self._wait_for(day, first, pump)
        return True

    def pin(self, day: Day, pumps: Mapping[int, int]) -> None:
        """`pumps` are by the first pumped order of a pour."""
        problem = day.problem
        for first, pump in pumps.items():
            pour = [problem.orders[order] for order in problem.pour_from(first)]
            name = problem.pumps[pump].id
            self._pump_of |= {o.id: name for o in pour if o is pour[0] or o.id in self._pump_of}
            if all(order.pump is None for order in pour):
                self._draft.items["orders"][pour[0].id]["pump"] = name
                self._pinned.add(pour[0].id)
        self._write_jobs()

    def _unpin(self) -> None:
        """Those that are still needed are pinned again, once the locks are known."""
        stated = self._draft.states("orders", "pump")
        for job in self._parent.request.previous_pump_jobs:
            order = self._draft.items["orders"].get(job.order, {})
            if job.pinned and job.order not in stated and order.get("pump") == job.pump:
                del order["pump"]

    def _write_jobs(self) -> None:
        self._draft.fields.pop("previous_pump_jobs", None)
        if self._pump_of:
            self._draft.fields["previous_pump_jobs"] = [
                {"pump": pump, "order": order} | ({"pinned": True} if order in self._pinned else {})
                for order, pump in self._pump_of.items()
            ]

    def _stops(self, pump: int) -> list[PumpStop]:
        return self._tours[pump].stops if pump in self._tours else []

    def _last_stop(self, pump: int) -> PumpStop | None:
        """The last that the pump has set out for."""
        return next((s for s in reversed(self._stops(pump)) if s.sets_out < self._now), None)

    def _has_begun(self, stop: PumpStop) -> bool:
        return any(pour.index in self._started for pour in stop.pours)

    def _name(self, stop: PumpStop) -> str:
        return self._parent.problem.orders[stop.order].id

    def _pour_of(self, day: Day, stop: PumpStop) -> int | None:
        """The first pumped order, in `day`, of the pour that the stop was for."""
        return day.problem.pumped.get(day.ids.orders.get(self._name(stop), -1))

    def _note_heading(self, tour: PumpTour) -> None:
        stop = self._last_stop(tour.pump)
        if stop and stop.pours and not self._has_begun(stop):
            earlier = tour.stops[: tour.stops.index(stop)]
            if not earlier or earlier[-1].order != stop.order:
                self._head(tour.pump, stop, stop.drive.end if stop.drive else stop.arrive)

    def _head(self, pump: int, stop: PumpStop, arrives: int) -> None:
        name = self._parent.problem.pumps[pump].id
        if name not in self._stated_headings:
            heading = {"order": self._name(stop), "arrives": self._parent.clock.iso(arrives)}
            self._draft.items["pumps"][name]["heading"] = heading

    def _note_relief(self, day: Day, tour: PumpTour, chosen: Mapping[int, int]) -> None:
        """A pump that is taken off a pour is still on its site, and washes out if it has pumped."""
        stop = self._last_stop(tour.pump)
        if stop is None or not self._has_begun(stop):
            return
        first = self._pour_of(day, stop)
        if first is None or chosen.get(first) != tour.pump:
            wash = day.problem.pumps[tour.pump].wash
            has_pumped = any(pour.trip.pour_start < self._now for pour in stop.pours)
            free = min(stop.leave, self._now + wash) if has_pumped else stop.arrive
            self._head(tour.pump, stop, free)

    def _note_gone_home(self, day: Day, tour: PumpTour) -> None:
        """A pump is routed from its last site. Once it has gone home, downtime adds the rest."""
        problem, home = day.problem, tour.drive_home
        pump, last = problem.pumps[tour.pump], day.ids.orders.get(self._name(tour.stops[-1]))
        if home is None or home.start >= self._now or pump.start is None or last is None:
            return
        sites = [site_of(problem, o) for o in set(problem.pumped.values()) - problem.begun]
        longer = [
            from_home - pump_drive(problem, site_of(problem, last), site)
            for site in sites
            if (from_home := pump_drive(problem, pump.start, site)) < NO_ROAD
        ]
        if (detour := max(longer, default=0)) > 0:
            free = problem.traffic.arrival(max(self._now, home.end), detour)
            item, away = self._draft.items["pumps"][pump.id], window(day, home.end, free)
            others = [
                stated
                for stated in item.get("downtime", ())
                if stated["start"] != away["start"] or day.clock.seconds(stated["end"]) > free
            ]
            item["downtime"] = [*others, away]

    def _wait_for(self, day: Day, first: int, index: int) -> None:
        """Puts off the rest of a pour that has begun, if its pump is not on the site."""
        problem, now = day.problem, self._now
        pour, pump = problem.pour_from(first), problem.pumps[index]
        locks = [lock for lock in problem.locks if lock.trip.order in pour]
        on_board = any(lock.pour_end > now for lock in locks)
        has_rest = on_board or any(may_get_more(problem, order) for order in pour)
        if not has_rest or all(lock.trip.load_start >= now for lock in locks):
            return
        name, stops = problem.orders[first].id, self._stops(index)
        own = next((s for s in stops if s.pours and self._pour_of(day, s) == first), None)
        if own and own.leave <= now and not has_grown(self._before, day, pour):
            return
        if pump.out_of_service:
            self._draft.warn(
                [
                    f"Pump {pump.id} is out of service, and the plan counts on it for the rest of "
                    f"order {name}. Give that order another pump, or put it on hold."
                ]
            )
        if own and own.leave > now:
            return
        ready = self._ready_at(day, index, first)
        item = self._draft.items["pumps"][pump.id]
        last = self._last_stop(index)
        if pump.id not in self._stated_headings and not (last and self._has_begun(last)):
            item.pop("heading", None)
        if ready <= min(lock.trip.pour_start for lock in locks):
            return
        put_off(self._draft, day, pour, ready)
        self._draft.warn(
            [
                f"Pump {pump.id} can be set up for order {name} at {day.clock.iso(ready)}. "
                "The rest of the pour is put off until then."
            ]
        )

    def _ready_at(self, day: Day, index: int, first: int) -> int:
        """When the pump can have come from where the parent's plan has it, and be set up."""
        problem, pump = day.problem, day.problem.pumps[index]
        place, free = pump.start, max(self._now, pump.available_from)
        stop = self._last_stop(index)
        if stop and self._name(stop) in day.ids.orders:
            place = site_of(problem, day.ids.orders[self._name(stop)])
            arrives = stop.drive.end if stop.drive else stop.arrive
            free = max(free, stop.leave if self._has_begun(stop) else arrives)
            if (home := self._tours[index].drive_home) and home.start < self._now:
                place, free = pump.start, max(free, home.end)
        drive = 0 if place is None else driven(pump_drive(problem, place, site_of(problem, first)))
        leaves = pump.first_departure(free, drive + pump.setup, problem.traffic)
        return problem.traffic.arrival(leaves, drive) + pump.setup
