"""Rules on pumps. A pump cannot leave a pour that has begun, so what that breaks is a warning."""

from __future__ import annotations

from solvers.checker.findings import Findings, Violation, amount, minutes
from solvers.checker.loads import Breaks
from solvers.problem import NO_ROAD, Problem
from solvers.pump_tours import PumpStop, PumpTour, place_id, pump_drive
from solvers.timeline import Drive, Timeline


def check_pumps(
    problem: Problem, timeline: Timeline, tours: list[PumpTour], findings: Findings
) -> None:
    pump_of = {job.order: job.pump for tour in tours for job in tour.jobs}
    for index in problem.pumped:
        if pours := timeline.by_order[index]:
            for code, cause in _misfits(problem, index, pump_of):
                message = f"Order {problem.orders[index].id} {cause}."
                findings.add(code, message, *pours, excused=index in problem.begun)
    for tour in tours:
        _check_tour(problem, tour, findings)


def _misfits(problem: Problem, index: int, pump_of: dict[int, int]) -> Breaks:
    order = problem.orders[index]
    if index not in pump_of:
        yield "no_pump", "needs a pump, and has none"
        return
    pump = problem.pumps[pump_of[index]]
    if pump.reach < order.pump_reach:
        needs, has = amount(order.pump_reach), amount(pump.reach)
        yield "pump_too_short", f"needs a reach of {needs} m, and {pump.id} has {has}"
    shared = None if order.after is None else pump_of.get(order.after)
    for wanted in dict.fromkeys((order.pump, shared)):
        if wanted is not None and wanted != pump_of[index]:
            yield "no_pump", f"must have pump {problem.pumps[wanted].id}, and has {pump.id}"


def _check_tour(problem: Problem, tour: PumpTour, findings: Findings) -> None:
    pump = problem.pumps[tour.pump]

    def add(code: str, cause: str, *stops: PumpStop | None, by: int | None = None) -> None:
        """Blames the first stop that could have been otherwise."""
        message = f"Pump {pump.id} {cause}."
        known = sorted(filter(None, stops), key=lambda stop: (stop.held, not stop.pours))
        if known[0].pours:
            findings.add(code, message, *known[0].pours, excused=known[0].held, by=by)
        else:
            findings.warnings.append(Violation(code, message, None))

    def check_drive(drive: Drive | None, *stops: PumpStop | None) -> None:
        if drive and pump_drive(problem, drive.origin, drive.destination) >= NO_ROAD:
            ends = f"{place_id(problem, drive.origin)} to {place_id(problem, drive.destination)}"
            add("no_road", f"has no road from {ends}", *stops)
        elif drive and drive.start < drive.end and is_down(drive.start, drive.end):
            add("pump_unavailable", "drives during its downtime", *stops)

    def is_down(start: int, end: int) -> bool:
        return any(window.overlaps(start, end) for window in pump.downtime)

    before: PumpStop | None = None
    # Of the stops so far, the one that it leaves last.
    busy: PumpStop | None = None
    for stop in tour.stops:
        order = f"order {problem.orders[stop.order].id}"
        if busy and (early := busy.leave - stop.sets_out) > 0:
            other = f"order {problem.orders[busy.order].id}"
            cause = f"must leave for {order} {minutes(early)} before it is done with {other}"
            add("pump_overlap", cause, stop, busy, by=early)
        elif (early := stop.free_from - stop.sets_out) > 0:
            cause = f"would set out for {order} {minutes(early)} before it is available"
            add("pump_unavailable", cause, stop, by=early)
        check_drive(stop.drive, stop, before)
        if stop.pours and pump.out_of_service and stop.leave > problem.now:
            add("pump_unavailable", f"is out of service, and has {order}", stop)
        if stop.pours and is_down(stop.arrive, stop.leave):
            add("pump_unavailable", f"is at {order} during its downtime", stop)
        before, busy = stop, busy if busy and busy.leave > stop.leave else stop
    check_drive(tour.drive_home, before)
    finish = tour.drive_home.end if tour.drive_home else tour.stops[-1].leave
    if (late := finish - pump.available_until) > 0:
        add("pump_unavailable", f"is done {minutes(late)} after its hours end", before)
