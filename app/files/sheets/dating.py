"""Gives each order its day: from its own cell, the heading above it, or the sheet's title."""

from __future__ import annotations

from dataclasses import replace
from datetime import date, timedelta
from itertools import takewhile
from typing import NamedTuple

from app.files.draft import Place
from app.files.sheets.cells import date_format
from app.files.sheets.context import Context
from app.files.sheets.dates import DATE, date_of, readings, weekday_of
from app.files.sheets.grid import Row, letter_of
from app.files.sheets.records import Item, place_of
from app.files.sheets.spelling import plain
from app.files.sheets.table import Table
from app.files.sheets.times import When
from app.files.sheets.titles import Mention, days_in, text_of
from app.schemas.errors import printable
from app.schemas.resources import WITHDRAWN

_ADVICE = "Give the date to plan."


class _Said(NamedTuple):
    """What a title or a heading says of the rows under it."""

    place: Place
    text: str
    mentions: list[Mention]


def with_weekdays_dated(table: Table, context: Context) -> Table:
    """For a column of days that holds "Mon" and "Tue"."""
    rows = table.rows
    for at in table.columns_of("date"):
        week = _week([weekday_of(row.at(at)) for row in rows], context.day)
        days = (week.get(weekday_of(row.at(at)) or 0) for row in rows)
        rows = [
            row.with_cells({at: day}) if day else row for row, day in zip(rows, days, strict=True)
        ]
    return replace(table, rows=rows)


def _week(weekdays: list[int | None], day: date | None) -> dict[int, date]:
    """The dates of weekdays that follow each other, if `day` is one of them."""
    named = list(dict.fromkeys(filter(None, weekdays)))
    if day is None or day.isoweekday() not in named:
        return {}
    # A list that is in no order is of one week from Monday.
    is_in_order = sorted(named, key=lambda each: (each - named[0]) % 7) == named
    first = named[0] if is_in_order else 1
    own = (day.isoweekday() - first) % 7
    return {each: day + timedelta((each - first) % 7 - own) for each in named}


def date_items(table: Table, items: list[Item], context: Context) -> None:
    for item in items:
        _take_own_date(table, item)
    undated = {item.row.number: item for item in items if item.day is None}
    headed = _Headings(table, context).days(set(undated))
    dated = {item.day for item in items if item.day and item.record.get("status") not in WITHDRAWN}
    for number, item in undated.items():
        item.day = headed.get(number)
        days = sorted(filter(None, {item.day or context.day, *dated}))
        is_wanted = item.record.get("status") not in WITHDRAWN and "start" in item.record
        # An empty date may mean "as above" or the sheet's day, so those two must be the same.
        if len(days) > 1 and is_wanted and table.columns_of("date"):
            message = f"The date is empty, and could be {days[0]} or {days[-1]}."
            item.fail("start", message, place_of(table, item.row, "date"))
    for item in items:
        for field, value in item.record.items():
            if isinstance(value, When) and value.day is None:
                item.record[field] = replace(value, day=item.day)


def _take_own_date(table: Table, item: Item) -> None:
    day, start = item.record.pop("date", None), item.record.get("start", "")
    if isinstance(day, str):
        # An order has no date of its own, so its start is what there is to correct.
        item.fail("start", *item.faults.pop("date"))
        item.record["start"] = f"{day} {start.shown if isinstance(start, When) else start}"
    elif isinstance(start, When) and start.day:
        item.day = start.day
        # The date may be that of a night's shift, and the start after midnight.
        if day and (start.day - day).days not in (0, 1) and not start.offset:
            message = f"The row gives two days, {day} and {start.day}."
            item.fail("start", message, place_of(table, item.row, "start"))
    else:
        item.day = day


class _Headings:
    def __init__(self, table: Table, context: Context) -> None:
        self._table, self._context = table, context
        self._form = date_format(table, context.day)
        self._said = {row.number: said for row in table.others if (said := self._of(row))}
        weekdays = [each.weekday for said in self._said.values() for each in said.mentions]
        self._week = _week(weekdays, context.day)

    def days(self, undated: set[int]) -> dict[int, date]:
        """By row number. A heading is only read if an order needs it."""
        table, days = self._table, {}
        last = table.rows[-1].number if table.rows else 0
        titles = [said for number, said in self._said.items() if number < table.header.number]
        has_headings = any(table.header.number < number < last for number in self._said)
        waiting = [self._title(titles, has_headings)]
        day: date | None = None
        for row, is_item in table.in_order():
            if not is_item and row.number > table.header.number and row.number in self._said:
                said = self._said[row.number]
                waiting = [said] if said.mentions[0].leads else [*waiting, said]
            elif row.number in undated:
                for each in filter(None, waiting):
                    day = self._day(each, day)
                waiting = []
                if day:
                    days[row.number] = day
        return days

    def _of(self, row: Row) -> _Said | None:
        # A day's heading that is struck through still says which rows are that day's.
        is_title = row.number < self._table.header.number
        text = text_of(row if is_title else Row(row.number, row.cells))
        if self._table.read_as[row.number] == "total" or not (found := days_in(text, self._form)):
            return None
        at = next(at for at, cell in enumerate(row.cells) if cell is not None)
        own = self._table.block_of(row.number).own(at) or 0
        return _Said(Place(self._table.sheet.name, row.number, letter_of(own)), row.text, found)

    def _title(self, titles: list[_Said], has_headings: bool) -> _Said | None:
        """All the titles as one, or else the sheet's name."""
        sheet, chosen = self._table.sheet, self._context.choices.date
        if not titles and sheet.delimiter is None:
            named = days_in(plain(sheet.name), self._form)
            place = Place(sheet.name, self._table.header.number or 1)
            titles = [_Said(place, sheet.name, named)] if named else []
            if named and named[0].weekday and not chosen:
                self._doubt_weekday(titles.pop())
        if not titles:
            self._doubt_later_dates()
            return None
        mentions = [each._replace(leads=True) for said in titles for each in said.mentions]
        dates = [each for each in mentions if each.found]
        first = next(said for said in titles if not dates or any(m.found for m in said.mentions))
        title = first._replace(mentions=dates or mentions)
        if chosen and not has_headings:
            if self._readings(title) != [chosen]:
                text = printable(title.text)
                self._context.draft.doubt(title.place, f'"{text}" is passed over for {chosen}.')
            return None
        return title

    def _doubt_later_dates(self) -> None:
        """Such as "Week of 9 March", which names no one day, and yet is not about this one."""
        table, day = self._table, self._context.day
        for row in takewhile(lambda row: row.number < table.header.number, table.others):
            found = DATE.search(text_of(row))
            days = readings(found, self._form) if found and not found["yearless"] else []
            if (
                day
                and days
                and day < min(days) < day + timedelta(365)
                and not table.columns_of("date")
            ):
                message = f"{days[0]} is not taken for the day of the pours, which is {day}."
                self._context.draft.doubt(table.place(row), message)

    def _doubt_weekday(self, name: _Said) -> None:
        """A sheet's name often outlasts what it held."""
        day = self._context.day
        if day and name.mentions[0].weekday != day.isoweekday():
            text = f"The sheet is called {printable(name.text)}, and is read for {day:%A} {day}."
            self._context.draft.doubt(name.place, text)

    def _day(self, said: _Said, before: date | None) -> date | None:
        context, days = self._context, self._readings(said)
        usual = before or context.day
        if isinstance(days, str):
            cause = days
        elif len(days) > 1:
            cause = f"could mean {days[0]} or {days[1]}."
        elif said.mentions[0].leads:
            if self._table.read_as.get(said.place.row) in ("title", "note"):
                self._table.read_as[said.place.row] = "heading"
            if days[0] != context.day and said.place.row > self._table.header.number:
                context.draft.doubt(said.place, f"The orders under this are read for {days[0]}.")
            return days[0]
        elif days[0] == usual or context.choices.date:
            return before
        else:
            cause = f"could head the orders for {days[0]}, or be a note among those for {usual}."
        context.draft.fail("date", f'"{printable(said.text)}" {cause} {_ADVICE}', said.place)
        return before

    def _readings(self, said: _Said) -> list[date] | str:
        """Or the cause why it has none."""
        days, usual = [], self._context.day
        for found, weekday, _ in said.mentions:
            try:
                days.append(date_of(found, self._form) if found else self._week[weekday or 0])
            except ValueError as cause:
                return str(cause)
            except KeyError:
                if usual is None:
                    return "names a weekday, and no date."
                later = usual + timedelta(((weekday or 0) - usual.isoweekday()) % 7)
                return f"could mean {later:%A} {later}, and the day's date is {usual:%A} {usual}."
        return list(dict.fromkeys(days))
