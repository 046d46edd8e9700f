"""How much longer driving takes, as people write it: 1.5, x1.5 or +50%."""

from __future__ import annotations

import re
from collections.abc import Callable

from app.files.sheets.grid import Cell, as_text
from app.files.sheets.languages import pattern
from app.files.sheets.spelling import key_of, plain
from app.schemas.errors import printable

_FIGURE = r"[0-9]{0,4}[.,]?[0-9]{1,17}(?:e[-+]?[0-9]{1,2})?"
_TIMES = rf"(?:[x*×]|-?{pattern('words.times')})"
_MULTIPLE = re.compile(rf"{_TIMES} ?({_FIGURE})|({_FIGURE}) ?{_TIMES}")
_PERCENTAGE = re.compile(rf"([-+]?) ?({_FIGURE}) ?(%?)")
_FEWEST_PERCENT = 5
"""A smaller figure under "Delay (%)" is as likely to be a fraction or a factor."""


def read_factor(cell: Cell, unit: str, is_extra: bool, number: Callable[[Cell], float]) -> float:
    """`unit` is the header's. A column that `is_extra` says what is added to the normal time."""
    if unit not in ("", "%") and key_of(unit) != "x":
        raise ValueError(f"is headed ({printable(unit)}), where a factor or a % is expected.")
    text = re.sub("[\u2212\u2013]", "-", plain(as_text(cell)))
    if multiple := _MULTIPLE.fullmatch(text):
        if is_extra:
            raise ValueError("could be the whole time, or what is added. Write it as +50%.")
        return number(multiple[1] or multiple[2])
    if not (found := _PERCENTAGE.fullmatch(text)):
        if not isinstance(cell, str):
            number(cell)  # It says if the spreadsheet has made a date of it.
        raise ValueError("is not a factor such as 1.5, or a change such as +50%.")
    sign, figure = found[1], number(cell if isinstance(cell, float) else found[2])
    figure = abs(figure)
    if found[3] or unit == "%":
        if not found[3] and 0 < figure < _FEWEST_PERCENT:
            raise ValueError("could be a percentage or a factor. Write it with its % sign.")
        if sign or is_extra:
            return round(1 + (-figure if sign == "-" else figure) / 100, 9)
        if figure:
            both = f"{figure / 100:g} or {1 + figure / 100:g}"
            raise ValueError(f"could be a factor of {both}. Write the one that is meant.")
        return 1
    if is_extra and not figure:
        return 1
    if is_extra:
        raise ValueError(f"could be minutes or a percentage. Write {sign}{figure:g}% for that.")
    if sign:
        raise ValueError("could be a factor or a change. Write it as 1.5, or as +50%.")
    return figure
