"""What a table is read in the light of."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

from app.files.choices import Choices
from app.files.draft import Document, Draft
from app.files.sheets.places import Places


@dataclass(frozen=True, slots=True)
class Context:
    draft: Draft
    choices: Choices
    volume_unit: str
    day: date | None
    """The user's, or else that of the settings or the base."""
    known: Document
    """The base, with the lists that the file has given so far. None of it is checked yet."""
    places: Places
