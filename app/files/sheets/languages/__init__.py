"""What offices write in their sheets. Each TOML file here is one language; `en.toml` has them all.

A value is a list with commas between, in any case and with or without accents. Every language is
tried on every sheet, since offices mix them.
"""

from __future__ import annotations

import re
import tomllib
from collections.abc import Iterator
from functools import cache, reduce
from importlib.resources import files
from typing import Any

from app.files.sheets.spelling import key_of, plain

FIRST = "en"
"""Where two languages have one word, this one's meaning counts."""


@cache
def languages() -> dict[str, dict[str, Any]]:
    found = {
        file.name.removesuffix(".toml"): tomllib.loads(file.read_text("utf-8"))
        for file in files(__name__).iterdir()
        if file.name.endswith(".toml")
    }
    return {code: found[code] for code in sorted(found, key=lambda code: (code != FIRST, code))}


def listed(language: str, topic: str) -> list[str]:
    """One language's entries under a path such as `orders.loose.id`."""
    found = _under(language, topic) or ""
    return [entry.strip() for entry in found.split(",") if entry.strip()]


@cache
def keys(topic: str) -> frozenset[str]:
    """Every language's entries, as `key_of` gives them."""
    return frozenset(map(key_of, _all(topic)))


@cache
def meanings(table: str) -> dict[str, str]:
    """From the key of each entry in a table to the name that it is listed under."""
    found: dict[str, str] = {}
    for language in languages():
        for name in _under(language, table) or ():
            for entry in listed(language, f"{table}.{name}"):
                found.setdefault(key_of(entry), name)
    return found


@cache
def pattern(*topics: str) -> str:
    """Finds any entry of those topics or tables in `plain` text, trying the longest first."""
    entries = {plain(entry) for topic in topics for entry in _all(topic)}
    return f"(?:{'|'.join(map(re.escape, sorted(entries, key=lambda e: (-len(e), e))))})"


@cache
def phrase(*topics: str) -> re.Pattern[str]:
    """As `pattern`, in whole words."""
    return re.compile(rf"(?<![a-z]){pattern(*topics)}(?![a-z])")


def _under(language: str, topic: str) -> Any:
    return reduce(lambda table, name: table.get(name, {}), topic.split("."), languages()[language])


def _all(topic: str) -> Iterator[str]:
    for language in languages():
        found = _under(language, topic)
        for path in [f"{topic}.{name}" for name in found] if isinstance(found, dict) else [topic]:
            yield from listed(language, path)
