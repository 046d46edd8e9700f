"""Times and dates as people write them, and as spreadsheets keep them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from app.files.sheets.grid import Cell, as_text

_EXCEL_EPOCH = datetime(1899, 12, 30)
_SERIAL_DAYS = range(36_526, 73_051)
"""2000 to 2099, as Excel counts days."""
_MONTHS = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]
_MONTH = rf"(?:{'|'.join(_MONTHS)})[a-z]*\.?"
_DAY = r"[0-9]{1,2}(?:st|nd|rd|th)?"
_DATE = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?"
    r"([0-9]{4}[-/.][0-9]{1,2}[-/.][0-9]{1,2}|20[0-9]{6}"
    rf"|(?:[0-9]{{1,2}}[-/.][0-9]{{1,2}}[-/.]|{_DAY}\.?[- /]?{_MONTH}[- /,]*|{_MONTH} {_DAY},? )"
    r"(?:[0-9]{4}|[0-9]{2}))(?![0-9:])[t, ]*(.*)"
)
_CLOCK = re.compile(
    r"(?P<hour>[0-9]{1,2})"
    r"(?:(?P<mark>[:.]| ?[hu] ?|)(?P<minute>[0-9]{2})(?:[:.](?P<second>[0-9]{2})(?:[.,][0-9]+)?)?)?"
    r" ?(?:(?P<half>[ap])\.? ?(?:m\.?)?|(?P<word>h|hrs?|u|uur|uhr))?"
    r" ?(?P<offset>z|utc|[+-][0-9]{2}:?[0-9]{2})?"
)
_SPAN = re.compile(r"(^| )\d\d?[:.h]?\d\d( ?[ap]m)? ?(-|\u2013|to) ?\d\d?[:.h]?\d\d( ?[ap]m)?$")
"""08:00-09:00, which must not be taken for a time and its offset from UTC."""
_NOT_A_TIME = "is not a time. Write it as 13:30 or 1:30 PM."
_NOT_A_DATE = "is not a date. Write it as 2026-03-02."


class When(NamedTuple):
    day: date | None
    clock: timedelta
    """A day or more for a time such as 25:30, which is on the next."""
    offset: str = ""

    def written(self, usual_day: date | None) -> str:
        """As a request has it: by the clock alone, if it is on the request's date."""
        day, on_the_day = self.day or usual_day, self.clock <= timedelta(days=1)
        minutes, seconds = divmod(int(self.clock.total_seconds()), 60)
        if day == usual_day and on_the_day and not self.offset:
            return f"{minutes // 60:02}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
        if day is None:
            raise ValueError("needs a date.")
        moment = datetime.combine(day, time()) + self.clock
        return moment.isoformat(timespec="seconds" if seconds else "minutes") + self.offset


@dataclass(frozen=True, slots=True)
class TimeFormat:
    """How one sheet writes times, as far as its unmistakable cells show."""

    day_first: bool | None
    dotted_clock: bool
    """Whether 8.30 is half past eight, rather than a number of hours."""
    expected: date | None
    """Settles 03/02/2026, where one reading of it is this day."""
    full_clock: bool
    """Whether any time is written with an hour from 13 on."""

    @classmethod
    def of(cls, cells: Iterable[Cell], expected: date | None) -> TimeFormat:
        texts = [cell for cell in cells if isinstance(cell, str)]
        dates = [re.search(r"\b([0-9]{1,2})[-/.]([0-9]{1,2})[-/.][0-9]{2}", t) for t in texts]
        orders = {int(d[1]) > 12 for d in dates if d and max(int(d[1]), int(d[2])) > 12}
        # Nobody writes a number of hours as 08.10, or starts a pour at 8.15 or 8.45 of them.
        dotted = any(re.fullmatch(r"0\d\.[0-5]\d|\d\d?\.(15|30|45)", text) for text in texts)
        full = any(re.search(r"(^| )(1[3-9]|2[0-3])[:h][0-9]{2}", text) for text in texts)
        return cls(orders.pop() if len(orders) == 1 else None, dotted, expected, full)

    def may_be_afternoon(self, cell: Cell) -> bool:
        """People who keep a 12-hour clock leave out the PM that is plain to them."""
        return not self.full_clock and bool(re.fullmatch("[1-4]:[0-9]{2}", as_text(cell)))


def read_date(cell: Cell, time_format: TimeFormat) -> date:
    if isinstance(cell, date) and cell.year > 1904:
        return cell.date() if isinstance(cell, datetime) else cell
    if serial := _serial(as_text(cell)):
        return serial.date()
    found = _DATE.fullmatch(as_text(cell).casefold())
    if not found or (found[2] and not _CLOCK.fullmatch(found[2])):
        raise ValueError(_NOT_A_DATE)
    return _date(found[1], time_format)


def read_time(cell: Cell, time_format: TimeFormat) -> When:
    if isinstance(cell, datetime):
        return _split(cell)
    if isinstance(cell, time):
        return _split(datetime.combine(date.min, cell))._replace(day=None)
    if isinstance(cell, float) and 0 <= cell < 1:
        cell = timedelta(days=cell)
    if isinstance(cell, timedelta) and timedelta(0) <= cell < timedelta(days=2):
        return When(None, timedelta(seconds=round(cell.total_seconds())))
    text = " ".join(as_text(cell).casefold().split())
    if re.fullmatch(r"0[.,][0-9]{3,}", text):
        return read_time(float(text.replace(",", ".")), time_format)
    if re.search("[.,]", text) and (serial := _serial(text)):
        return _split(serial)
    if _SPAN.search(text):
        raise ValueError("is a span of time. Give its end a column: Latest start or Finish by.")
    if dated := _DATE.fullmatch(text):
        if not dated[2]:
            raise ValueError("has no time of day.")
        return _clock(dated[2], True)._replace(day=_date(dated[1], time_format))
    when = _clock({"noon": "12:00"}.get(text, text), time_format.dotted_clock)
    if when.offset.startswith("-"):
        raise ValueError(_NOT_A_TIME)
    return when


def _serial(text: str) -> datetime | None:
    if re.fullmatch(r"[0-9]{5}([.,][0-9]+)?", text) and int(text[:5]) in _SERIAL_DAYS:
        return _EXCEL_EPOCH + timedelta(days=float(text.replace(",", ".")))
    return None


def _split(moment: datetime) -> When:
    """Excel keeps a time as a fraction of a day, so 08:00 can come back as 07:59:59.999."""
    since = moment - datetime.combine(moment.date(), time())
    clock = timedelta(seconds=round(since.total_seconds()))
    if moment.date() == date(1900, 1, 1):
        return When(None, clock + timedelta(days=1))
    return When(moment.date() if moment.year > 1904 else None, clock)


def _clock(text: str, dotted: bool) -> When:
    found = _CLOCK.fullmatch(text)
    if not found or not (found["minute"] or found["half"] or found["word"]):
        raise ValueError(_NOT_A_TIME)
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if minute > 59 or second > 59 or hour > (12 if found["half"] else 47):
        raise ValueError(_NOT_A_TIME)
    plainly_a_clock = dotted or found["half"] or found["word"] or found["second"]
    if found["mark"] == "." and minute and not plainly_a_clock:
        raise ValueError(
            f"could be {hour}:{minute:02} or a number of hours. Write it with a colon."
        )
    if found["half"]:
        hour = hour % 12 + 12 * (found["half"] == "p")
    offset = found["offset"] or ""
    clock = timedelta(hours=hour, minutes=minute, seconds=second)
    return When(None, clock, "Z" if offset.isalpha() else offset)


def _date(text: str, time_format: TimeFormat) -> date:
    figures = [int(digits) for digits in re.findall("[0-9]+", text)]
    if named := re.search(_MONTH, text):
        readings = [(figures[1], _MONTHS.index(named[0][:3]) + 1, figures[0])]
    elif len(figures) == 1:
        readings = [(int(text[:4]), int(text[4:6]), int(text[6:]))]
    elif text[:4].isdigit():
        readings = [(figures[0], figures[1], figures[2])]
    else:
        first, second, year = figures
        day_first = True if "." in text else time_format.day_first
        both = {True: (year, second, first), False: (year, first, second)}
        readings = [both[order] for order in both if day_first in (None, order)]
    days = set()
    for year, month, day in readings:
        with suppress(ValueError):
            days.add(date(year + 2000 * (year < 100), month, day))
    if time_format.expected is not None and time_format.expected in days:
        return time_format.expected
    if len(days) > 1:
        raise ValueError(f"could be {min(days)} or {max(days)}. Write it year first.")
    if not days or min(days).year > 2999:
        raise ValueError(_NOT_A_DATE)
    return days.pop()
