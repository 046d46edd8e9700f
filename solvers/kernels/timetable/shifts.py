"""A driver's shift: its pay and its rules, as it is and with the candidate in it.

This is the compiled form of `solvers.shifts`.
"""

from __future__ import annotations

from solvers.jit import inlined, kernel
from solvers.kernels.records import NONE, Row
from solvers.kernels.timetable.downtime import driven
from solvers.kernels.timetable.links import (
    at_depot,
    drive_between,
    heads_home,
    least_onward,
    seconds_to_load,
    sets_out,
)
from solvers.kernels.timetable.tables import Search
from solvers.kernels.timetable.traffic import drive_end
from solvers.problem import NO_LIMIT


@inlined
def pay(search: Search, truck: Row, seconds: int, guarantee: float) -> float:
    """For a shift that long, with that share of the guarantee counted."""
    paid = seconds + guarantee * max(0, truck.guarantee - seconds)
    overtime = max(0, seconds - truck.overtime_after)
    cost: float = search.day.paid_time * paid + search.day.overtime * overtime
    return cost


@inlined
def _call_in(search: Search, truck: Row, plant: int, load_start: int, locked: bool) -> int:
    if truck.called_in != NO_LIMIT:
        return truck.called_in
    head = search.trips[truck.head]
    drive = driven(search.drives[head.exit, plant])
    return sets_out(search, truck, head, drive, load_start, locked) - truck.start_seconds


@inlined
def _finish(search: Search, truck: Row, last: Row) -> int:
    drive, leaves = driven(drive_between(search, last, search.trips[truck.head + 1])), last.leaves
    home = search.trips[truck.head + 1].plant
    if at_depot(search, last) and home != NONE and home != last.exit:
        leaves = heads_home(search, truck, last, drive)
    return drive_end(search, leaves, drive) + truck.end_seconds


@inlined
def _pause(
    search: Search, truck: Row, before: Row, plant: int, load_start: int, locked: bool
) -> tuple[int, int]:
    """From when the truck is back until it works again."""
    drive = driven(search.drives[before.exit, plant])
    if at_depot(search, before):
        seconds = seconds_to_load(search, truck, before, drive, load_start, locked)
        return before.leaves, load_start - seconds
    return drive_end(search, before.leaves, drive), load_start


@inlined
def _break_between(search: Search, truck: Row, before: Row, after: Row) -> tuple[int, int]:
    """Their pause if it is a break, and else NO_LIMIT twice. Most are too short at any hour."""
    drive = driven(search.least_drives[before.exit, after.plant])
    if after.load_start - before.leaves - drive >= truck.break_seconds:
        back, resumes = _pause(search, truck, before, after.plant, after.load_start, after.fixed)
        if resumes - back >= truck.break_seconds:
            return back, resumes
    return NO_LIMIT, NO_LIMIT


@inlined
def _decides_return(search: Search, truck: Row, before: Row, since: int) -> bool:
    """Whether only the way back from this trip can make its stretch too long."""
    return not at_depot(search, before) and before.leaves - since <= truck.break_after


@kernel
def spliced_shift(
    search: Search, index: int, cut: int, first: int, last: int, resume: int
) -> tuple[float, int, int, int]:
    """The truck's pay, call-in and finish, and the rules broken that locked trips do not force.

    Its tour is taken to go on from slot `cut` with `first`, and from slot `last` with `resume`.
    """
    truck, trips = search.trucks[index], search.trips
    slot = first if cut == truck.head else trips[truck.head].next
    trip = trips[slot]
    if trip.order == NONE:
        return 0.0, 0, 0, 0
    final = trips[truck.head + 1].previous
    if resume == truck.head + 1:
        final = cut if last == NONE else last
    call_in = since = _call_in(search, truck, trip.plant, trip.load_start, trip.fixed)
    finish, all_fixed = _finish(search, truck, trips[final]), trip.fixed
    is_forced = trip.fixed and trips[final].fixed
    broken = 1 if finish - call_in > truck.max_shift and not is_forced else 0
    # Once what is left is short enough, no further break is needed. A locked trip may have loaded
    # before the call-in that a heading gives.
    while finish - min(since, trip.load_start) > truck.break_after:
        if slot == final:
            broken += 0 if all_fixed or finish - since <= truck.break_after else 1
            break
        slot = first if slot == cut else resume if slot == last else trip.next
        after = trips[slot]
        back, resumes = _break_between(search, truck, trip, after)
        if back != NO_LIMIT:
            chosen = not after.fixed and _decides_return(search, truck, trip, since)
            broken += 1 if back - since > truck.break_after and (chosen or not all_fixed) else 0
            since, all_fixed = resumes, True
        trip, all_fixed = after, all_fixed and after.fixed
    return pay(search, truck, finish - call_in, 1.0), call_in, finish, broken


@inlined
def shift_of(search: Search, index: int) -> Row:
    shift = search.shifts[index]
    if not shift.known:
        shift.pay, shift.call_in, shift.finish, shift.broken = spliced_shift(
            search, index, NONE, NONE, NONE, NONE
        )
        shift.known = True
    return shift


@inlined
def least_pay_rise(search: Search, before: Row, after: Row) -> float:
    """About the least that the candidate adds to the pay in this gap."""
    gap, candidate, wanted = search.gap, search.candidate, search.wanted
    order, truck = search.orders[wanted.order], search.trucks[candidate.truck]
    share = search.weights.guarantee
    lead = order.shortest_lead + candidate.batching + truck.start_seconds
    onward = least_onward(search, order, after)
    stay = candidate.pour_seconds + order.wash + driven(onward) + truck.end_seconds
    if before.order == NONE and after.order == NONE:
        gap.counted = pay(search, truck, lead + stay, share)
        return gap.counted
    shift = shift_of(search, candidate.truck)
    call_in, finish = shift.call_in, shift.finish
    if before.order == NONE and truck.called_in == NO_LIMIT:
        call_in = min(
            call_in, (candidate.latest if later_is_cheaper(search) else candidate.earliest) - lead
        )
    if after.order == NONE:
        finish = max(finish, candidate.earliest + stay)
    gap.counted = pay(search, truck, finish - call_in, share)
    if before.order != NONE and after.order != NONE:
        return 0.0
    return gap.counted - pay(search, truck, shift.finish - shift.call_in, share)


@inlined
def later_is_cheaper(search: Search) -> bool:
    """Whether putting off a driver's first trip may save more pay than the site's wait costs."""
    cheaper: bool = search.wanted.delay_cost < search.day.paid_time + search.day.overtime
    return cheaper


@inlined
def shift_with(search: Search, truck: Row, load: int, pour: int) -> tuple[int, int]:
    """The call-in and the finish, with the candidate at these times."""
    gap, shift = search.gap, search.shifts[search.candidate.truck]
    call_in, finish = shift.call_in, shift.finish
    if gap.before == truck.head:
        call_in = _call_in(search, truck, search.candidate.plant, load, False)
    if gap.after == truck.head + 1:
        finish = pour + gap.stay + truck.end_seconds
    return call_in, finish


@kernel
def keeps_rules(search: Search, load: int, pour: int, call_in: int, finish: int) -> bool:
    """If not, `gap.rested_load` may be set."""
    gap, truck = search.gap, search.trucks[search.candidate.truck]
    is_first, is_last = gap.before == truck.head, gap.after == truck.head + 1
    if (is_first or is_last) and finish - call_in > truck.max_shift:
        if not is_last:
            gap.rested_load = load + finish - call_in - truck.max_shift
        return False
    if finish - call_in <= truck.break_after:
        return True
    since, until = call_in, _works_until(search, truck, pour + gap.stay, finish)
    rested = load + until - since - truck.break_after
    if not is_first:
        before = search.trips[gap.before]
        since, all_fixed = _works_since(search, truck, call_in)
        back, resumes = _pause(search, truck, before, search.candidate.plant, load, False)
        rested = load + max(0, truck.break_seconds - (resumes - back))
        if rested == load:
            forced = all_fixed and not _decides_return(search, truck, before, since)
            if back - since > truck.break_after and not forced:
                return False
            since = resumes
            rested = load + until - since - truck.break_after
    if until - since > truck.break_after:
        gap.rested_load = rested
    return until - since <= truck.break_after


@inlined
def _works_since(search: Search, truck: Row, call_in: int) -> tuple[int, bool]:
    """When the stretch before the gap began, and whether all its trips are locked."""
    trip = search.trips[search.gap.before]
    all_fixed = trip.fixed
    while trip.previous != truck.head:
        before = search.trips[trip.previous]
        resumes = _break_between(search, truck, before, trip)[1]
        if resumes != NO_LIMIT:
            return resumes, all_fixed
        trip, all_fixed = before, all_fixed and before.fixed
    return call_in, all_fixed


@inlined
def _works_until(search: Search, truck: Row, back: int, finish: int) -> int:
    """When the stretch ends in which the candidate is back at that time."""
    trip = search.trips[search.gap.after]
    if trip.load_start - back < truck.break_seconds:
        back = NO_LIMIT
    while trip.order != NONE and back == NO_LIMIT:
        after = search.trips[trip.next]
        if after.order != NONE:
            back = _break_between(search, truck, trip, after)[0]
        trip = after
    return finish if trip.order == NONE else back
