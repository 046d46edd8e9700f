"""Counts the values of a JSON text before it is parsed, since each may take 40 times its bytes."""

from __future__ import annotations

import json
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from app.schemas.errors import InvalidInput, path_of
from app.schemas.limits import MOST_FIELDS, Limits, too_long

_MARKS = b',:[{]}"'
_OTHER_BYTES = bytes(set(range(256)) - set(_MARKS))
_COMMA, _COLON, _LIST, _OBJECT, _LIST_END, _OBJECT_END, _QUOTE = _MARKS

_FEW_FIELDS = 100_000
"""So many are quickly parsed, and the object that has too many is then named exactly."""


def check_size(text: str, limits: Limits) -> None:
    """Raises `InvalidInput`, at the field that holds the most, for a text with too many values."""
    objects = text.count("{")
    containers, most_fields = objects + text.count("["), max(_FEW_FIELDS, MOST_FIELDS * objects)
    if (
        containers <= limits.containers
        and containers + text.count(",") <= limits.values
        and text.count(":") <= most_fields
    ):
        return
    # The same length, with no quotation mark but those that open and close a string.
    data = text.encode().replace(b"\\\\", b"__").replace(b'\\"', b"__")
    marks = np.frombuffer(data.translate(None, _OTHER_BYTES), np.uint8)
    quotes = marks == _QUOTE
    marks = marks[quotes | ~np.logical_xor.accumulate(quotes)]
    opening = (marks == _LIST) | (marks == _OBJECT)
    containers = int(np.count_nonzero(opening))
    values = containers + np.count_nonzero(marks == _COMMA)
    if containers > limits.containers:
        cause = f"{containers:,} lists and objects, and the limit is {limits.containers:,}"
    elif values > limits.values:
        cause = f"about {values:,} values, and the limit is {limits.values:,}"
    elif (fields := np.count_nonzero(marks == _COLON)) > most_fields:
        cause = f"{fields:,} fields, and no object has more than {MOST_FIELDS}"
    else:
        return
    name, entries = _largest_field(data, marks, opening)
    if entries > (most := limits.lengths().get(name, entries)):
        raise InvalidInput([(name, too_long(entries, most))])
    raise InvalidInput([(path_of([name]), f"This makes the document hold {cause}.")])


def _largest_field(
    data: bytes, marks: NDArray[np.uint8], opening: NDArray[np.bool_]
) -> tuple[str, int]:
    """Its name, or none if the document is no object, and how many entries it has."""
    closing = (marks == _LIST_END) | (marks == _OBJECT_END)
    # A depth past 127 wraps round, which at worst names another field.
    depth = np.cumsum(opening.view(np.int8) - closing.view(np.int8), dtype=np.int8)
    parting = (marks == _COMMA) & (depth == 1)
    if marks[0] != _OBJECT or np.count_nonzero(parting) > 1000:
        return "", 0
    edges = np.array([0, *np.flatnonzero(parting), len(marks)])
    largest = int(np.diff(edges).argmax())
    field = slice(edges[largest], edges[largest + 1])
    entries = np.count_nonzero((marks[field] == _COMMA) & (depth[field] == 2)) + 1
    quotes_before = np.count_nonzero(marks[: field.start] == _QUOTE)
    quotes = np.flatnonzero(np.frombuffer(data, np.uint8) == _QUOTE)
    with suppress(ValueError):
        opens, closes = quotes[quotes_before : quotes_before + 2]
        return str(json.loads(data[opens : closes + 1])), int(entries)
    return "", 0
