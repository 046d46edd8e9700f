"""A plan as text. The figures come last, where the eye is when the output ends."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from datetime import date, datetime

from rich.cells import cell_len

from app.schemas.errors import printable
from app.schemas.plan import Plan, Summary
from app.schemas.request import PlanRequest

_HEADINGS = ["Load", "Plant", "Truck", "Volume", "Order", "No.", "Arrive", "Pour", "Until", "Back"]
_WITHDRAWN = {"on_hold": "On hold", "cancelled": "Cancelled"}


def timetable(request: PlanRequest, plan: Plan) -> Iterator[str]:
    if request.name:
        yield printable(request.name, 200)
    if plan.trips:
        day = request.date or datetime.fromisoformat(plan.trips[0].load_start).date()
        yield f"{day:%A %Y-%m-%d}, times in {plan.timezone}\n"
        for table in (_trips(request, plan, day), _pump_jobs(plan, day), _shifts(plan, day)):
            if len(table) > 1:
                yield from _aligned(table)
                yield ""
    for order in plan.orders:
        if order.status in _WITHDRAWN:
            yield f"{_WITHDRAWN[order.status]}: Order {printable(order.id)} gets no new trip."
        if order.reason:
            cause = printable(order.reason.message, 1000)
            yield f"{order.status.capitalize()} ({order.reason.code}): {cause}"
        if order.late_minutes >= 1:
            yield f"Late: Order {printable(order.id)} begins {order.late_minutes:.0f} min late."
    yield from (f"Warning: {printable(warning, 1000)}" for warning in plan.warnings)
    yield from figures(plan.summary, request, len(plan.trips))
    yield f"Cost {plan.cost:,.2f}, {_quality(plan)} ({plan.engine}, {plan.solve_seconds:.1f} s)."


def figures(summary: Summary, request: PlanRequest, trips: int) -> Iterator[str]:
    """Those of a producer's rules are given where the day has the rule."""
    unit, orders = request.volume_unit, _orders_wanted(request)
    ordered = summary.served_volume + summary.unserved_volume
    yield (
        f"Served {summary.orders_served} of {orders} orders, {summary.served_volume:.10g} of "
        f"{ordered:.10g} {unit}. Loads: {trips}. Trucks: {summary.trucks_used}."
    )
    yield (
        f"Sites wait {summary.site_wait_minutes:,.0f} min, trucks wait "
        f"{summary.truck_wait_minutes:,.0f} min and drive {summary.travel_minutes:,.0f} min."
    )
    paid, overtime = summary.paid_minutes / 60, summary.overtime_minutes / 60
    others = [
        (summary.volume_per_truck_hour, f"Trucks carry {{:.2f}} {unit} a truck-hour."),
        (paid, f"Drivers are paid {{:,.1f}} h, {overtime:,.1f} h of it overtime."),
        (summary.tentative_volume, f"Tentative loads hold {{:.10g}} {unit}."),
        (summary.pump_travel_minutes, "Pumps drive {:,.0f} min."),
        (summary.plant_cost, "Plant costs are {:,.2f}."),
    ]
    sentences = [words.format(amount) for amount, words in others if amount]
    if request.safety_minutes:
        sentences.append(f"Thin margins add up to {summary.thin_margin_minutes:,.0f} min.")
    for first in range(0, len(sentences), 2):
        yield " ".join(sentences[first : first + 2])


def _orders_wanted(request: PlanRequest) -> int:
    """An order that is withdrawn after its last load is served all the same, and so counts."""
    sent: dict[str, float] = defaultdict(float)
    for trip in request.locked_trips:
        sent[trip.order] += trip.volume
    return sum(not o.is_withdrawn or round(sent[o.id] - o.volume, 3) >= 0 for o in request.orders)


def _quality(plan: Plan) -> str:
    if plan.quality == "optimal":
        return "proven optimal"
    if plan.lower_bound and plan.cost > plan.lower_bound:
        return f"within {1 - plan.lower_bound / plan.cost:.1%} of optimal"
    return "not proven optimal"


def _trips(request: PlanRequest, plan: Plan, day: date) -> list[list[str]]:
    rows = [[*_HEADINGS, "Customer"]]
    customers = {order.id: order.customer or "" for order in request.orders}
    for trip in plan.trips:
        later = trip.arrive, trip.pour_start, trip.pour_end, trip.return_at
        names = trip.plant, trip.truck, f"{trip.volume:g}", trip.order, str(trip.sequence)
        rows.append(
            [
                _clock(trip.load_start, day),
                *map(printable, names),
                *(_clock(moment, day) for moment in later),
                "(tentative) " * trip.tentative + printable(customers[trip.order], 32),
            ]
        )
    return rows


def _pump_jobs(plan: Plan, day: date) -> list[list[str]]:
    return [["Pump", "Order", "Arrive", "Leave"]] + [
        [printable(job.pump), printable(job.order), _clock(job.arrive, day), _clock(job.leave, day)]
        for job in plan.pump_jobs
    ]


def _shifts(plan: Plan, day: date) -> list[list[str]]:
    """Of the trucks that have work rules."""
    rows = [["Truck", "Call-in", "Finish", "Paid h", "Overtime h", "Driver", "Breaks"]]
    for truck in plan.trucks:
        if truck.paid_minutes:
            breaks = (segment for segment in truck.segments if segment.kind == "break")
            rows.append(
                [
                    printable(truck.id),
                    *(_clock(moment, day) for moment in (truck.call_in, truck.finish)),
                    *(f"{m / 60:.2f}" for m in (truck.paid_minutes, truck.overtime_minutes)),
                    printable(truck.driver or "", 32),
                    ", ".join(f"{_clock(b.start, day)}-{_clock(b.end, day)}" for b in breaks),
                ]
            )
    return rows


def _clock(iso: str, day: date) -> str:
    moment = datetime.fromisoformat(iso)
    days = (moment.date() - day).days
    return f"{moment:%H:%M}" + (f"{days:+}d" if days else "")


def _aligned(rows: list[list[str]]) -> Iterator[str]:
    """Rich's tables cut ids and times to fit a narrow terminal, and are slow on a large day."""
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        cells = (c + " " * (width - cell_len(c)) for c, width in zip(row, widths, strict=True))
        yield "  ".join(cells).rstrip()
