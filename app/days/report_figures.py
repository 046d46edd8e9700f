"""One column of a day's report: a whole plan, or the part of one that has happened."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from app.conversion.day import Day
from app.conversion.units import to_minutes, to_thousandths, to_volume
from app.schemas.days import DayPlan, DayTrip
from app.schemas.events import STAGES
from app.schemas.report import DayFigures, OrderFigures, TruckFigures
from solvers.live.risk import Scenario
from solvers.problem import NO_LIMIT, NO_WORK_RULES, WorkRules

ON_TIME_MINUTES = Scenario().late_after / 60
_POUR_BEGUN = STAGES[STAGES.index("pouring") :]
_POUR_ENDED = _POUR_BEGUN[1:]


@dataclass(frozen=True, slots=True)
class _Pour:
    """In seconds."""

    trip: DayTrip
    site_wait: int
    truck_wait: int
    cold_joint: bool
    over_age: bool
    ended: bool = True


@dataclass(frozen=True, slots=True)
class _Shift:
    """In seconds."""

    call_in: str | None = None
    finish: str | None = None
    length: int = 0
    paid: int = 0
    overtime: int = 0


class Figures:
    def __init__(self, plan: DayPlan, pours: Iterable[_Pour], shifts: dict[str, _Shift]) -> None:
        self._pours, self._shifts = list(pours), shifts
        self._lost = [trip for trip in plan.trips if trip.status == "lost"]
        self._by_order: dict[str, list[_Pour]] = {}
        self._by_truck: dict[str, list[_Pour]] = {}
        for pour in self._pours:
            self._by_order.setdefault(pour.trip.order, []).append(pour)
            self._by_truck.setdefault(pour.trip.truck, []).append(pour)
        self._late = {o.id: o.late_minutes for o in plan.orders if o.id in self._by_order}

    @classmethod
    def of_plan(cls, day: Day, plan: DayPlan) -> Figures:
        shifts = {truck: _shift(day, truck, *span) for truck, span in _spans(day, plan).items()}
        return cls(plan, _pours(day, plan), shifts)

    @classmethod
    def so_far(cls, day: Day, plan: DayPlan) -> Figures:
        pours = (
            replace(pour, ended=pour.trip.status in _POUR_ENDED)
            for pour in _pours(day, plan)
            if pour.trip.status in _POUR_BEGUN
        )
        begun = {trip.truck for trip in plan.trips if trip.status != "planned"}
        unfinished = {trip.truck for trip in plan.trips if trip.status not in ("at_plant", "lost")}
        shifts = {}
        for truck, (call_in, finish) in _spans(day, plan).items():
            if truck in begun and plan.now:
                now = day.clock.seconds(plan.now)
                is_over = finish <= now and truck not in unfinished
                shifts[truck] = _shift(day, truck, call_in, min(finish, now), is_over)
        return cls(plan, pours, shifts)

    def day(self) -> DayFigures:
        return DayFigures(
            **_of_loads(self._pours, self._lost),
            **_of_sites(self._pours),
            **_of_shifts(list(self._shifts.values()), self._pours),
            orders_begun=len(self._late),
            orders_on_time=sum(late <= ON_TIME_MINUTES for late in self._late.values()),
            trucks_used=len(self._shifts),
        )

    def order(self, order: str) -> OrderFigures:
        pours = self._by_order.get(order, [])
        return OrderFigures(
            **_of_loads(pours, [trip for trip in self._lost if trip.order == order]),
            **_of_sites(pours),
            first_pour=pours[0].trip.pour_start if pours else None,
            late_minutes=self._late.get(order),
        )

    def truck(self, truck: str) -> TruckFigures:
        pours, shift = self._by_truck.get(truck, []), self._shifts.get(truck, _Shift())
        return TruckFigures(
            **_of_loads(pours, [trip for trip in self._lost if trip.truck == truck]),
            **_of_shifts([shift], pours),
            call_in=shift.call_in,
            finish=shift.finish,
        )


def _pours(day: Day, plan: DayPlan) -> Iterator[_Pour]:
    """As in `solvers.timeline`, but by the plan's own times: it may be of an earlier request."""
    seconds, orders = day.clock.seconds, day.problem.orders
    by_order = defaultdict(list)
    for trip in sorted(plan.trips, key=lambda trip: trip.sequence):
        if trip.status != "lost":
            by_order[trip.order].append(trip)
    for outcome in plan.orders:
        if not (trips := by_order[outcome.id]) or outcome.id not in day.ids.orders:
            continue
        order = orders[day.ids.orders[outcome.id]]
        start = seconds(outcome.start or trips[0].pour_start)
        leader = None if order.after is None else orders[order.after]
        before = by_order[leader.id][-1] if leader and by_order[leader.id] else None
        for trip in trips:
            begins, due, deadline = seconds(trip.pour_start), start, NO_LIMIT
            if before:
                rules = orders[day.ids.orders[before.order]]
                times = seconds(before.pour_start), seconds(before.pour_end)
                due, deadline = max(start, rules.next_due(*times)), rules.next_deadline(*times)
            yield _Pour(
                trip,
                site_wait=max(0, begins - due),
                truck_wait=max(0, begins - seconds(trip.arrive) - order.setup),
                cold_joint=begins > deadline,
                over_age=seconds(trip.pour_end) - seconds(trip.load_start) > order.max_age,
            )
            before = trip


def _spans(day: Day, plan: DayPlan) -> dict[str, tuple[int, int]]:
    """By truck, its call-in and its finish. A plan's own leave out the time on lost loads."""
    seconds = day.clock.seconds
    spans = {truck.id: (seconds(truck.call_in), seconds(truck.finish)) for truck in plan.trucks}
    for trip in plan.trips:
        if trip.status == "lost":
            rules = _rules(day, trip.truck) or NO_WORK_RULES
            call_in = seconds(trip.load_start) - rules.start_seconds
            finish = seconds(trip.return_at) + rules.end_seconds
            other = spans.get(trip.truck, (call_in, finish))
            spans[trip.truck] = min(call_in, other[0]), max(finish, other[1])
    return spans


def _rules(day: Day, truck: str) -> WorkRules | None:
    return day.problem.trucks[day.ids.trucks[truck]].work_rules


def _shift(day: Day, truck: str, call_in: int, until: int, is_over: bool = True) -> _Shift:
    """A guarantee of hours counts only once the shift is over."""
    length, iso = max(0, until - call_in), day.clock.iso
    shift = _Shift(iso(call_in), iso(until) if is_over else None, length)
    if (rules := _rules(day, truck)) is None:
        return shift
    paid = max(length, rules.guarantee) if is_over else length
    return replace(shift, paid=paid, overtime=max(0, length - rules.overtime_after))


def _volume(trips: Iterable[DayTrip]) -> float:
    return to_volume(sum(to_thousandths(trip.volume) for trip in trips))


def _of_loads(pours: list[_Pour], lost: list[DayTrip]) -> dict[str, Any]:
    ended = [pour for pour in pours if pour.ended]
    return {
        "loads": len(ended),
        "volume": _volume(pour.trip for pour in ended),
        "truck_wait_minutes": to_minutes(sum(pour.truck_wait for pour in pours)),
        "over_age_loads": sum(pour.over_age for pour in ended),
        "lost_loads": len(lost),
        "lost_volume": _volume(lost),
    }


def _of_sites(pours: list[_Pour]) -> dict[str, Any]:
    return {
        "site_wait_minutes": to_minutes(sum(pour.site_wait for pour in pours)),
        "cold_joints": sum(pour.cold_joint for pour in pours),
    }


def _of_shifts(shifts: list[_Shift], pours: list[_Pour]) -> dict[str, Any]:
    length = sum(shift.length for shift in shifts)
    volume = _volume(pour.trip for pour in pours if pour.ended)
    return {
        "truck_minutes": to_minutes(length),
        "paid_minutes": to_minutes(sum(shift.paid for shift in shifts)),
        "overtime_minutes": to_minutes(sum(shift.overtime for shift in shifts)),
        "volume_per_truck_hour": round(volume / (length / 3600), 6) if length else None,
    }
