"""What each table of a plan's report holds. Columns are named as the plan's fields are."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import zip_longest
from typing import Any, Literal

from app.files.sheet_writer import Value
from app.schemas.plan import Plan, TruckDay
from app.schemas.request import PlanRequest

TableName = Literal["loads", "run_sheets", "batching", "call_ins", "orders", "pump_jobs"]
Record = dict[str, Any]

_TRIP_TIMES = "load_start load_end arrive pour_start pour_end wash_end"
_TIMES = {*_TRIP_TIMES.split(), "return_at", "call_in", "finish", "first_load", "start"}
_TIMES |= {"break_start", "break_end", "leave"}
_SITE = "address contact phone reference notes"


class Report:
    def __init__(self, request: PlanRequest, plan: Plan) -> None:
        self.request, self.plan = request, plan
        pumps = {job.order: job.pump for job in plan.pump_jobs}
        self.labels: dict[str, Record] = {
            order.id: {field: getattr(order, field) for field in _named("customer mix", _SITE)}
            | {"pump": pumps.get(order.id)}
            for order in request.orders
        }
        """By order, what goes with it into every table."""
        drivers = {truck.id: truck.driver for truck in request.trucks}
        self.loads: list[Record] = [
            dict(trip, driver=drivers[trip.truck], tentative="yes" if trip.tentative else None)
            | self.labels[trip.order]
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
        return [[_value(record, c) for c in self.columns] for record in self.records(report)]


def _value(record: Record, column: str) -> Value:
    value: Value = record[column]
    return datetime.fromisoformat(value) if column in _TIMES and isinstance(value, str) else value


def _run_sheets(report: Report) -> Iterator[Record]:
    tours = report.grouped("truck", (truck.id for truck in report.plan.trucks))
    for truck in report.plan.trucks:
        tour = tours[truck.id]
        for number, (load, following) in enumerate(zip_longest(tour, tour[1:]), start=1):
            start, end = _break_between(truck, load, following) if following else (None, None)
            yield load | {"number": number, "break_start": start, "break_end": end}


def _break_between(truck: TruckDay, load: Record, following: Record) -> Sequence[str | None]:
    back, off = map(datetime.fromisoformat, (load["return_at"], following["load_start"]))
    parts = [
        segment
        for segment in truck.segments
        if segment.kind == "break" and back <= datetime.fromisoformat(segment.start) < off
    ]
    return (parts[0].start, parts[-1].end) if parts else (None, None)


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
            paid_hours=round(truck.paid_minutes / 60, 2),
            overtime_hours=round(truck.overtime_minutes / 60, 2),
        )


def _orders(report: Report) -> Iterator[Record]:
    for order, outcome in zip(report.request.orders, report.plan.orders, strict=True):
        reason = outcome.reason.message if outcome.reason else None
        # A plan of an earlier release does not give the labels back.
        yield dict(order) | dict(outcome, order=order.id, reason=reason) | report.labels[order.id]


def _pump_jobs(report: Report) -> Iterator[Record]:
    pours = report.grouped("order", report.labels)
    for pump in report.plan.pumps:
        jobs = (job for job in report.plan.pump_jobs if job.pump == pump.id)
        for number, job in enumerate(jobs, start=1):
            loads = sorted(pours[job.order], key=lambda load: load["sequence"])
            yield report.labels[job.order] | dict(
                job,
                number=number,
                pour_start=loads[0]["pour_start"],
                pour_end=loads[-1]["pour_end"],
                volume=round(sum(load["volume"] for load in loads), 3),
                tentative=loads[0]["tentative"],
            )


def summary_rows(report: Report) -> list[list[Value]]:
    plan = report.plan
    fields = "timezone", "volume_unit", "engine", "quality", "cost", "lower_bound"
    figures: list[tuple[str, Value]] = [
        ("name", report.request.name),
        *((field, getattr(plan, field)) for field in fields),
        *((field, value and round(value, 3)) for field, value in plan.summary),
        *(("warning", warning) for warning in plan.warnings),
    ]
    return [list(figure) for figure in figures]


def _named(*columns: str) -> list[str]:
    return " ".join(columns).split()


TABLES: dict[TableName, Table] = {
    "loads": Table(
        "Loads",
        _named(
            "id order customer mix sequence truck plant volume",
            _TRIP_TIMES,
            "return_to return_at driver tentative pump reference",
        ),
        lambda report: report.loads,
    ),
    "run_sheets": Table(
        "Run sheets",
        _named(
            "truck number load_start plant order customer mix volume",
            "arrive pour_start pour_end return_to return_at",
            "break_start break_end driver tentative pump",
            _SITE,
        ),
        _run_sheets,
        page_for_each=True,
    ),
    "batching": Table(
        "Batching",
        _named("plant number load_start load_end truck mix volume order customer tentative"),
        lambda report: report.numbered("plant", (plant.id for plant in report.plan.plants)),
        page_for_each=True,
    ),
    "call_ins": Table(
        "Call-ins",
        _named(
            "truck call_in place first_load finish loads volume", "driver paid_hours overtime_hours"
        ),
        _call_ins,
    ),
    "orders": Table(
        "Orders",
        _named(
            "order customer mix start volume delivered status late_minutes reason",
            "tentative_volume after pump",
            _SITE,
        ),
        _orders,
    ),
    "pump_jobs": Table(
        "Pump jobs",
        _named(
            "pump number order customer mix volume arrive pour_start pour_end leave tentative",
            _SITE,
        ),
        _pump_jobs,
        page_for_each=True,
    ),
}
