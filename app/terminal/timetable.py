"""A plan as text. The figures come last, where the eye is when the output ends."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import date, datetime

from rich.cells import cell_len

from app.schemas.errors import printable
from app.schemas.plan import Plan, Summary
from app.schemas.request import PlanRequest

_HEADINGS = ["Load", "Plant", "Truck", "Volume", "Order", "No.", "Arrive", "Pour", "Until", "Back"]


def timetable(request: PlanRequest, plan: Plan) -> Iterator[str]:
    if request.name:
        yield printable(request.name, 200)
    if plan.trips:
        day = request.date or datetime.fromisoformat(plan.trips[0].load_start).date()
        yield f"{day:%A %Y-%m-%d}, times in {plan.timezone}\n"
        yield from _aligned([[*_HEADINGS, "Customer"], *_rows(request, plan, day)])
        yield ""
    for order in plan.orders:
        if order.reason:
            cause = printable(order.reason.message, 1000)
            yield f"{order.status.capitalize()} ({order.reason.code}): {cause}"
        if order.late_minutes >= 1:
            yield f"Late: Order {printable(order.id)} begins {order.late_minutes:.0f} min late."
    yield from (f"Warning: {printable(warning, 1000)}" for warning in plan.warnings)
    yield from figures(plan.summary, len(plan.orders), len(plan.trips), plan.volume_unit)
    yield f"Cost {plan.cost:,.2f}, {_quality(plan)} ({plan.engine}, {plan.solve_seconds:.1f} s)."


def figures(summary: Summary, orders: int, trips: int, unit: str) -> Iterator[str]:
    ordered = summary.served_volume + summary.unserved_volume
    yield (
        f"Served {summary.orders_served} of {orders} orders, {summary.served_volume:.10g} of "
        f"{ordered:.10g} {unit}. Loads: {trips}. Trucks: {summary.trucks_used}."
    )
    yield (
        f"Sites wait {summary.site_wait_minutes:,.0f} min, trucks wait "
        f"{summary.truck_wait_minutes:,.0f} min and drive {summary.travel_minutes:,.0f} min."
    )


def _quality(plan: Plan) -> str:
    if plan.quality == "optimal":
        return "proven optimal"
    if plan.lower_bound and plan.cost > plan.lower_bound:
        return f"within {1 - plan.lower_bound / plan.cost:.1%} of optimal"
    return "not proven optimal"


def _rows(request: PlanRequest, plan: Plan, day: date) -> Iterator[list[str]]:
    customers = {order.id: order.customer or "" for order in request.orders}
    for trip in plan.trips:
        later = trip.arrive, trip.pour_start, trip.pour_end, trip.return_at
        names = trip.plant, trip.truck, f"{trip.volume:g}", trip.order, str(trip.sequence)
        yield [
            _clock(trip.load_start, day),
            *map(printable, names),
            *(_clock(moment, day) for moment in later),
            printable(customers[trip.order], 32),
        ]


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
