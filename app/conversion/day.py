"""A request converted as a whole: its `Problem`, and what is needed to present a plan of it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from app.conversion.clock import Clock
from app.conversion.load_sizes import check_load_count, check_min_load, with_default_max_loads
from app.conversion.midnight import Rollover, after_midnight, rollover_warnings, with_dates
from app.conversion.positions import doubtful_positions
from app.conversion.pours import with_joined_pours, with_stand_in_starts
from app.conversion.resolver import Ids, Resolver, clock_for
from app.conversion.resources import to_order, to_plant, to_pump, to_truck, with_first_downtime
from app.conversion.roads import to_roads
from app.conversion.routed import Pair, Unrouted
from app.conversion.routed_lookup import RoutedLookup
from app.conversion.traffic import to_traffic
from app.conversion.trips import (
    GONE,
    StatedPumpJob,
    StatedTrip,
    to_baseline,
    to_locks,
    to_pump_jobs,
    to_trip,
)
from app.conversion.units import to_seconds, to_thousandths
from app.conversion.work_rules import to_work_rules
from app.schemas.errors import FieldError, InvalidInput, refuse
from app.schemas.limits import Limits, too_long
from app.schemas.request import NamedTrip, PlanRequest
from solvers.engines.registry import engine_for
from solvers.plan import PumpJob, Trip
from solvers.problem import NO_LIMIT, NO_ROAD, PRESETS, Problem, Roads
from solvers.run import Options, usable_cores

_NO_ROADS_YET = Roads(*np.zeros((3, 0, 0), np.int64))


@dataclass(frozen=True, slots=True)
class Day:
    """A request and its problem. Their plants, trucks and orders are in the same order.

    In `request`, the clock times that are taken `after_midnight` have their dates.
    """

    request: PlanRequest
    problem: Problem
    clock: Clock
    ids: Ids
    warnings: tuple[str, ...]
    after_midnight: tuple[Rollover, ...] = ()

    @property
    def options(self) -> Options:
        stated = self.request.options
        return Options(stated.threads or usable_cores(), float(stated.beta), stated.priority_rule)

    @property
    def start(self) -> tuple[Trip, ...]:
        """A plan to go on from: the locked trips, and the previous ones that can still be made."""
        locked = {trip.id for trip in self.request.locked_trips}
        previous = (t for t in still_planned(self.request) if t.order in self.ids.orders)
        free = [
            trip
            for stated, trip in zip(previous, self.problem.baseline, strict=True)
            if stated.id not in locked and GONE not in (trip.truck, trip.plant)
        ]
        return tuple(dict.fromkeys([*self.problem.lock_of, *free]))

    @property
    def start_pump_jobs(self) -> tuple[PumpJob, ...]:
        """Those that go with `start`."""
        ids = self.ids
        jobs = (
            PumpJob(ids.pumps.get(job.pump, GONE), ids.orders.get(job.order, GONE))
            for job in self.request.previous_pump_jobs
        )
        return tuple(job for job in jobs if job.pump != GONE and job.order in self.problem.pumped)

    def to_trips_and_jobs(
        self,
        trips: Iterable[StatedTrip],
        pump_jobs: Iterable[StatedPumpJob],
        positions: Iterable[int] | None = None,
    ) -> tuple[tuple[Trip, ...], tuple[PumpJob, ...]]:
        """Those of a stored plan or of a caller. Errors are at `trips[n]` and `pump_jobs[n]`.

        `positions` are the trips' in the caller's list, if that had others too.
        """
        resolver = Resolver(self.clock, self.ids, date_path=None)
        numbered = enumerate(trips) if positions is None else zip(positions, trips, strict=True)
        made = tuple(to_trip(trip, f"trips[{n}]", resolver) for n, trip in numbered)
        jobs = to_pump_jobs(pump_jobs, self.problem, resolver)
        refuse(resolver.errors)
        return made, jobs

    def to_trips(self, stated: Iterable[StatedTrip]) -> tuple[Trip, ...]:
        return self.to_trips_and_jobs(stated, ())[0]

    def to_pump_jobs(self, stated: Iterable[StatedPumpJob]) -> tuple[PumpJob, ...]:
        return self.to_trips_and_jobs((), stated)[1]


def to_day(request: PlanRequest, limits: Limits | None = None, *, solving: bool = True) -> Day:
    """Raises `InvalidInput`, and for a valid request that still needs the router, `Unrouted`.

    Unless `solving`, the engine and its options are not looked at.
    """
    if limits:
        refuse(_oversizes(request, limits, solving))
    clock = clock_for(request)
    rollovers = after_midnight(request, clock)
    try:
        day, missing = _convert(with_dates(request, rollovers), clock, limits)
    except InvalidInput as error:
        if not rollovers:
            raise
        # What is valid as it is written is not refused for the way in which we read it.
        try:
            (day, missing), rollovers = _convert(request, clock, limits), []
        except InvalidInput:
            raise error from None
    if solving:
        try:
            engine_for(request.options.engine, day.problem)
        except ValueError as error:
            raise InvalidInput([("options.engine", str(error))]) from None
    if missing or (request.travel_source == "roads" and request.routed is None):
        raise Unrouted(missing)
    warnings = (
        *request.warnings,
        *rollover_warnings(rollovers),
        *doubtful_positions(request),
        *day.warnings,
    )
    return replace(day, warnings=warnings, after_midnight=tuple(rollovers))


def check_request(request: PlanRequest, limits: Limits, *, solving: bool = True) -> None:
    """Raises `InvalidInput` for all that can be found wrong without asking the router."""
    with suppress(Unrouted):
        to_day(request, limits, solving=solving)


def still_planned(request: PlanRequest) -> list[NamedTrip]:
    """The earlier plan without its lost loads."""
    lost = set(request.lost_trips)
    return [trip for trip in request.previous_trips or () if trip.id not in lost]


def _convert(request: PlanRequest, clock: Clock, limits: Limits | None) -> tuple[Day, list[Pair]]:
    """The day, which is of no use if there are drives that the router must still be asked for."""
    resolver = Resolver(clock, Ids.of(request))
    routed = RoutedLookup(request, resolver, limits) if request.travel_source == "roads" else None
    _check_ids(request, resolver)
    problem = _to_problem(request, resolver, routed)
    locks = to_locks(request.locked_trips, problem, resolver)
    baseline = to_baseline(request.previous_trips or (), set(request.lost_trips), resolver)
    refuse(resolver.errors)

    problem = with_stand_in_starts(replace(problem, locks=locks, baseline=baseline))
    problem = with_first_downtime(problem)
    problem = with_default_max_loads(problem, request.volume_unit, resolver)
    check_min_load(problem, request, resolver)
    refuse(resolver.errors)
    if limits:
        _check_horizon(problem, limits, resolver)
        check_load_count(problem, limits, resolver)
        refuse(resolver.errors)
    warnings = (*resolver.warnings, *_cut_off_yards(problem))
    day = Day(request, problem, resolver.clock, resolver.ids, warnings)
    return day, routed.missing if routed else []


def _to_problem(request: PlanRequest, resolver: Resolver, routed: RoutedLookup | None) -> Problem:
    trucks = enumerate(zip(request.trucks, to_work_rules(request, resolver), strict=True))
    problem = Problem(
        plants=tuple(to_plant(p, f"plants[{n}]", resolver) for n, p in enumerate(request.plants)),
        trucks=tuple(to_truck(t, f"trucks[{n}]", resolver, rules) for n, (t, rules) in trucks),
        orders=tuple(to_order(o, f"orders[{n}]", resolver) for n, o in enumerate(request.orders)),
        roads=_NO_ROADS_YET,
        yards=tuple(yard.id for yard in request.yards),
        costs=replace(PRESETS[request.objective], **request.costs.model_dump(exclude_none=True)),
        buffer=to_seconds(request.buffer_minutes),
        now=resolver.time("now", request.now) if request.now else -NO_LIMIT,
        fitted=request.load_sizing == "fitted",
        min_load=to_thousandths(request.min_load),
        safety=to_seconds(request.safety_minutes),
        pumps=tuple(to_pump(p, f"pumps[{n}]", resolver) for n, p in enumerate(request.pumps)),
        traffic=to_traffic(request.traffic, resolver),
    )
    problem = with_joined_pours(problem, request, resolver)
    known = resolver.ids.orders
    headings = (pump.heading for pump in request.pumps if pump.heading)
    headed_for = {known[heading.order] for heading in headings if heading.order in known}
    pumped = sorted(headed_for | problem.pumped.keys()) if problem.pumps else []
    roads, pump_roads = to_roads(request, resolver, problem.joined_pours, pumped, routed)
    return replace(problem, roads=roads, pump_roads=pump_roads)


def _check_ids(request: PlanRequest, resolver: Resolver) -> None:
    for sharing in (
        ["plants", "yards", "orders"],
        ["trucks"],
        ["pumps"],
        ["locked_trips"],
        ["previous_trips"],
    ):
        resolver.unique({f: [item.id for item in getattr(request, f) or ()] for f in sharing})
    locked = {trip.id for trip in request.locked_trips}
    for position, name in enumerate(request.lost_trips):
        if name in locked:
            resolver.fail(f"lost_trips[{position}]", f"Trip {name} is in locked_trips too.")


def _oversizes(request: PlanRequest, limits: Limits, solving: bool) -> list[FieldError]:
    errors = [
        FieldError(field, too_long(count, limit))
        for field, limit in limits.lengths().items()
        if (count := len(getattr(request, field, None) or ())) > limit
    ]
    if solving and request.options.time_limit_seconds > limits.solve_seconds:
        message = f"The limit is {limits.solve_seconds:g} seconds."
        errors.append(FieldError("options.time_limit_seconds", message))
    if solving and (request.options.threads or 1) > limits.threads:
        errors.append(FieldError("options.threads", f"The limit is {limits.threads}."))
    return errors


def _check_horizon(problem: Problem, limits: Limits, resolver: Resolver) -> None:
    times = [
        (order.start, f"orders[{n}].start")
        for n, order in enumerate(problem.orders)
        if not order.withdrawn
    ]
    times += [
        (lock.trip.pour_start, f"locked_trips[{n}].pour_start")
        for n, lock in enumerate(problem.locks)
    ]
    if problem.now > -NO_LIMIT:
        times.append((problem.now, "now"))
    times.sort()
    if times and (days := (times[-1][0] - times[0][0]) / 86_400) > limits.horizon_days:
        first, middle, last = times[0], times[(len(times) - 1) // 2], times[-1]
        stray, other = (first, last) if 2 * middle[0] > first[0] + last[0] else (last, first)
        resolver.fail(
            stray[1],
            f"This is {days:.1f} days from {other[1]}, "
            f"and the limit on a plan's horizon is {limits.horizon_days:g} days.",
        )


def _cut_off_yards(problem: Problem) -> list[str]:
    """An order's own travel time covers only plants, which is easily missed."""
    plant_count, roads = len(problem.plants), problem.roads
    starts = Counter(truck.start for truck in problem.trucks)
    ends = Counter(truck.home for truck in problem.trucks)
    warnings = []
    for depot, yard in enumerate(problem.yards, start=plant_count):
        if starts[depot] and roads.between[depot, :plant_count].min() >= NO_ROAD:
            cause = f"No road leads from yard {yard} to a plant, so trucks that start there"
        elif ends[depot] and problem.orders and roads.from_site[:, depot].min() >= NO_ROAD:
            cause = f"No road leads from a site to yard {yard}, so trucks that end there"
        else:
            continue
        warnings.append(f"{cause} cannot be used. Give it travel entries or a location.")
    return warnings
