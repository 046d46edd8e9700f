"""Times that do not say which half of the day they are in.

People who keep a 12-hour clock leave out the PM that is plain to them, and a spreadsheet then
keeps 1:30 as a time at night. But concrete is poured at night too.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, time, timedelta
from itertools import pairwise
from typing import Literal, NamedTuple

from app.files.draft import Draft
from app.files.sheets.grid import Row, as_text
from app.files.sheets.records import Item, Record, place_of
from app.files.sheets.table import Table
from app.files.sheets.times import HOUR, When, half_of

DAWN = 6 * HOUR
"""From then until noon, a time with no PM is in the morning."""
_EVENING = 19 * HOUR
_LONGEST_NIGHT = {"available_until": 16 * HOUR, "closes": 16 * HOUR}
"""Of a shift or opening hours that are read as overnight. Of anything else, it is 12 hours."""
_BEGINNINGS = ("start", "available_from", "opens")
_ENDS = ("latest_start", "finish_by", "available_until", "closes")

Verdict = Literal["pm", "ask", "warn"] | None


def with_halves(table: Table) -> Table:
    """A column of AM and PM speaks for the times just left of it, or else for the start."""
    rows = table.rows
    for at in table.columns_of("am_pm"):
        times = [at - 1] if table.is_after_a_time(at) else table.columns_of("start")
        rows = [_with_half(row, at, times) for row in rows]
    return replace(table, rows=rows)


def _with_half(row: Row, at: int, times: list[int]) -> Row:
    half, cells = half_of(row.at(at)) or as_text(row.at(at)), {}
    for own in times if half else ():
        cell = row.at(own)
        if isinstance(cell, float) and 0 <= cell < 1:
            cell = timedelta(days=cell)
        if isinstance(cell, timedelta):
            cell = When(None, timedelta(seconds=round(cell.total_seconds()))).shown
        text = f"{cell:%H:%M}" if isinstance(cell, time) else as_text(cell).casefold()
        hour = text.replace(".", ":").split(":")[0]
        hour = hour[:-2] if hour == text and len(text) > 2 else hour
        says_so = text.endswith(half) or (half == "pm" and hour.isdigit() and int(hour) > 12)
        if text[:1].isdigit() and not says_so and not isinstance(cell, date):
            cells[own] = f"{text} {half}"
    return row.with_cells(cells)


class _Habits(NamedTuple):
    """Of all the starts in a sheet."""

    has_full_clock: bool
    works_at_night: bool
    has_daytime: bool

    @classmethod
    def of(cls, times: list[When]) -> _Habits:
        full = [when.clock for when in times if when.form == "full"]
        return cls(
            any(clock >= 13 * HOUR for clock in full),
            any(not HOUR <= clock < _EVENING for clock in full),
            any(DAWN <= when.clock < _EVENING for when in times),
        )


def settle_starts(table: Table, items: list[Item], draft: Draft) -> None:
    """Of orders, each day's by itself."""
    timed = [item for item in items if isinstance(item.record.get("start"), When)]
    habits = _Habits.of([item.record["start"] for item in timed])
    days: dict[date | None, list[Item]] = {}
    for item in timed:
        days.setdefault(item.day, []).append(item)
    for listed in days.values():
        verdicts = _verdicts(
            [item.record["start"] for item in listed], habits, _clock(table, "start")
        )
        for item, verdict in zip(listed, list(verdicts), strict=True):
            if item.record.get("status") != "cancelled" or verdict == "pm":
                _apply(table, item, item.record, "start", "start", verdict, draft)


def _verdicts(times: list[When], habits: _Habits, clock: int | None) -> Iterator[Verdict]:
    small = [when.may_be_pm and when.clock < DAWN and clock != 24 for when in times]
    first = next((n for n, when in enumerate(times) if when.clock >= DAWN), len(times))
    turned = [n for n in range(first, len(times)) if small[n]]
    as_pm = [when.as_pm if small[n] and n > first else when for n, when in enumerate(times)]
    is_in_order, is_in_order_as_pm = (
        all(a.clock <= b.clock for a, b in pairwise(each)) for each in (times, as_pm)
    )
    # That a few times are in order may be chance, and a pour may well begin at four or five.
    is_sure = bool(turned) and (times[turned[0]].clock < 4 * HOUR or turned[0] >= 4)
    for n, when in enumerate(times):
        if not small[n]:
            yield None
        elif clock == 12:
            yield "pm"
        elif n > first and is_in_order_as_pm:
            yield _after_the_morning(when, habits, is_sure)
        else:
            leads = habits.has_daytime and (is_in_order or (n < first and is_in_order_as_pm))
            yield _anywhere(when, habits, leads)


def _after_the_morning(when: When, habits: _Habits, is_sure: bool) -> Verdict:
    """In a list that is in order if this is in the afternoon."""
    if when.form == "bare":
        return "pm" if is_sure and not habits.has_full_clock else "ask"
    return "ask" if when.clock < 4 * HOUR and not habits.has_full_clock else "warn"


def _anywhere(when: When, habits: _Habits, leads: bool) -> Verdict:
    """It `leads` if it comes before the day's other times, in a list that is in order."""
    is_deep_night = when.clock < 4 * HOUR
    if habits.works_at_night:
        return None
    if habits.has_full_clock:
        return "ask" if is_deep_night and when.form == "bare" and not leads else None
    if when.form == "bare":
        return "warn" if leads and when.clock >= 5 * HOUR else "ask"
    if is_deep_night:
        return "ask" if habits.has_daytime and not leads else "warn"
    return None if leads else "warn"


def settle_ends(table: Table, items: list[Item], draft: Draft) -> None:
    """A shift from 6:00 to 4:00 ends in the afternoon, and its break at 1:00 lies within it."""
    times = (value for item in items for value in item.record.values() if isinstance(value, When))
    habits = _Habits.of(list(times))
    for item in items:
        record = item.record
        begins = next((v for f in _BEGINNINGS if isinstance(v := record.get(f), When)), None)
        spots = [(record, field, field) for field in _ENDS]
        windows = record.get("downtime")
        for window in windows if isinstance(windows, list) else ():
            spots += [(window, "start", "downtime"), (window, "end", "downtime")]
        for holder, key, path in spots:
            if isinstance(when := holder.get(key), When) and _clock(table, path) != 24:
                since = holder["start"] if key == "end" else begins
                if isinstance(since, When | None) and "start" not in item.faults:
                    verdict = _of_an_end(when, since, _LONGEST_NIGHT.get(path, 12 * HOUR), habits)
                    _apply(table, item, holder, key, path, verdict, draft)


def settle_periods(table: Table, items: list[Item], in_one_cell: bool, draft: Draft) -> None:
    """Of traffic. A start goes by its own end where that says AM or PM, as in 4:00-6:00 PM."""
    timed = [
        item
        for item in items
        if all(isinstance(item.record.get(end), When) for end in ("start", "end"))
    ]
    for item in timed if _clock(table, "start") != 24 else ():
        start, end = item.record["start"], item.record["end"]
        if start.may_be_pm and end.form == "half":
            if _until(start.as_pm, end) < _until(start, end):
                # In columns of their own, 6:00 and 7:00 PM may as well be a long day.
                meant: Verdict = "pm" if in_one_cell else "ask"
                _apply(table, item, item.record, "start", "start", meant, draft)
            else:
                item.record["start"] = replace(start, form="half")
    settle_starts(table, timed, draft)
    habits = _Habits.of([v for item in timed for v in item.record.values() if isinstance(v, When)])
    before: When | None = None
    for item in timed:
        start, end = item.record["start"], item.record["end"]
        if not isinstance(start, When):
            continue
        # After an afternoon that is not written as 16:00, 6:00 may well be the evening.
        may_follow = before and before.form == "half" and start.clock < before.clock
        is_open = start.form == "bare" and start.may_be_pm and not _clock(table, "start")
        if before and may_follow and is_open and before.clock <= start.as_pm.clock:
            _apply(table, item, item.record, "start", "start", "ask", draft)
        elif _clock(table, "end") != 24:
            verdict = _of_an_end(end, start, 12 * HOUR, habits)
            _apply(table, item, item.record, "end", "end", verdict, draft)
        before = item.record["end"] if isinstance(item.record["end"], When) else None


def _until(start: When, end: When) -> timedelta:
    return (end.clock - start.clock) % (24 * HOUR) or 24 * HOUR


def _of_an_end(when: When, since: When | None, longest: timedelta, habits: _Habits) -> Verdict:
    if not when.may_be_pm or (since and since.day != when.day):
        return None
    is_bare = when.form == "bare" and not (habits.has_full_clock and since and since.form != "half")
    if since is None:
        return "ask" if is_bare and when.clock < DAWN and not habits.works_at_night else None
    if when.clock > since.clock or when.clock + 24 * HOUR - since.clock <= longest:
        return None
    # An order's latest start may be its start, and a plant may be open round the clock.
    if when.clock == since.clock and not (is_bare and longest > 12 * HOUR):
        return None
    return "pm" if is_bare else "ask" if when.form == "bare" else "warn"


def _clock(table: Table, field: str) -> int | None:
    return next((table.columns[at].clock for at in table.columns_of(field)), None)


def _apply(
    table: Table, item: Item, holder: Record, key: str, path: str, verdict: Verdict, draft: Draft
) -> None:
    if verdict is None:
        return
    when: When = holder[key]
    early, late = when.shown, when.as_pm.shown
    place = place_of(table, item.row, path) or table.place(item.row)
    if verdict == "ask":
        advice = "Write AM or PM, or say which clock the column keeps."
        item.fail(path, f"{early.lstrip('0')} could be {early} or {late}. {advice}", place)
        holder[key] = f"{early} or {late}"
    elif verdict == "pm":
        holder[key] = when.as_pm
        if _clock(table, path) != 12:
            draft.doubt(place, f"{early.lstrip('0')} is read as {late}, in the afternoon.")
    else:
        draft.doubt(place, f"{early} is read as it stands. For the afternoon, write {late}.")
