"""A sheet's items of one kind, under one set of columns, with what became of every row."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from heapq import merge

from app.files.draft import Place
from app.files.sheets.columns import Kind
from app.files.sheets.grid import Cell, Row, Sheet, as_text, letter_of
from app.files.sheets.headers import Match, columns_of
from app.schemas.errors import path_of
from app.schemas.imports import ReadAs


@dataclass(frozen=True, slots=True)
class Block:
    """The rows under one header. A later header may have other columns, or in another order."""

    header: Row
    """One of two rows is joined. Its number is 0 if there is none."""
    own_columns: dict[int, int]
    """From the table's columns to the sheet's. In the first block they are the same."""

    @classmethod
    def first(cls, header: Row, width: int) -> Block:
        return cls(header, {at: at for at in range(width)})

    def own(self, column: int) -> int | None:
        return self.own_columns.get(column)


@dataclass(frozen=True, slots=True)
class Table:
    """Each step of reading makes a new one. The fields with a default are shared among them."""

    kind: Kind
    sheet: Sheet
    header: Row
    """Of the first block, and then the columns that later ones add."""
    columns: dict[int, Match]
    rows: list[Row]
    """The items."""
    others: list[Row]
    """Titles, notes, headings and totals."""
    blocks: list[Block]
    read_as: dict[int, ReadAs] = field(default_factory=dict)
    """By row number, for each row that is not plainly an item."""
    unread: dict[int, str] = field(default_factory=dict)
    """By column, why it is not read. Empty text if the user has said so."""
    too_wide: dict[int, str] = field(default_factory=dict)
    """By row number, the fault of a CSV row that has more cells than its header."""

    def place(self, row: Row, column: int | None = None) -> Place:
        block = self.block_of(row.number)
        if column is None or (own := block.own(column)) is None:
            return Place(self.sheet.name, row.number)
        header = as_text(block.header.at(own)) or None
        return Place(self.sheet.name, row.number, letter_of(own), header)

    def head(self, column: int) -> Place:
        """The first header cell of a column."""
        block = next((b for b in self.blocks if b.own(column) is not None), self.blocks[0])
        return self.place(block.header if block.header.number else self.sheet.rows[0], column)

    def column_path(self, column: int) -> str:
        """Of a question that the user answers by saying what the column is."""
        head = self.head(column)
        return path_of(["columns", head.header or head.column or ""])

    def block_of(self, number: int) -> Block:
        later = bisect_right(self.blocks, number, key=lambda block: block.header.number)
        return self.blocks[max(0, later - 1)]

    def columns_of(self, *fields: str) -> list[int]:
        return columns_of(self.columns, *fields)

    def is_after_a_time(self, column: int) -> bool:
        """Whether the column just left of it holds times."""
        left = self.columns.get(column - 1)
        return left is not None and left.column.holds == "time"

    def is_struck(self, row: Row) -> bool:
        return self.read_as.get(row.number) == "struck"

    def cells(self, *holds: str) -> list[Cell]:
        chosen = [at for at, match in self.columns.items() if match.column.holds in holds]
        return [cell for row in self.rows for at in chosen if (cell := row.at(at)) is not None]

    def in_order(self) -> Iterator[tuple[Row, bool]]:
        """The items and the other rows as they stand in the sheet, each with whether it is one."""
        items, others = ((row, True) for row in self.rows), ((row, False) for row in self.others)
        return merge(items, others, key=lambda each: each[0].number)
