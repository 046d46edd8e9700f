"""What an import takes beside its file, and what it answers."""

from __future__ import annotations

import datetime
from typing import Annotated, Any, Literal

from pydantic import BaseModel, Field

from app.schemas.limits import MOST_FIELDS
from app.schemas.values import Date, Input

ReadAs = Literal[
    "item", "title", "header", "heading", "note", "total", "continued", "struck", "left_out"
]
_Name = Annotated[str, Field(strict=True, max_length=200)]
_WARNINGS = "What was not read, was converted, or was guessed."


class ImportChoices(Input):
    columns: dict[_Name, _Name | None] = Field(default={}, max_length=MOST_FIELDS)
    sheet: _Name | None = None
    date: Date | None = None


class ReadColumn(BaseModel):
    column: str = Field(description="Its letter.", examples=["C"])
    header: str | None = Field(description="Its heading.", examples=["Qty"])
    field: str | None = Field(description="Null if it is not read.", examples=["volume"])
    unit: str | None = Field(description="Of its figures, if that is stated.", examples=["yd3"])
    chosen: bool = Field(description="`columns` has said what it is.")
    reason: str | None = Field(description="Why it is not read.")


class ReadRow(BaseModel):
    row: int = Field(description="As the spreadsheet numbers it.")
    read_as: ReadAs = Field(description="An `item` is an order, a truck, and so on.")
    cells: list[str] = Field(description="From column A, as text.")
    struck: list[str] = Field(description="The letters of the cells that are struck through.")


class ReadTable(BaseModel):
    """The rows under one header."""

    sheet: str = Field(description="A sheet's name, or a CSV file's.")
    kind: str = Field(description="The list that it gives, or `settings`.", examples=["orders"])
    header_row: int | None = Field(description="The last, if it has two. Null if it has none.")
    columns: list[ReadColumn] = Field(description="Each that has a heading or a value.")
    fields: list[str] = Field(description="What a column of this table can be.")
    rows: list[ReadRow] = Field(description="Every row that is no item, and the first items.")
    more_rows: int = Field(description="The rows that are not in `rows`.")


class CellDoubt(BaseModel):
    message: str = Field(description="What was made of it.")
    sheet: str = Field(description="A sheet's name, or a CSV file's.")
    row: int = Field(description="As the spreadsheet numbers it.")
    column: str | None = Field(description="Its letter; null for the whole row.")


class Reading(BaseModel):
    """How a spreadsheet was read. Volumes are in `volume_unit`."""

    summary: str = Field(default="", description="These figures in a sentence or two.")
    orders: int = Field(default=0, description="Those that are to be planned.")
    volume: float = Field(default=0, description="Theirs, without plus loads.")
    withdrawn_orders: int = Field(default=0, description="Those on hold, cancelled or struck out.")
    withdrawn_volume: float = Field(default=0, description="Theirs.")
    volume_unit: str = Field(default="m3", description="That of `problem`.")
    sheet_total: float | None = Field(default=None, description="The sheet's own, if it has one.")
    total_agrees: bool | None = Field(default=None, description="Null if it has no total.")
    date: datetime.date | None = Field(default=None, description="That of `problem`.")
    dates: list[datetime.date] = Field(default=[], description="All that the sheet's orders have.")
    sheets: list[str] = Field(default=[], description="All that are not empty, read or not.")
    tables: list[ReadTable] = Field(default=[], description="Those that are read.")
    doubts: list[CellDoubt] = Field(default=[], description="The warnings that have a place.")


class Imported(BaseModel):
    problem: dict[str, Any] = Field(description="A request, ready to send to `POST /v1/jobs`.")
    warnings: list[str] = Field(description=_WARNINGS)
    reading: Reading | None = Field(default=None, description="Null if it is no spreadsheet.")


class CellError(BaseModel):
    path: str = Field(description="In `problem`.", examples=["orders[3].volume"])
    message: str = Field(description="The cause, after the sheet, row and column.")
    sheet: str | None = Field(default=None, description="A sheet's name, or a CSV file's.")
    row: int | None = Field(default=None, description="As the spreadsheet numbers it.")
    column: str | None = Field(default=None, description="Its letter.", examples=["C"])
    header: str | None = Field(default=None, description="Its heading.", examples=["Qty"])


class ImportRefused(BaseModel):
    errors: list[CellError] = Field(description="Each field at fault, with its cell if it has one.")
    problem: dict[str, Any] | None = Field(
        description="The request as far as it was read, with the text of each cell that could not "
        "be. Null if the file itself is unreadable, or very large."
    )
    warnings: list[str] = Field(description=_WARNINGS)
    reading: Reading | None = Field(default=None, description="As far as the file was read.")


class FieldChange(BaseModel):
    field: str = Field(
        description="Its name, or `travel from ID` for a drive.", examples=["volume"]
    )
    before: Any = Field(description="As the day has it; null if it has none.")
    after: Any = Field(description="As the file has it; null if it has none.")


class Difference(BaseModel):
    kind: Literal["orders", "trucks", "plants", "pumps", "yards"] = Field(description="Its list.")
    id: str = Field(description="The order, truck, plant, pump or yard.")
    label: str | None = Field(description="Its customer, driver or name.")
    change: Literal["added", "changed", "missing"] = Field(
        description="`missing`: the day has it and the file does not."
    )
    fields: list[FieldChange] = Field(description="Those that differ.")
    doubt: str | None = Field(description="Why the day may be right and the file not, if it may.")
    events: list[dict[str, Any]] = Field(description="They make the day agree with the file.")


class SheetChanges(BaseModel):
    version: int = Field(description="Of the day that was compared, for `If-Match`.")
    differences: list[Difference] = Field(description="Those with no `doubt` come first.")
    events: list[dict[str, Any]] = Field(description="Of all the differences with no `doubt`.")
    unchanged: int = Field(description="The file's items that are as the day has them.")
    warnings: list[str] = Field(description=_WARNINGS)
    reading: Reading | None = Field(description="How the file was read.")
