"""Finds the clock times that plainly belong after midnight, and so not on the request's `date`.

Each rule takes a time that would otherwise lie long before something that it must follow: a break
before its shift, an order before any truck works, an outage before it is reported.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from pydantic import BaseModel

from app.conversion.clock import Clock, time_of_day
from app.schemas.errors import Steps
from app.schemas.request import GivenTrip, PlanRequest
from app.schemas.resources import Order, Plant, Pump, Truck

Model = TypeVar("Model", bound=BaseModel)

HOUR = 3600
DAY, HALF_DAY = 24 * HOUR, 12 * HOUR
SMALL_HOURS = 6 * HOUR
"""Until this time of day it is night; and two times this close belong to one night's work."""
MOST_DAYS = 31
"""An anchor that is further off is a mistyped date, or stands for no limit."""
WORK_ENDS = 2 * HOUR
"""How long after a day's last work its dispatcher may still be at the desk."""

_STAGES = ("load_start", "load_end", "arrive", "pour_start", "pour_end", "wash_end", "return_at")


class Rollover(NamedTuple):
    """A clock time that is taken `days` later; with 0, one that is left as it is, in doubt."""

    steps: Steps
    owner: str
    text: str
    days: int
    dated: str

    @classmethod
    def of(cls, clock: Clock, steps: Steps, owner: str, text: str, days: int) -> Rollover:
        return cls(steps, owner, text, days, clock.days_later(text, days))


class _Time(NamedTuple):
    steps: Steps
    text: str
    seconds: int
    """As it is written."""
    is_clock: bool

    @property
    def in_small_hours(self) -> bool:
        return self.is_clock and (time_of_day(self.text) or 0) <= SMALL_HOURS


def days_to(seconds: int, anchor: int | None) -> int:
    """The days that bring a time within twelve hours of `anchor`, if it is further before it."""
    days = 0 if anchor is None else (anchor - seconds + HALF_DAY) // DAY
    return days if 0 < days <= MOST_DAYS else 0


def days_to_now(seconds: int, shown: int, first: int, last: int, earlier_now: int | None) -> int:
    """The same for `now`, at the time of day `shown`, on a day with work from `first` to `last`."""
    while_at_work = shown <= SMALL_HOURS and seconds + DAY <= last + WORK_ENDS
    if earlier_now is not None and seconds < earlier_now:
        return days_to(seconds, earlier_now) or int(while_at_work)
    return int(while_at_work and seconds + HALF_DAY <= first)


def after_midnight(
    request: PlanRequest, clock: Clock, is_news: Callable[[Steps], bool] = lambda _: False
) -> list[Rollover]:
    """`is_news` says which fields were stated at `now`, and so lie near it."""
    if clock.day is None or not 1970 < clock.day.year < 3000:
        return []
    return _Reading(request, clock, is_news).rollovers


def trips_after_midnight(
    trips: Sequence[GivenTrip],
    field: str,
    clock: Clock,
    anchor_of: Callable[[GivenTrip], int | None],
) -> list[Rollover]:
    """A trip's times follow its anchor, such as its order's start, and then each other."""
    rollovers = []
    for position, trip in enumerate(trips):
        anchor = anchor_of(trip)
        for time in _times(trip, _STAGES, (field, position), clock):
            days = days_to(time.seconds, anchor) if time.is_clock else 0
            if days:
                owner = f"trip {trip.id}" if trip.id else f"a trip to order {trip.order}"
                rollovers.append(Rollover.of(clock, time.steps, owner, time.text, days))
            anchor = time.seconds + days * DAY
    return rollovers


def with_dates(model: Model, rollovers: Iterable[Rollover]) -> Model:
    """A copy with those times dated. It shares all that they leave alone."""
    by_step: dict[str | int, list[Rollover]] = {}
    for rollover in rollovers:
        by_step.setdefault(rollover.steps[0], []).append(
            rollover._replace(steps=rollover.steps[1:])
        )
    if not by_step:
        return model
    parts: Any = model if isinstance(model, list) else vars(model)
    changed: dict[Any, Any] = {
        step: with_dates(parts[step], inner) if inner[0].steps else inner[0].dated
        for step, inner in by_step.items()
    }
    if isinstance(model, list):
        return [changed.get(n, item) for n, item in enumerate(model)]
    return model.model_copy(update=changed)


def rollover_warnings(rollovers: Iterable[Rollover]) -> list[str]:
    """A warning for each plant, truck, pump, order or trip with such times, and the traffic."""
    by_owner: dict[tuple[str, str, int], list[str]] = {}
    for rollover in rollovers:
        field = " ".join(step for step in rollover.steps[2:] if isinstance(step, str))
        times = by_owner.setdefault((rollover.owner, rollover.dated[:10], rollover.days), [])
        times.append(f"{field or rollover.steps[0]} {rollover.text}")
    warnings = []
    for (owner, day, days), times in by_owner.items():
        listed = ", ".join(times[:8]) + " and more" * (len(times) > 8)
        taken = f"after midnight, on {day}" if days else f"on {day}, and not after midnight"
        verb = "is" if len(times) == 1 else "are"
        warnings.append(f"For {owner}, {listed} {verb} taken to be {taken}. A date says otherwise.")
    return warnings


def _times(item: object, fields: Iterable[str], steps: Steps, clock: Clock) -> list[_Time]:
    """Those that are given and can be read. The others are reported when they are converted."""
    times = []
    for field in fields:
        if text := getattr(item, field):
            is_clock = time_of_day(text) is not None
            try:
                times.append(_Time((*steps, field), text, clock.seconds(text), is_clock))
            except ValueError:
                continue
    return times


def _may_follow(ends: list[_Time], begins: int) -> bool:
    """An end with an earlier date, or one late in the day, holds its beginning where it is."""
    return all(
        end.seconds <= begins - HALF_DAY if end.is_clock else end.seconds >= begins for end in ends
    )


def _leaders_first(orders: Sequence[Order]) -> Iterator[tuple[int, Order]]:
    """With their positions. Those in a fork or a circle, which are refused later, come last."""
    follower = {order.after: n for n, order in enumerate(orders) if order.after}
    left = dict(enumerate(orders))
    for first in sorted(left, key=lambda position: bool(orders[position].after)):
        position = first
        while position in left:
            yield position, left.pop(position)
            position = follower.get(orders[position].id, position)


class _Reading:
    """Settles `now`, then the orders, then the hours that are worked, then the trips."""

    def __init__(
        self, request: PlanRequest, clock: Clock, is_news: Callable[[Steps], bool]
    ) -> None:
        self._request, self._clock, self._is_news = request, clock, is_news
        self.rollovers: list[Rollover] = []
        self._now: int | None = None
        self._served = {t.order for t in (*request.locked_trips, *(request.previous_trips or ()))}
        opening = [
            self._earliest(request.plants, "opens"),
            self._earliest(request.trucks, "available_from"),
        ]
        self._work_begins = max((time for time in opening if time is not None), default=None)
        self._read_now()
        self._work: list[int] = [] if self._now is None else [self._now]
        """The times at which the day is known to have something to do."""
        starts: dict[str, int | None] = {}
        self._starts = starts
        for position, order in _leaders_first(request.orders):
            starts[order.id] = self._read_order(position, order, starts.get(order.after or ""))
        self._first = min((start for start in starts.values() if start is not None), default=0)
        self._last = max(self._work, default=0)
        for position, plant in enumerate(request.plants):
            self._read_hours(("plants", position), plant, "opens", "closes")
        for position, truck in enumerate(request.trucks):
            self._read_hours(("trucks", position), truck, "available_from", "available_until")
        for position, pump in enumerate(request.pumps):
            self._read_hours(("pumps", position), pump, "available_from", "available_until")
        for position, period in enumerate(request.traffic):
            times = _times(period, ["start", "end"], ("traffic", position), clock)
            if len(times) == 2:
                self._read_period(*times)
        for field in ("locked_trips", "previous_trips"):
            self.rollovers += trips_after_midnight(
                getattr(request, field) or (), field, clock, lambda trip: starts.get(trip.order)
            )

    def _earliest(self, items: Iterable[object], field: str) -> int | None:
        """None if some item has no such time."""
        times = [_times(item, [field], (), self._clock) for item in items]
        return min(time.seconds for (time,) in times) if all(times) else None

    def _settle(self, time: _Time, days: int, owner: str) -> int:
        if days and time.is_clock:
            self.rollovers.append(Rollover.of(self._clock, time.steps, owner, time.text, days))
            return self._clock.seconds(self.rollovers[-1].dated)
        return time.seconds

    def _read_now(self) -> None:
        for now in _times(self._request, ["now"], (), self._clock):
            orders = self._request.orders if now.is_clock else ()
            starts = [t.seconds for o in orders for t in _times(o, ["start"], (), self._clock)]
            days = 0
            if starts:
                shown = time_of_day(now.text) or 0
                days = days_to_now(now.seconds, shown, min(starts), max(starts) + WORK_ENDS, None)
            self._now = self._settle(now, days, "this plan")

    def _days_by_now(self, time: _Time, ahead: int = HALF_DAY) -> int:
        """For news: to its occurrence nearest `now`, if that is no more than `ahead` after it."""
        if self._now is None or not self._is_news(time.steps):
            return 0
        days = days_to(time.seconds, self._now)
        return days if time.seconds + days * DAY <= self._now + ahead else 0

    def _read_order(self, position: int, order: Order, after: int | None) -> int | None:
        """`after` is the start of the order that it follows, and its own if it states none."""
        steps, owner = ("orders", position), f"order {order.id}"
        found = _times(order, ["start"], steps, self._clock)
        ends = _times(order, ["latest_start", "finish_by"], steps, self._clock)
        if not found:
            for end in ends:
                closes = self._settle(end, days_to(end.seconds, after), owner)
                if after is not None and closes < after + DAY:
                    self._work.append(closes)
            return after
        start = found[0]
        days = self._days_by_now(start)
        if not days and start.in_small_hours:
            days = days_to(start.seconds, after)
        if not days and order.id not in self._served and start.in_small_hours:
            days = days_to(start.seconds, self._work_begins) or int(self._is_tonight(start))
        if days and start.is_clock and not _may_follow(ends, start.seconds + days * DAY):
            self.rollovers.append(Rollover.of(self._clock, start.steps, owner, start.text, 0))
            days = 0
        begins = self._settle(start, days, owner)
        self._work.append(begins)
        for end in ends:
            late = self._days_by_now(end) if not (days or self._is_news(start.steps)) else 0
            if end.seconds < begins:
                late = max(
                    late, days * (end.seconds >= start.seconds), days_to(end.seconds, begins)
                )
            if (closes := self._settle(end, late, owner)) < begins + DAY:
                self._work.append(closes)
        return begins

    def _is_tonight(self, time: _Time) -> bool:
        """Whether, a day later, it is close to `now`."""
        return self._now is not None and abs(time.seconds + DAY - self._now) <= SMALL_HOURS

    def _in_the_night(self, time: _Time) -> bool:
        """Whether it is of no account as written, and falls in the night's work a day later."""
        return (
            time.in_small_hours
            and bool(self._work)
            and time.seconds + SMALL_HOURS <= self._first
            and self._first - HALF_DAY <= time.seconds + DAY <= self._last + SMALL_HOURS
            and self._last <= time.seconds + DAY + SMALL_HOURS
        )

    def _days_to_follow(self, end: _Time, begins: int) -> int:
        """For an end that is before its beginning.

        With no work near that beginning the two may as well be the night before, and are refused.
        """
        if not self._work or self._last < begins - SMALL_HOURS:
            return 0
        works_late = end.in_small_hours and end.seconds + DAY <= self._last + SMALL_HOURS
        return days_to(end.seconds, begins) or self._days_by_now(end) or int(works_late)

    def _read_hours(
        self, steps: Steps, item: Plant | Truck | Pump, opening: str, closing: str
    ) -> None:
        owner = f"{type(item).__name__.lower()} {item.id}"
        opens, closes = (_times(item, [field], steps, self._clock) for field in (opening, closing))
        begins = ends = None
        days = 0
        if opens:
            days = self._days_by_now(opens[0], SMALL_HOURS)
            days = days if _may_follow(closes, opens[0].seconds + days * DAY) else 0
            begins = self._settle(opens[0], days, owner)
        for end in closes:
            if begins is None:
                late = self._days_by_now(end) or int(self._in_the_night(end))
            elif end.seconds < begins:
                late = (
                    days if end.seconds >= opens[0].seconds else self._days_to_follow(end, begins)
                )
            else:
                late = 0 if self._is_news(opens[0].steps) else self._days_by_now(end)
            ends = self._settle(end, late, owner)
        for position, window in enumerate(item.downtime):
            times = _times(window, ["start", "end"], (*steps, "downtime", position), self._clock)
            if len(times) == 2:
                self._read_downtime(owner, times[0], times[1], begins, ends)
        if not isinstance(item, Plant) and item.heading:
            anchor, stages = begins, ["leaves", "arrives"]
            if isinstance(item, Pump):
                anchor, stages = self._starts.get(item.heading.order, begins), ["arrives"]
            for time in _times(item.heading, stages, (*steps, "heading"), self._clock):
                days = self._days_by_now(time) or days_to(time.seconds, anchor)
                anchor = self._settle(time, days, owner)

    def _read_downtime(
        self, owner: str, start: _Time, end: _Time, opens: int | None, closes: int | None
    ) -> None:
        days = self._days_by_now(start)
        if end.is_clock:
            is_over = self._now is None or end.seconds < self._now
            days = days if is_over else 0
            if opens is not None and end.seconds <= opens:
                in_shift = closes is not None and start.seconds + DAY < closes <= opens + DAY
                days = days or days_to(start.seconds, opens) or int(in_shift)
            if not days and self._in_the_night(start) and end.seconds < self._first:
                days = 1
        elif days:
            # With an end on a later day it may be meant to begin this morning, unless that is over.
            moved = start.seconds + days * DAY
            midnight = moved - (time_of_day(start.text) or 0)
            days = days if moved <= end.seconds and (self._now or 0) >= midnight else 0
        begins = self._settle(start, days, owner)
        if end.seconds < begins:
            follows = end.seconds >= start.seconds
            self._settle(end, days if follows else self._days_to_follow(end, begins), owner)

    def _read_period(self, start: _Time, end: _Time) -> None:
        """As downtime is read; but a night's work may also run into the morning's rush hour."""
        lies_before = start.seconds <= end.seconds <= self._first - SMALL_HOURS
        met = self._first - SMALL_HOURS <= start.seconds + DAY <= self._last + SMALL_HOURS
        if self._work and start.is_clock and end.is_clock and lies_before and met:
            self._settle(start, 1, "the traffic")
            self._settle(end, 1, "the traffic")
        else:
            self._read_downtime("the traffic", start, end, None, None)
