"""Bad input, as a list of causes that each name their field."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from heapq import nsmallest
from itertools import islice, pairwise
from typing import NamedTuple

MOST_ERRORS = 100
"""Reading stops at this many, so that a flood of them costs no more than a few."""

MOST_COMPARED = 30
"""The names that are looked at closely for a suggestion."""

Steps = tuple[str | int, ...]
"""The way to a value in a document, by names of fields and places in lists."""


class FieldError(NamedTuple):
    path: str
    """As in `orders[3].volume`; empty for the document as a whole."""
    message: str

    def __str__(self) -> str:
        return f"{self.path}: {self.message}" if self.path else self.message


class InvalidInput(ValueError):
    def __init__(self, errors: Iterable[tuple[str, str]]) -> None:
        self.errors = [FieldError(*error) for error in islice(errors, MOST_ERRORS)]
        super().__init__(self.errors)

    def __str__(self) -> str:
        return "\n".join(map(str, self.errors))

    def under(self, field: str) -> InvalidInput:
        """The same errors, for a document that is itself a field of another."""
        return InvalidInput(
            (f"{field}.{path}" if path else field, message) for path, message in self.errors
        )


def in_brief(errors: Sequence[tuple[str, str]]) -> str:
    """The first error, and how many follow it."""
    first, more = str(FieldError(*errors[0])), len(errors) - 1
    cut = ", where reading stopped" if len(errors) >= MOST_ERRORS else ""
    return f"{first} ({more} more in `errors`{cut}.)" if more else first


def refuse(errors: list[FieldError]) -> None:
    if errors:
        raise InvalidInput(dict.fromkeys(errors))


def path_of(steps: Iterable[str | int]) -> str:
    parts = (f"[{step}]" if isinstance(step, int) else f".{printable(step)}" for step in steps)
    return "".join(parts).removeprefix(".")


def printable(text: str, longest: int = 60) -> str:
    """A user's text, made fit to stand in a message."""
    shown = "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text[:longest])
    return shown + "…" * (len(text) > longest)


def suggestion(word: str, choices: Iterable[str]) -> str:
    word, names = word[:200], sorted(choices)
    longer = [name for name in names if len(word) > 2 and name.startswith(word)]
    alike = [name for name in names if name.casefold().lstrip("0") == word.casefold().lstrip("0")]
    close = alike or longer or get_close_matches(word[:60], _likeliest(word, names), 1, 0.7)
    return f" Did you mean {printable(close[0])}?" if close else ""


def _likeliest(word: str, names: list[str]) -> list[str]:
    """Those that share most pairs of letters with it. difflib can take a millisecond a name."""
    pairs = set(pairwise(word))
    return nsmallest(
        MOST_COMPARED, names, key=lambda n: len(pairs.symmetric_difference(pairwise(n)))
    )
