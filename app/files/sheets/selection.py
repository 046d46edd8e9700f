"""Picks the one sheet of each kind that is read."""

from __future__ import annotations

import re
from datetime import date

from app.files.draft import Draft, Place
from app.files.sheets.columns import Kind
from app.files.sheets.dates import DateFormat, month_of, readings, weekday_of
from app.files.sheets.grid import Sheet
from app.files.sheets.header_rows import Headers
from app.files.sheets.kinds import HELP_SHEET, Sorter
from app.files.sheets.mapping import kind_called
from app.files.sheets.spelling import plain
from app.files.sheets.titles import days_in, text_of
from app.schemas.errors import InvalidInput, printable, suggestion

_NEEDED: dict[Kind | None, str] = {
    "pumps": " Pumps need an id and a reach.",
    "traffic": " Traffic needs a start, an end and a factor.",
}


class Selection:
    def __init__(
        self, sheets: list[Sheet], sorter: Sorter, chosen: str | None, draft: Draft
    ) -> None:
        self._sorter, self._draft = sorter, draft
        self.candidates: dict[Kind, list[Sheet]] = {}
        self.unknown: list[Sheet] = []
        for sheet in sheets:
            if kind := sorter.kind_of(sheet):
                for each, part in sorter.parts(sheet, kind):
                    self.candidates.setdefault(each, []).append(part)
            elif sheet.rows and sheet.name != HELP_SHEET:
                self.unknown.append(sheet)
        names = [sheet.name for sheet in sheets if sheet.rows]
        if not names:
            raise InvalidInput([("", "The file is empty.")])
        if chosen is not None and not any(sorter.is_chosen(s) for s in sheets if s.rows):
            hint = suggestion(chosen, names) or f" It has {printable(', '.join(names), 200)}."
            raise InvalidInput([("sheet", f"The file has no sheet {printable(chosen)}.{hint}")])

    def pick(self, kind: Kind, day: date | None) -> Sheet:
        """The one that the user names, that is named for its kind, or that is for the day."""
        sheets = left = self.candidates[kind]
        for is_fit in (
            self._sorter.is_chosen,
            lambda sheet: kind_called(sheet) == kind,
            lambda sheet: day is not None and _is_named_for(sheet.name, day),
            lambda sheet: day is not None and self._is_titled_for(kind, sheet, day),
        ):
            left = ([sheet for sheet in left if is_fit(sheet)] if left[1:] else None) or left
        if len(left) > 1:
            both = " and ".join(printable(sheet.name) for sheet in left[:2])
            why = f", and neither is plainly for {day}" if day and kind == "orders" else ""
            self._draft.places[kind] = Place(left[0].name, left[0].rows[0].number)
            advice = "Name the one to read as the sheet."
            raise InvalidInput([(kind, f"Sheets {both} both hold {kind}{why}. {advice}")])
        is_by_day = not self._sorter.is_chosen(left[0]) and kind_called(left[0]) != kind
        why = f" The {kind} for {day} are taken from {printable(left[0].name)}." * is_by_day
        for sheet in sheets:
            if sheet is not left[0]:
                self._draft.warn(f"Sheet {printable(sheet.name)} is not read.{why}")
        return left[0]

    def report_unknown(self) -> None:
        for sheet in self.unknown:
            advice = _NEEDED.get(kind_called(sheet), "")
            if self._sorter.lists_traffic(sheet):
                advice = " If it holds rush hours, call it Traffic."
            self._draft.warn(f"Sheet {printable(sheet.name)} is not read.{advice}")

    def _is_titled_for(self, kind: Kind, sheet: Sheet, day: date) -> bool:
        first, form = Headers(kind, sheet, self._sorter.mapping).best().first, DateFormat(day)
        titles = (text_of(row) for row in sheet.rows if row.number < first)
        return any(
            day in readings(found, form) if found else weekday == day.isoweekday()
            for text in titles
            for found, weekday, _ in days_in(text, form)
        )


def _is_named_for(name: str, day: date) -> bool:
    """As "Mon", "Mon 2", "2 March" and "02.03" are for Monday 2 March, and "Sheet2" is not."""
    text = plain(name)
    words = re.findall("[a-z]{2,}", re.sub("(?<=[0-9])(st|nd|rd|th|er)", "", text))
    said = [(weekday_of(word), month_of(word)) for word in words]
    if any(any(each) and each[0] != day.isoweekday() and each[1] != day.month for each in said):
        return False
    figures = re.findall("[0-9]+", text)
    if not figures:
        return any(weekday == day.isoweekday() for weekday, _ in said)
    if len(figures) == 1 and len(figures[0]) > 2:
        return figures[0] in (f"{day:{form}}" for form in ("%Y%m%d", "%d%m", "%m%d", "%d%m%y"))
    numbers = sorted(int(figure) % 2000 for figure in figures)
    if any(map(any, said)) or not words:
        short = [[day.day], [day.day, day.year % 100] * any(month for _, month in said)]
    else:
        short = []
    dates = [day.day, day.month], [day.day, day.month, day.year % 100]
    return numbers in map(sorted, (*short, *dates))
