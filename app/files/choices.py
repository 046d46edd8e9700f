"""What a user says of how a file is to be read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from app.parsing.documents import read_json
from app.parsing.validation import validate
from app.schemas.errors import InvalidInput
from app.schemas.imports import ImportChoices


@dataclass(frozen=True, slots=True)
class Choices:
    columns: Mapping[str, str | None] = field(default_factory=dict)
    """From a header or a column's letter to its field, or to None if it is to be left out."""
    sheet: str | None = None
    date: date | None = None
    is_under_way: bool = False
    """Whether the file is for a live day, some of whose orders may have been delivered."""


NO_CHOICES = Choices()
MOST_BYTES = 100_000
"""Of `columns`, as JSON."""


def read_choices(columns: bytes | None, sheet: str | None, day: str | None) -> Choices:
    """`columns` is JSON. Raises `InvalidInput`, at `columns`, `sheet` or `date`."""
    sent: dict[str, object] = {"sheet": sheet or None, "date": day or None}
    if columns and columns.strip():
        try:
            if len(columns) > MOST_BYTES:
                raise InvalidInput([("", f"This may have {MOST_BYTES:,} bytes at most.")])
            sent["columns"] = read_json(columns)
        except InvalidInput as error:
            raise error.under("columns") from None
    said = validate(ImportChoices, sent)
    return Choices(said.columns, said.sheet, said.date)
