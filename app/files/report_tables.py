"""What each table of a plan's report holds. Columns are named as the plan's fields are."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from app.files.sheet_writer import Value
from app.schemas.plan import Plan
from app.schemas.request import PlanRequest

TableName = Literal["loads", "run_sheets", "batching", "call_ins", "orders"]
Record = dict[str, Any]

_TRIP_TIMES = "load_start load_end arrive pour_start pour_end wash_end"
_TIMES = {*_TRIP_TIMES.split(), "return_at", "call_in", "finish", "first_load", "start"}


class Report:
    def __init__(self, request: PlanRequest, plan: Plan) -> None:
        self.request, self.plan = request, plan
        orders = {order.id: order for order in request.orders}
        self.loads: list[Record] = [
            dict(trip, customer=orders[trip.order].customer, mix=orders[trip.order].mix)
            for trip in plan.trips
        ]

    def grouped(self, field: str, ids: Iterable[str]) -> dict[str, list[Record]]:
        groups: dict[str, list[Record]] = {name: [] for name in ids}
        for load in self.loads:
            groups[load[field]].append(load)
        return groups

    def numbered(self, field: str, ids: Iterable[str]) -> Iterator[Record]:
        for loads in self.grouped(field, ids).values():
            yield from (load | {"number": number} for number, load in enumerate(loads, start=1))


@dataclass(frozen=True, slots=True)
class Table:
    title: str
    columns: list[str]
    records: Callable[[Report], Iterable[Record]]
    page_for_each: bool = False
    """Whether each value of the first column is printed on a page of its own."""

    def rows(self, report: Report) -> list[list[Value]]:
        return [
            [datetime.fromisoformat(record[c]) if c in _TIMES else record[c] for c in self.columns]
            for record in self.records(report)
        ]


def _call_ins(report: Report) -> Iterator[Record]:
    tours = report.grouped("truck", (truck.id for truck in report.plan.trucks))
    starts = {truck.id: truck.start for truck in report.request.trucks}
    for truck in sorted(report.plan.trucks, key=lambda day: datetime.fromisoformat(day.call_in)):
        tour = tours[truck.id]
        yield dict(
            truck,
            truck=truck.id,
            place=starts[truck.id] or tour[0]["plant"],
            first_load=tour[0]["load_start"],
            loads=len(tour),
            volume=round(sum(load["volume"] for load in tour), 3),
        )


def _orders(report: Report) -> Iterator[Record]:
    for order, outcome in zip(report.request.orders, report.plan.orders, strict=True):
        reason = outcome.reason.message if outcome.reason else None
        yield dict(order) | dict(outcome, order=order.id, reason=reason)


def summary_rows(report: Report) -> list[list[Value]]:
    plan = report.plan
    fields = "timezone", "volume_unit", "engine", "quality", "cost", "lower_bound"
    figures: list[tuple[str, Value]] = [
        ("name", report.request.name),
        *((field, getattr(plan, field)) for field in fields),
        *((field, round(value, 3)) for field, value in plan.summary),
        *(("warning", warning) for warning in plan.warnings),
    ]
    return [list(figure) for figure in figures]


def _named(*columns: str) -> list[str]:
    return " ".join(columns).split()


TABLES: dict[TableName, Table] = {
    "loads": Table(
        "Loads",
        _named(
            "id order customer mix sequence truck plant volume", _TRIP_TIMES, "return_to return_at"
        ),
        lambda report: report.loads,
    ),
    "run_sheets": Table(
        "Run sheets",
        _named(
            "truck number load_start plant order customer mix volume",
            "arrive pour_start pour_end return_to return_at",
        ),
        lambda report: report.numbered("truck", (truck.id for truck in report.plan.trucks)),
        page_for_each=True,
    ),
    "batching": Table(
        "Batching",
        _named("plant number load_start load_end truck mix volume order customer"),
        lambda report: report.numbered("plant", (plant.id for plant in report.plan.plants)),
        page_for_each=True,
    ),
    "call_ins": Table(
        "Call-ins", _named("truck call_in place first_load finish loads volume"), _call_ins
    ),
    "orders": Table(
        "Orders",
        _named("order customer mix start volume delivered status late_minutes reason"),
        _orders,
    ),
}
