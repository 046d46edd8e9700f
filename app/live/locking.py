"""Which future trips a re-plan holds as they are."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from app.conversion.day import Day
from app.conversion.resolver import Resolver
from app.conversion.trips import StatedTrip, to_trip
from app.live.progress import DECISIONS, Data
from app.live.pumps import pumps_by_pour
from app.presentation.changes import unused_name
from app.schemas.errors import FieldError, refuse
from app.schemas.live import ReplanRequest
from app.schemas.plan import PlannedPumpJob, PlannedTrip
from app.schemas.request import GivenTrip
from solvers.checker import check
from solvers.plan import PumpJob, Trip
from solvers.problem import Problem
from solvers.pump_tours import pumps_for

Breaks = dict[tuple[str, str], str]
"""What the checker says, by trip id and rule."""

_MENDED_BY_OTHER_LOADS = {"late_start", "cold_joint"}
_MENDED_BY_OTHER_TRIPS = {
    *("no_road", "before_shift", "after_shift", "drive_in_past"),
    *("truck_overlap", "short_buffer", "truck_downtime"),
    *("no_break", "long_shift", "follows_unserved", "under_min_load"),
    *("pump_overlap", "pump_unavailable"),
}
"""A truck or a pump may reach a place, or reach it sooner, by way of another job. And an order may
follow one whose trips are not locked."""
_OF_A_SHIFT = {"no_break", "long_shift"}
_OF_A_POUR = {"follows_unserved", "no_pump", "pump_too_short", "pump_overlap", "pump_unavailable"}
"""Which trip of the shift or the pour these are laid to depends on the trips beside it."""


class FutureLocks(NamedTuple):
    held: list[Data]
    freed: list[tuple[PlannedTrip, str]]
    """The earlier locks that are set free unasked, each with the cause."""
    pumps: dict[int, int]
    """By the first pumped order of each pour that has a held trip, its pump."""


def future_locks(
    parent: Day,
    plan: Sequence[PlannedTrip],
    pump_jobs: Sequence[PlannedPumpJob],
    changes: ReplanRequest,
    day: Day,
) -> FutureLocks:
    """The locks to add to `day`, which holds the started trips alone.

    A new lock that breaks a rule is refused. Where the changes make an earlier lock impossible, its
    order's future trips are set free: a breakdown must not be turned away.
    """
    past = {*(lock.id for lock in day.problem.locks), *changes.lost_trips}
    future = {trip.id: trip for trip in plan if trip.id not in past}
    asked = _asked_for(plan, changes, day)
    released = {*changes.unlock_trips, *asked}
    earlier = {name: trip for name, trip in future.items() if trip.locked and name not in released}
    if not earlier and not asked:
        return FutureLocks([], [], {})
    known, cancelled = _known_breaks(parent, plan, pump_jobs), set(changes.cancel_orders)
    pumps = pumps_by_pour(day, pump_jobs)
    gone = {
        name: cause for name, t in future.items() if (cause := _what_is_gone(day, cancelled, t))
    }
    possible = _indexed(day, {name: trip for name, trip in future.items() if name not in gone})
    delayed = {delay.trip: "It is delayed." for delay in changes.delays}
    held = {name: possible[name] for name in earlier if name in possible and name not in delayed}
    causes = {name: gone[name] for name in earlier if name in gone}
    while True:  # Setting some free may leave others breaking a rule.
        for (name, rule), cause in _breaks(day, held, possible, pumps).items():
            if (name, rule) not in known:
                causes.setdefault(name, f"It would break a rule: {cause}")
        first_of = {earlier[name].order: name for name in reversed(causes)}
        left = {name: trip for name, trip in held.items() if earlier[name].order not in first_of}
        if left == held:
            break
        held = left
    freed = [
        (trip, causes.get(name) or delayed.get(name) or f"It goes with {first_of[trip.order]}.")
        for name, trip in earlier.items()
        if name not in held
    ]

    resolver = Resolver(day.clock, day.ids)
    held |= {name: to_trip(trip, path, resolver) for name, (path, trip) in asked.items()}
    refuse(resolver.errors)
    _choose_pumps(day, held, possible, pumps)
    refuse(
        [
            FieldError(
                asked[name][0] if name in asked else "locked_trips",
                f"Trip {name} cannot be locked{'' if name in asked else ' with these'}. {cause}",
            )
            for (name, rule), cause in _breaks(day, held, possible, pumps).items()
            if (name, rule) not in known or name in asked
        ]
    )
    stated = earlier | {name: trip for name, (_, trip) in asked.items()}
    locks = [stated[name].model_dump(include=DECISIONS) | {"id": name} for name in held]
    return FutureLocks(locks, freed, _pumps_of(day, held, pumps))


def breaks_with_pumps(
    day: Day, held: dict[str, Trip], others: dict[str, Trip], jobs: Sequence[PlannedPumpJob]
) -> tuple[Breaks, dict[int, int]]:
    """The rules that the held trips break, and the pumps of their pours, as `FutureLocks` has."""
    pumps = pumps_by_pour(day, jobs)
    _choose_pumps(day, held, others, pumps)
    return _breaks(day, held, others, pumps), _pumps_of(day, held, pumps)


def _pumps_of(day: Day, held: dict[str, Trip], pumps: dict[int, int]) -> dict[int, int]:
    firsts = {day.problem.pumped.get(trip.order) for trip in held.values()}
    return {first: pumps[first] for first in pumps if first in firsts}


def _choose_pumps(
    day: Day, held: dict[str, Trip], others: dict[str, Trip], pumps: dict[int, int]
) -> None:
    """A pour that is locked with no pump named or planned gets the shortest that is free for it."""
    problem = day.problem
    firsts = {problem.pumped[t.order] for t in held.values() if t.order in problem.pumped}
    for first in sorted(firsts - pumps.keys()):
        clashes = [
            (
                _count_clashes(day, others | held, pumps | {first: pump}),
                problem.pumps[pump].reach,
                pump,
            )
            for pump in pumps_for(problem, first)
        ]
        if clashes:
            pumps[first] = min(clashes)[2]


def _count_clashes(day: Day, trips: dict[str, Trip], pumps: dict[int, int]) -> int:
    return sum(rule != "no_pump" for _, rule in _check(day, trips, pumps))


def _asked_for(
    plan: Sequence[PlannedTrip], changes: ReplanRequest, day: Day
) -> dict[str, tuple[str, PlannedTrip | GivenTrip]]:
    """The new locks by id, each with its path in the changes. A started trip needs none."""
    planned = {trip.id: trip for trip in plan}
    started = {lock.id for lock in day.problem.locks}
    asked: dict[str, tuple[str, PlannedTrip | GivenTrip]] = {
        name: (f"lock_trips[{position}]", planned[name])
        for position, name in enumerate(changes.lock_trips)
        if name not in started
    }
    taken = {
        *planned,
        *day.request.lost_trips,
        *(trip.id for trip in changes.locked_trips if trip.id),
    }
    loads: Counter[str] = Counter()
    for position, trip in enumerate(changes.locked_trips):
        loads[trip.order] += 1
        name = trip.id or unused_name(f"{trip.order}-{loads[trip.order]}", taken)
        if name not in started:
            asked[name] = f"locked_trips[{position}]", trip
    return asked


def _known_breaks(
    parent: Day, plan: Sequence[PlannedTrip], pump_jobs: Sequence[PlannedPumpJob]
) -> set[tuple[str, str]]:
    """A plain request may lock trips that break rules. Its re-plans leave those as they are."""
    unlocked = replace(parent, problem=replace(parent.problem, locks=()))
    trips = _indexed(parent, {trip.id: trip for trip in plan})
    return _shared_out(
        parent.problem, trips, _check(unlocked, trips, pumps_by_pour(parent, pump_jobs))
    )


def _what_is_gone(day: Day, cancelled: set[str], trip: PlannedTrip) -> str | None:
    if trip.order in cancelled:
        return f"Order {trip.order} is cancelled."
    if (order := day.request.orders[day.ids.orders[trip.order]]).is_withdrawn:
        return f"Order {trip.order} is {'on hold' if order.status == 'hold' else 'cancelled'}."
    truck = day.ids.trucks.get(trip.truck)
    if truck is None or day.problem.trucks[truck].out_of_service:
        return f"Truck {trip.truck} is out of service."
    return None


def _indexed(day: Day, trips: Mapping[str, StatedTrip]) -> dict[str, Trip]:
    return dict(zip(trips, day.to_trips(trips.values()), strict=True))


def _breaks(
    day: Day, held: dict[str, Trip], others: dict[str, Trip], pumps: dict[int, int]
) -> Breaks:
    """The rules that the held trips break whatever becomes of the others."""
    missing = Counter({index: order.volume for index, order in enumerate(day.problem.orders)})
    for trip in [*day.problem.lock_of, *held.values()]:
        missing[trip.order] -= trip.volume
    among_others = _shared_out(day.problem, others | held, _check(day, others | held, pumps))

    def may_mend(name: str, rule: str) -> bool:
        if rule in _MENDED_BY_OTHER_LOADS:
            order = day.problem.orders[held[name].order]
            may_gain_loads = order.plus_volume > 0 or order.after is not None
            return missing[held[name].order] > 0 or (
                may_gain_loads and (name, rule) not in among_others
            )
        if rule in _MENDED_BY_OTHER_TRIPS:
            return (name, rule) not in among_others
        return rule == "incomplete_order"

    # With the other trips left out, the checker's numbers of loads are not the plan's.
    found = _check(day, held, pumps).items()
    return {key: _without_numbers(cause) for key, cause in found if not may_mend(*key)}


def _without_numbers(cause: str) -> str:
    return re.sub(
        r"(?<=pass before )load \d+", "a load", re.sub(r"^Load \d+ of", "A load of", cause)
    )


def _shared_out(problem: Problem, trips: dict[str, Trip], breaks: Breaks) -> set[tuple[str, str]]:
    """By trip id and rule, with what a shift or a pour breaks laid to each of its trips."""

    def whose(trip: Trip, rule: str) -> tuple[str, int]:
        if rule in _OF_A_SHIFT:
            return rule, trip.truck
        shares_a_pump = rule != "follows_unserved"
        return rule, problem.pumped.get(trip.order, trip.order) if shares_a_pump else trip.order

    broken = {whose(trips[name], rule) for name, rule in breaks if rule in _OF_A_SHIFT | _OF_A_POUR}
    rules = {rule for rule, _ in broken}
    return breaks.keys() | {
        (name, rule)
        for rule in rules
        for name, trip in trips.items()
        if whose(trip, rule) in broken
    }


def _check(day: Day, trips: dict[str, Trip], pumps: dict[int, int]) -> Breaks:
    """What is wrong with these trips, were they not locked, beside those that are."""
    names = list(trips)
    jobs = [PumpJob(pump, first) for first, pump in pumps.items()]
    verdict = check(day.problem, [*trips.values(), *day.problem.lock_of], jobs)
    return {
        (names[found.trip], found.code): found.message
        for found in verdict.violations
        if found.trip is not None
    }
