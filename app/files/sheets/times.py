"""Times as people write them, and as spreadsheets keep them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, datetime, time, timedelta
from typing import Literal

from app.files.sheets.dates import DATE, DateFormat, date_of, from_serial
from app.files.sheets.grid import Cell, as_text, key_in
from app.files.sheets.languages import keys, pattern
from app.files.sheets.spelling import plain

HOUR = timedelta(hours=1)
_CLOCK = re.compile(
    rf"(?:{pattern('clock.before')} ?|@ ?)?(?P<hour>[0-9]{{1,2}})"
    rf"(?:(?P<mark>[:.]| ?{pattern('clock.after')} ?|)(?P<minute>[0-9]{{2}})"
    r"(?:[:.](?P<second>[0-9]{2})(?:[.,][0-9]+)?)?)?"
    rf" ?(?P<word>{pattern('clock.after')}\.?)?"
    rf" ?(?:(?P<am>a\.? ?(?:m\.?)?|{pattern('clock.am')})"
    rf"|(?P<pm>p\.? ?(?:m\.?)?|{pattern('clock.pm')}))?"
    r" ?(?P<offset>z|utc|[+-][0-9]{2}:?[0-9]{2})?"
)
_SPAN = re.compile(r"(^| )\d\d?[:.h]?\d\d( ?[ap]m)? ?(-|\u2013|to) ?\d\d?[:.h]?\d\d( ?[ap]m)?$")
"""08:00-09:00, which must not be taken for a time and its offset from UTC."""
_NOT_A_TIME = "is not a time. Write it as 13:30 or 1:30 PM."

Written = Literal["bare", "padded", "half", "full"]
"""What a time says of its half of the day: nothing (1:30), little (01:30), AM or PM, or all."""


@dataclass(frozen=True, slots=True)
class When:
    day: date | None
    clock: timedelta
    """A day or more for a time such as 25:30, which is on the next."""
    offset: str = ""
    form: Written = field(default="full", compare=False)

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

    @property
    def shown(self) -> str:
        return When(None, self.clock % timedelta(days=1)).written(None)

    @property
    def may_be_pm(self) -> bool:
        return self.form in ("bare", "padded") and HOUR <= self.clock < 12 * HOUR

    @property
    def as_pm(self) -> When:
        return replace(self, clock=self.clock + 12 * HOUR, form="half")


@dataclass(frozen=True, slots=True)
class TimeFormat:
    """How one sheet writes times, as far as its unmistakable cells show."""

    dates: DateFormat
    dotted_clock: bool
    """Whether 8.30 is half past eight, rather than a number of hours."""

    @classmethod
    def of(cls, cells: Iterable[Cell], dates: DateFormat) -> TimeFormat:
        texts = [cell for cell in cells if isinstance(cell, str)]
        found = [re.search(r"\b([0-9]{1,2})[-/.]([0-9]{1,2})[-/.][0-9]{2}", t) for t in texts]
        orders = {int(d[1]) > 12 for d in found if d and max(int(d[1]), int(d[2])) > 12}
        # Nobody writes a number of hours as 08.10, or starts a pour at 8.15 or 8.45 of them.
        dotted = any(re.fullmatch(r"0\d\.[0-5]\d|\d\d?\.(15|30|45)", text) for text in texts)
        return cls(dates._replace(day_first=orders.pop() if len(orders) == 1 else None), dotted)


def half_of(cell: Cell) -> Literal["am", "pm"] | None:
    """For a cell that only says which half of the day it is."""
    if (key := key_in(cell)) in ("a", "am", *keys("clock.am")):
        return "am"
    return "pm" if key in ("p", "pm", *keys("clock.pm")) else None


def read_time(cell: Cell, time_format: TimeFormat) -> When:
    if isinstance(cell, datetime):
        return _split(cell)
    if isinstance(cell, time):
        return _split(datetime.combine(date.min, cell))
    if isinstance(cell, float) and 0 <= cell < 1:
        cell = timedelta(days=cell)
    if isinstance(cell, timedelta) and timedelta(0) <= cell < timedelta(days=2):
        return _of_no_day(timedelta(seconds=round(cell.total_seconds())))
    text = plain(as_text(cell))
    if re.fullmatch(r"0[.,][0-9]{3,}", text):
        return read_time(float(text.replace(",", ".")), time_format)
    if re.search("[.,]", text) and (serial := from_serial(text)):
        return _split(serial)
    if _SPAN.search(text):
        raise ValueError("is a span of time. Give its end a column: Latest start or Finish by.")
    if not _CLOCK.fullmatch(text) and (dated := DATE.match(text)):
        if not (rest := re.sub("^(t|[-,. ]+)", "", text[dated.end() :])):
            raise ValueError("has no time of day.")
        return replace(_clock(rest, True), day=date_of(dated, time_format.dates))
    is_noon = key_in(cell) in keys("clock.noon")
    when = _clock("12:00" if is_noon else text, time_format.dotted_clock)
    if when.offset.startswith("-"):
        raise ValueError(_NOT_A_TIME)
    return when


def is_time(cell: Cell) -> bool:
    try:
        read_time(cell, TimeFormat(DateFormat(None, True), True))
    except ValueError:
        return False
    return True


def _split(moment: datetime) -> When:
    """Excel keeps a time as a fraction of a day, so 08:00 can come back as 07:59:59.999."""
    since = moment - datetime.combine(moment.date(), time())
    clock = timedelta(seconds=round(since.total_seconds()))
    if moment.date() == date(1900, 1, 1):
        return When(None, clock + timedelta(days=1))
    when = _of_no_day(clock)
    if moment.year <= 1904:
        return when
    # With its date it is more often a program's than a typist's.
    return replace(when, day=moment.date(), form="padded" if when.form == "bare" else "full")


def _of_no_day(clock: timedelta) -> When:
    """A spreadsheet takes a typed 1:30 to be at night, whatever its typist meant."""
    return When(None, clock, form="bare" if HOUR <= clock < 13 * HOUR else "full")


def _clock(text: str, dotted: bool) -> When:
    found = _CLOCK.fullmatch(text)
    half = found and (found["am"] or found["pm"])
    if not found or not (found["minute"] or half or found["word"]):
        raise ValueError(_NOT_A_TIME)
    hour, minute, second = (int(found[part] or 0) for part in ("hour", "minute", "second"))
    if minute > 59 or second > 59 or hour > (12 if half else 47):
        raise ValueError(_NOT_A_TIME)
    plainly_a_clock = dotted or half or found["word"] or found["second"]
    if found["mark"] == "." and minute and not plainly_a_clock:
        raise ValueError(
            f"could be {hour}:{minute:02} or a number of hours. Write it with a colon."
        )
    offset = found["offset"] or ""
    form: Written = "padded" if found["hour"].startswith("0") else "bare"
    if half:
        hour, form = hour % 12 + 12 * bool(found["pm"]), "half"
    elif offset or not 1 <= hour <= 12:
        form = "full"
    clock = timedelta(hours=hour, minutes=minute, seconds=second)
    return When(None, clock, "Z" if offset.isalpha() else offset, form)
