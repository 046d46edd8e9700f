"""Numbers as people write them: 7.5 or 7,5, with thousands marks and a unit or without."""

from __future__ import annotations

import re
from collections.abc import Iterable

from app.files.sheets.grid import Cell

_QUANTITY = re.compile(r"([-+]?[0-9.,][0-9.,' ]*(?:[eE][-+]?[0-9]{1,2})?)(.*)", re.DOTALL)
_PLAIN = re.compile(r"[-+]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][-+]?[0-9]{1,2})?")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,' ])[0-9]{3}(\1[0-9]{3})*(?:(?!\1)([.,])[0-9]+)?")
_EITHER_WAY = re.compile(r"[-+]?([1-9][0-9]{0,2})([.,])[0-9]{3}")


def split_unit(text: str) -> tuple[str, str]:
    found = _QUANTITY.fullmatch(text.replace("\u2212", "-").replace("\u2019", "'"))
    if not found:
        raise ValueError("is not a number.")
    return found[1].rstrip(" '"), found[2].strip()


def decimal_mark(cells: Iterable[Cell], delimiter: str | None) -> str | None:
    """What a sheet's unmistakable numbers use, or failing any, what its delimiter implies."""
    marks = set()
    for cell in cells:
        found = _QUANTITY.fullmatch(cell) if isinstance(cell, str) else None
        figure = found[1].strip() if found else ""
        if _EITHER_WAY.fullmatch(figure):
            continue
        if grouped := _GROUPED.fullmatch(figure):
            marks.add(grouped[3])
        elif _PLAIN.fullmatch(figure):
            marks.update(mark for mark in ".," if mark in figure)
    marks.discard(None)
    if marks:
        return marks.pop() if len(marks) == 1 else None
    return {",": ".", ";": ","}.get(delimiter or "")


def read_number(figure: str, mark: str | None, small: bool = False) -> float:
    """A `small` number, such as a latitude, is never in the thousands."""
    if either := _EITHER_WAY.fullmatch(figure):
        # Nothing in a day's orders reaches ten thousand, so 12.500 is twelve and a half.
        if not (either[2] == mark or small or (mark is None and len(either[1]) > 1)):
            whole, part = re.sub("[.,]", "", figure), float(figure.replace(",", "."))
            raise ValueError(f"could be {whole} or {part:g}. Write it without a thousands mark.")
    elif grouped := _GROUPED.fullmatch(figure):
        figure = figure.replace(grouped[1], "")
    if not _PLAIN.fullmatch(figure):
        raise ValueError("is not a number.")
    return float(figure.replace(",", "."))


def rough_number(cell: Cell) -> float | None:
    """The figure that a cell begins with, for judging what a row or a column is."""
    if isinstance(cell, float):
        return cell
    found = _QUANTITY.match(cell.lstrip("$€£ ")[:100]) if isinstance(cell, str) else None
    try:
        return read_number(found[1].rstrip(" '"), None, small=True) if found else None
    except ValueError:
        return None
