"""How far a plan has come at a moment: the trips that have started and the drives under way."""

from __future__ import annotations

from bisect import insort
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from app.conversion.day import Day
from app.schemas.plan import PlannedTrip
from solvers.checker.findings import amount, minutes
from solvers.features import Takes
from solvers.problem import NO_LIMIT, NO_ROAD, Order, Problem
from solvers.shifts import is_break, shift_of, stretches
from solvers.timeline import Delivery, Drive, Timeline, driven, lay_out

Data = dict[str, Any]

DECISIONS = {"id", "order", "truck", "plant", "volume", "load_start", "pour_start"}
"""The fields that say what a trip is. Its other times follow from them."""

TAKES = Takes(
    "several_plants several_bays plant_downtime mixed_fleet shifts truck_downtime single_plant "
    "partial_orders buffer now locked_trips change_cost promised_orders work_rules truck_costs "
    "fitted_loads safety_margin prepare_time plant_costs pumps joined_pours tentative_loads "
    "withdrawn_orders traffic"
)
"""It assumes that a delay moves a trip's later stages by the same time, and that all which the
morning leaves to the rest of the day lies in its trips, its shifts and its pumps' tours."""

_STAGES = ("load_end", "arrive", "pour_start", "pour_end", "wash_end")


@dataclass(slots=True)
class Progress:
    """In the form that a request takes."""

    started: dict[str, Data] = field(default_factory=dict)
    """By trip."""
    headings: dict[str, Data] = field(default_factory=dict)
    """By truck."""
    held_up: list[tuple[str, Data]] = field(default_factory=list)
    """Trucks, each with a time in which it cannot load."""
    call_ins: dict[str, int] = field(default_factory=dict)
    """By truck with work rules, when its driver's shift began."""
    warnings: list[str] = field(default_factory=list)


def progress_at(
    day: Day,
    trips: Sequence[PlannedTrip],
    now: int,
    delays: Mapping[str, int],
    lost: Container[str],
    started: Container[str] | None = None,
) -> Progress:
    """`delays` are seconds by trip. The `lost` trips have started, and are left out.

    Unless `started` names them, the trips that have started are those that load before `now`.
    """
    if started is None:
        started = {trip.id for trip in trips if day.clock.seconds(trip.load_start) < now}
    TAKES.require(day.problem, "A re-plan or a quote")
    progress, timeline = Progress(), lay_out(day.problem, day.to_trips(trips))
    for tour in filter(None, timeline.by_truck):
        begun = [delivery for delivery in tour if trips[delivery.index].id in started]
        for delivery in tour:
            trip, loads = trips[delivery.index], delivery.trip.load_start
            delay = delays.get(trip.id, 0)
            if trip.id in lost:
                load = f"Its {amount(delivery.trip.volume)} {day.request.volume_unit}"
                progress.warnings.append(f"Trip {trip.id} is lost. {load} count as not delivered.")
            elif trip.id in started:
                progress.started[trip.id] = _as_fact(day, trip, now, delay)
                if trip.tentative:
                    progress.warnings.append(
                        f"Trip {trip.id} was tentative, and its loading time has passed. It is "
                        "taken as made. If it was not, put it in lost_trips."
                    )
            elif delay:
                progress.held_up.append((trip.truck, window(day, loads, loads + delay)))
        kept = len(begun)
        while kept and trips[begun[kept - 1].index].id in lost:
            kept -= 1
        _note_drives(day, progress, trips, tour, kept, now, delays)
        _note_call_in(day, progress, tour, now)
        if not begun:
            continue
        last = trips[begun[-1].index]
        back = begun[-1].return_at + delays.get(last.id, 0)
        if kept < len(begun):
            first = begun[kept].trip
            back = _back_from_a_loss(day.problem, begun[-1], first.plant, now)
            back += delays.get(last.id, 0)
            progress.held_up.append((last.truck, window(day, first.load_start, back)))
        if day.problem.trucks[tour[0].trip.truck].rules.break_after < NO_LIMIT:
            gone = {delivery.index for delivery in begun if trips[delivery.index].id in lost}
            _note_break(day, progress, tour, begun, gone, back, now)
    _queue_on_sites(day, progress, trips, timeline, now, delays)
    return progress


def _note_drives(
    day: Day,
    progress: Progress,
    trips: Sequence[PlannedTrip],
    tour: list[Delivery],
    kept: int,
    now: int,
    delays: Container[str],
) -> None:
    """The empty drives that a truck has begun since the first `kept` trips of its tour."""
    following = tour[kept] if tour[kept:] else None
    drives = following.drives_before if following else ()
    if kept:
        last = trips[tour[kept - 1].index]
        for drive in drives or tour[kept - 1].drives_after:
            if drive.start < now and last.id not in delays:
                _drive_on(day, progress, last, drive, now)
    elif following:
        set_out = [drive for drive in drives if drive.start < now or drive.under_way]
        if not set_out and following.trip.load_start < now:
            # Its lost load has shown where a truck with no start is.
            set_out = [_at_the_plant(following)]
        if set_out:
            progress.headings[trips[following.index].truck] = _heading(day, set_out)


def _note_call_in(day: Day, progress: Progress, tour: list[Delivery], now: int) -> None:
    """A heading holds the start of a shift, whatever becomes of the truck's first trip."""
    first, truck = tour[0], day.problem.trucks[tour[0].trip.truck]
    if not truck.work_rules or (call_in := shift_of(truck, tour).call_in) >= now:
        return
    progress.call_ins[truck.id] = call_in
    if not truck.heading:
        drives = list(first.drives_before) or [_at_the_plant(first)]
        progress.headings.setdefault(truck.id, _heading(day, drives))


def _note_break(
    day: Day,
    progress: Progress,
    tour: list[Delivery],
    begun: list[Delivery],
    lost: set[int],
    back: int,
    now: int,
) -> None:
    """Fixes the next break as downtime, where work that has begun would pass for a break.

    That is the gap which a lost trip leaves, or a drive between depots that follows a break and is
    added to the trip before it. The truck's last begun trip has it `back` then.
    """
    truck, ahead = day.problem.trucks[tour[0].trip.truck], tour[len(begun) :]
    rules, stretch = truck.rules, stretches(truck, begun)[-1]
    first_kept = min((d.trip.load_start for d in begun if d.index not in lost), default=NO_LIMIT)
    if any(d.index in lost and d.trip.load_start > first_kept for d in stretch.deliveries):
        begins = stretch.start + rules.break_after - rules.end_seconds
    elif ahead and ahead[0].sets_out < now and is_break(rules, begun[-1], ahead[0]):
        stretch = next(s for s in stretches(truck, tour) if s.deliveries[0] is ahead[0])
        begins = stretch.deliveries[-1].done_at
        if stretch.deliveries[-1] is tour[-1]:
            begins = max(begins, stretch.start + rules.break_after - rules.end_seconds)
    else:
        return
    begins = max(begins, back)
    latest_finish = min(truck.available_until, shift_of(truck, tour).call_in + rules.max_shift)
    if begins + rules.end_seconds < latest_finish:
        progress.held_up.append((truck.id, window(day, begins, begins + rules.break_seconds)))
        progress.warnings.append(
            f"The driver of truck {truck.id} has worked since {day.clock.iso(stretch.start)}. "
            f"The next break is fixed at {day.clock.iso(begins)}, as downtime."
        )


def _back_from_a_loss(problem: Problem, lost: Delivery, plant: int, now: int) -> int:
    """When a truck that turns round at `now` is at the plant, which it is then taken to be at."""
    roads, traffic, trip = problem.roads, problem.traffic, lost.trip
    depot, there = lost.return_to, lost.return_at
    if now < lost.wash_end:
        drive = int(roads.from_site[trip.order, trip.plant])
        if now < lost.arrive or drive >= NO_ROAD:
            drive = max(0, traffic.normal_length(lost.departs, min(now, lost.arrive)))
        depot, there = trip.plant, traffic.arrival(now, drive)
    return traffic.arrival(there, driven(roads.between[depot, plant]))


def _queue_on_sites(
    day: Day,
    progress: Progress,
    trips: Sequence[PlannedTrip],
    timeline: Timeline,
    now: int,
    delays: Container[str],
) -> None:
    """A late truck holds up the loaded ones behind it, but for those that can be done first."""
    problem = day.problem
    for first in (index for index, order in enumerate(problem.orders) if order.after is None):
        names = {
            o: [trips[d.index].id for d in timeline.by_order[o]] for o in problem.pour_from(first)
        }
        facts = {
            order: [progress.started[name] for name in own if name in progress.started]
            for order, own in names.items()
        }
        if any(fact["id"] in delays for own in facts.values() for fact in own):
            taken: list[tuple[int, int, str]] = []
            for order, own in facts.items():
                # A later mix never goes before an earlier one.
                taken = [(-NO_LIMIT, end, name) for _, end, name in taken[-1:]]
                _queue(day, progress, problem.orders[order], own, taken, now)


def _queue(
    day: Day,
    progress: Progress,
    order: Order,
    facts: list[Data],
    taken: list[tuple[int, int, str]],
    now: int,
) -> None:
    """`taken` is from each pour's start until the next is due, with its trip. It gains these."""
    seconds = day.clock.seconds
    for fact in sorted(facts, key=lambda fact: seconds(fact["pour_start"]) >= now):
        begins = planned = seconds(fact["pour_start"])
        length, ahead = order.next_due(0, seconds(fact["pour_end"]) - planned), ""
        for start, end, other in taken:
            if planned >= now and begins < end and begins + length > start:
                begins, ahead = end, other
        if wait := begins - planned:
            keep_waiting(day, fact, wait)
            progress.warnings.append(
                f"Trip {fact['id']} is loaded, and waits {minutes(wait)} more behind {ahead}."
            )
        insort(taken, (begins, begins + length, fact["id"]))


def _as_fact(day: Day, trip: PlannedTrip, now: int, delay: int) -> Data:
    """A delay moves the stages that are still ahead, and the return in any case."""
    fact = trip.model_dump(exclude={"sequence", "locked"})
    if delay:
        _put_off(day, fact, [s for s in _STAGES if day.clock.seconds(fact[s]) >= now], delay)
    return fact


def keep_waiting(day: Day, fact: Data, seconds: int) -> None:
    """A loaded truck pours so much later."""
    _put_off(day, fact, ["pour_start", "pour_end", "wash_end"], seconds)


def _put_off(day: Day, fact: Data, stages: list[str], seconds: int) -> None:
    for stage in [*stages, "return_at"]:
        fact[stage] = day.clock.iso(day.clock.seconds(fact[stage]) + seconds)


def _drive_on(day: Day, progress: Progress, last: PlannedTrip, drive: Drive, now: int) -> None:
    """The truck has left the depot that it returned to, for another.

    A trip has one way back, so the drive is added to it. The time that the truck stood between the
    two is not driving; it comes after them instead, as downtime.
    """
    returns = day.clock.seconds(last.return_at) + drive.end - drive.start
    progress.started[last.id] |= {
        "return_to": day.problem.depot_id(drive.destination),
        "return_at": day.clock.iso(returns),
    }
    if drive.end > max(returns, now):
        progress.held_up.append((last.truck, window(day, max(returns, now), drive.end)))


def _at_the_plant(delivery: Delivery) -> Drive:
    """A drive of no length, for a truck that is where it first loads."""
    trip = delivery.trip
    return Drive(trip.plant, trip.plant, trip.load_start, trip.load_start)


def _heading(day: Day, drives: list[Drive]) -> Data:
    """All that a truck has driven before its first load, as one drive."""
    arrives = drives[-1].end
    leaves = arrives - sum(drive.end - drive.start for drive in drives)
    return {
        "plant": day.problem.depot_id(drives[-1].destination),
        "leaves": day.clock.iso(leaves),
        "arrives": day.clock.iso(arrives),
    }


def window(day: Day, start: int, end: int) -> Data:
    return {"start": day.clock.iso(start), "end": day.clock.iso(end)}
