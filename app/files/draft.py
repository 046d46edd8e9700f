"""A request as far as a file has given it, with the cell that each field came from."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from app.parsing.documents import items_of
from app.schemas.errors import FieldError, InvalidInput, printable
from app.schemas.imports import Reading

Document = dict[str, Any]

MOST_WARNINGS, MOST_DOUBTS = 200, 5000
_TOO_MANY = "There are more warnings than can be listed."
_IN_ITEM = re.compile(r"(\w+)\[([0-9]+)\]\.?(.*)")


class Place(NamedTuple):
    sheet: str
    row: int
    column: str | None = None
    header: str | None = None

    def __str__(self) -> str:
        column = f", column {self.column}" if self.column else ""
        header = f" ({printable(self.header)})" if self.header else ""
        return f"Sheet {printable(self.sheet)}, row {self.row}{column}{header}"


class Refusal(InvalidInput):
    """Bad input that keeps what could be read, so that it can be corrected in place."""

    def __init__(self, draft: Draft) -> None:
        super().__init__(
            (path, f"{place}: {message}" if (place := draft.place_of(path)) else message)
            for path, message in draft.faults.items()
        )
        self.draft = draft


class Doubt(NamedTuple):
    """A warning about one place."""

    place: Place
    message: str


@dataclass(slots=True)
class Draft:
    document: Document = field(default_factory=dict)
    places: dict[str, Place] = field(default_factory=dict)
    """Of settings and faults. A long table has too many cells to keep a place for each."""
    finders: dict[str, Callable[[int, str], Place | None]] = field(default_factory=dict)
    """By list: from an item's position and the path within it to its cell, or with none its row."""
    faults: dict[str, str] = field(default_factory=dict)
    """The first cause at each path."""
    warnings: list[str] = field(default_factory=list)
    is_whole: bool = True
    """False while only the start of a long table has been read."""
    doubts: list[Doubt] = field(default_factory=list)
    reading: Reading | None = None
    """How a spreadsheet was read."""
    stated: dict[str, set[str]] = field(default_factory=dict)
    """By each list that a spreadsheet gives, the fields that it has a say in."""
    undecided: set[str] = field(default_factory=set)
    """The paths of values that stand for a word, such as a start of "ASAP"."""

    def warn(self, message: str) -> None:
        if len(self.warnings) < MOST_WARNINGS and message not in self.warnings:
            self.warnings.append(_TOO_MANY if len(self.warnings) == MOST_WARNINGS - 1 else message)

    def doubt(self, place: Place, message: str) -> None:
        self.warn(f"{place}: {message}")
        self.mark(place, message)

    def mark(self, place: Place, message: str) -> None:
        """A doubt that one warning gives for many places."""
        if len(self.doubts) < MOST_DOUBTS:
            self.doubts.append(Doubt(place, message))

    def fail(self, path: str, message: str, place: Place | None = None) -> None:
        if path not in self.faults:
            self.faults[path] = message
            if place:
                self.places[path] = place

    def fail_all(self, errors: list[FieldError]) -> None:
        for path, message in errors:
            self.fail(path, message)

    def place_of(self, path: str) -> Place | None:
        """The field's cell, or failing that its row."""
        while path:
            if place := self.places.get(path) or self._found(path):
                return place
            path = re.sub(r"(\[[0-9]+\]|\.?[^.\[]*|\[)$", "", path, count=1)
        return None

    def _found(self, path: str) -> Place | None:
        item = _IN_ITEM.fullmatch(path)
        find = self.finders.get(item[1]) if item else None
        return find(int(item[2]), item[3]) if item and find else None

    def merge(self, base: Document, own: Document) -> None:
        """The file's fields replace the base's. Its drives are added to those that still apply."""
        self.document = base | own
        if not isinstance(base.get("travel"), list) or not isinstance(own.get("travel", []), list):
            return
        gone = _place_ids(base) - _place_ids(self.document)
        restated = {_ends(entry) for entry in items_of(own, "travel")}
        self.document["travel"] = own.get("travel", []) + [
            entry
            for entry in base["travel"]
            if not isinstance(entry, dict) or not (_ends(entry) & gone or _ends(entry) in restated)
        ]


def _place_ids(document: Document) -> set[str]:
    lists = (items_of(document, name) for name in ("plants", "yards", "orders"))
    return {str(item.get("id")) for items in lists for item in items}


def _ends(entry: Document) -> frozenset[str]:
    return frozenset((str(entry.get("from")), str(entry.get("to"))))
