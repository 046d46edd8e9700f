"""Dates as people write them, in a cell of their own or in the middle of a title."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, timedelta
from typing import NamedTuple

from app.files.sheets.grid import Cell, as_text
from app.files.sheets.languages import languages, listed, meanings, pattern
from app.files.sheets.spelling import key_of, plain, words_of

_EXCEL_EPOCH = datetime(1899, 12, 30)
_SERIAL_DAYS = range(36_526, 73_051)
"""2000 to 2099, as Excel counts days."""
NOT_A_DATE = "is not a date. Write it as 2026-03-02."

_FILLER = rf"(?:{pattern('words.filler')} )?"
_MONTH = rf"{pattern('months')}(?![a-z])\.?"
_DAY = r"[0-9]{1,2}(?:st|nd|rd|th|er|o)?"
_NO_HOUR = r"(?![0-9:]|[hu.][0-9]| ?(?:[hu]|[ap]\.?m)\b)"
_YEAR = rf"(?:(?:,? |,|[-/]|){_FILLER}20[0-9]{{2}}|,?[-/ ]?[0-9]{{2}}{_NO_HOUR})"
DATE = re.compile(
    rf"(?<![a-z0-9])(?:(?P<weekday>{pattern('weekdays')})\.?,?(?: -)? ?{_FILLER})?(?:"
    r"(?P<year_first>[0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2})|(?P<packed>20[0-9]{6})"
    r"|(?P<figures>[0-9]{1,2}(?:[-/]|\. ?)[0-9]{1,2}(?:[-/]|\. ?)(?:[0-9]{4}|[0-9]{2}(?![:h])))"
    rf"|(?P<named>(?:{_DAY}\.?[- /]?{_FILLER}{_MONTH}|{_MONTH} {_DAY}){_YEAR}?)"
    r"|(?P<yearless>[0-9]{1,2}(?:/[0-9]{1,2}|\.[0-9]{1,2}\.))"
    r")(?![0-9]|:[0-9])"
)
"""In `plain` text."""
_WHOLE_WEEKDAYS = {
    key_of(name): number
    for language in languages()
    for number in range(1, 8)
    for name in listed(language, f"weekdays.{number}")[:1]
}


class DateFormat(NamedTuple):
    """How one sheet writes dates."""

    expected: date | None
    """Gives a missing year, and settles 03/02/2026 where one reading of it is this day."""
    day_first: bool | None = None
    """As far as its unmistakable cells show."""
    usually_day_first: bool = False
    """Whether its language has the day first."""


def read_date(cell: Cell, form: DateFormat) -> date:
    """A time of day beside it is passed over."""
    if isinstance(cell, date) and cell.year > 1904:
        return cell.date() if isinstance(cell, datetime) else cell
    if serial := from_serial(as_text(cell)):
        return serial.date()
    found = DATE.match(text := plain(as_text(cell)))
    if not found or not re.fullmatch(r"\.?|[t, ]+[0-9]{1,2}[:.hu].{0,30}", text[found.end() :]):
        raise ValueError(NOT_A_DATE)
    return date_of(found, form)


def from_serial(text: str) -> datetime | None:
    if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", text) and int(text[:5]) in _SERIAL_DAYS:
        return _EXCEL_EPOCH + timedelta(days=float(text.replace(",", ".")))
    return None


def date_of(found: re.Match[str], form: DateFormat) -> date:
    days = readings(found, form)
    if not days:
        raise ValueError(NOT_A_DATE)
    if weekday := weekday_of(found["weekday"]):
        named = [day for day in days if day.isoweekday() == weekday]
        if not named:
            other = days[0] + timedelta((weekday - days[0].isoweekday() + 3) % 7 - 3)
            raise ValueError(f"could be {days[0]}, a {days[0]:%A}, or {other}, a {other:%A}.")
        days = named
    if form.expected in days:
        return form.expected
    if len(days) > 1 and not form.usually_day_first:
        raise ValueError(f"could be {min(days)} or {max(days)}. Write it year first.")
    return days[0]


def readings(found: re.Match[str], form: DateFormat) -> list[date]:
    """The days that a match of `DATE` can be, that with the day first at the front."""
    text = found[found.lastgroup or 0]
    first, *rest = map(int, re.findall("[0-9]+", text))
    if found["packed"]:
        parts = [(first // 10_000, first // 100 % 100, first % 100)]
    elif found["year_first"]:
        parts = [(first, rest[0], rest[1])]
    elif found["named"]:
        month = next(filter(None, map(month_of, re.findall("[a-z]+", text))))
        parts = [(rest[0] if rest else -1, month, first)]
    else:
        year, day_first = rest[1] if rest[1:] else -1, True if "." in text else form.day_first
        both = {True: (year, rest[0], first), False: (year, first, rest[0])}
        parts = [both[order] for order in both if day_first in (None, order)]
    return list(dict.fromkeys(day for part in parts for day in _day(*part, form.expected)))


def _day(year: int, month: int, day: int, expected: date | None) -> Iterator[date]:
    """With no year, -1, it is the nearest such day. Nothing if there is none."""
    near, days = expected or date.today(), []
    for each in (near.year - 1, near.year, near.year + 1) if year < 0 else (year,):
        with suppress(ValueError):
            days.append(date(each + 2000 * (each < 100), month, day))
    if days and days[0].year < 3000:
        yield min(days, key=lambda other: abs(other - near))


def month_of(word: str) -> int | None:
    return int(meanings("months").get(key_of(word), 0)) or None


def weekday_of(cell: Cell) -> int | None:
    """From 1, for a cell that holds only a weekday's name, whole or short."""
    return int(meanings("weekdays").get(key_of(as_text(cell)[:20]), 0)) or None


def weekdays_in(text: str) -> list[int]:
    """Those that it spells out, since a short name such as "do" is also a word."""
    found = [_WHOLE_WEEKDAYS.get(word) for word in words_of(text)]
    return list(dict.fromkeys(filter(None, [weekday_of(text), *found])))
