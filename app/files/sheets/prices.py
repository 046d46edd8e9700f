"""Keeps a price from being read as a pour rate, and a sum of money as a volume."""

from __future__ import annotations

import math
import re
from statistics import median

from app.files.draft import Draft
from app.files.sheets.grid import Cell, Money, as_text
from app.files.sheets.languages import phrase
from app.files.sheets.numbers import rough_number
from app.files.sheets.spelling import plain, words_of
from app.files.sheets.table import Table
from app.files.sheets.units import UNITS

LEAST_PRICE = 70
"""Of a unit of concrete, in most currencies. Few pours go as fast as this in an hour."""
LEAST_AMOUNT = 300
"""Of a usual order's price. Few days' orders are mostly as large."""
_SAMPLE = 20
_CURRENCY = re.compile(r"[$€£]|\b(usd|eur|euros?|gbp|cad|chf)\b", re.IGNORECASE)
_MONEY = "it holds money"


def price_doubt(table: Table, at: int, draft: Draft) -> str | None:
    """For a column of volumes or rates: why it is not read, if it is not."""
    match, cells = table.columns[at], [row.at(at) for row in table.rows]
    if _is_money(table.header.at(at)) or (match.loose and any(map(_is_money, cells))):
        return _MONEY
    is_rate = match.column.field == "volume_per_hour"
    if is_rate and match.loose and "".join(words_of(match.unit)[-1:]) in UNITS["volume"]:
        return _MONEY  # So much for each cubic metre.
    figures = [figure for figure in map(rough_number, cells) if figure]
    if not match.loose or match.unit or not figures:
        return None
    if any(_is_priced(table, at, other, is_rate) for other in range(len(table.header.cells))):
        return _MONEY
    if not is_rate and median(figures) < LEAST_AMOUNT:
        return None
    if is_rate and max(figures) < LEAST_PRICE and not _has_a_price(table):
        draft.doubt(table.head(at), "This column is read as the pour rate, in volume an hour.")
        return None
    ours = "a pour rate" if is_rate else "a volume"
    advice = f"Choose {match.column.field} for it, or leave it out."
    draft.fail(table.column_path(at), f"This could be {ours} or a price. {advice}", table.head(at))
    return "it may hold money"


def _is_money(cell: Cell) -> bool:
    return isinstance(cell, Money) or bool(_CURRENCY.search(as_text(cell)[:100]))


def _has_a_price(table: Table) -> bool:
    unread = (cell for at, cell in enumerate(table.header.cells) if at not in table.columns)
    return any(phrase("words.price").search(plain(as_text(cell)[:100])) for cell in unread)


def _is_priced(table: Table, at: int, other: int, is_rate: bool) -> bool:
    """Whether a volume times a price makes an amount, with these two as the price and amount."""
    price, amount = (at, other) if is_rate else (other, at)
    for volume in set(table.columns_of("volume")) - {at, other} if at != other else ():
        rows = (
            [rough_number(row.at(n)) for n in (volume, price, amount)]
            for row in table.rows[:_SAMPLE]
        )
        fits = [
            math.isclose(a * b, c, rel_tol=0.005) for a, b, c in rows if a and b and c and b > 1
        ]
        if 2 * sum(fits) > len(fits):
            return True
    return False
