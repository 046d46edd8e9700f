"""From a header to the column that it names, and the unit that it gives."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from app.files.sheets.columns import HOURS_LONG, KINDS, Column, Kind
from app.files.sheets.grid import Cell
from app.files.sheets.languages import FIRST, keys, languages, listed
from app.files.sheets.spelling import key_of, words_of
from app.files.sheets.units import UNITS

_NAMED_BY_UNIT: dict[Kind, str] = {
    "orders": "volume volume_per_hour distance_km",
    "trucks": "capacity unload_minutes",
    "plants": "volume_per_hour load_minutes",
    "pumps": "reach",
    "travel": "minutes km",
    "settings": "buffer_minutes speed_kmh",
}
"""The fields for which a unit alone is header enough, as "Yards" is."""
BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_REMARK = re.compile("|optional|required|h?hmm(ss)?|(12|24)hr?|ampm|local(time)?|yyyymmdd")
"""What may stand in brackets after a name, and is no unit."""
_CLOCK = re.compile("(12|24)(h|hr|hour)?")
_LABELS = {"id", "customer", "mix", "name"}


class Match(NamedTuple):
    column: Column
    loose: bool
    unit: str = ""
    """What the header says of its unit, known to us or not."""
    rank: tuple[int, int] = (0, 0)
    """Its name's place among the column's, and its language's: the lower, the surer."""
    rather: Match | None = None
    """What it means if no other column is surer of that: "Reference" may be the order's number."""
    language: str = FIRST
    clock: int | None = None
    """Of times: 12 or 24, if the header says which clock they keep."""
    place: str = ""
    """Of `travel_from`: the plant."""
    chosen: bool = False
    """The user has said that the column is this, so it is not doubted."""


def is_remark(text: str) -> bool:
    return bool(_REMARK.fullmatch(key_of(text)))


def match_header(kind: Kind, header: Cell) -> Match | None:
    return _match(kind, header) if isinstance(header, str) and len(header) < 100 else None


def with_remarks(match: Match, header: str) -> Match:
    """With the unit or the clock that a header gives in brackets."""
    for text in reversed(BRACKETED.findall(header)):
        if match.column.holds == "time" and (clock := _CLOCK.fullmatch(key_of(text))):
            match = match._replace(clock=int(clock[1]))
        elif not is_remark(text) and not _is_o_clock(match, text):
            match = match._replace(unit=text.strip())
    return match


def columns_of(matches: dict[int, Match], *fields: str) -> list[int]:
    return [at for at, match in matches.items() if match.column.field in fields]


def surest(matches: dict[int, Match]) -> dict[int, Match]:
    """Those that are read, of the columns whose headers are known."""
    chosen = _surest({at: match.rather or match for at, match in matches.items()})
    return _surest({at: chosen.get(at, match) for at, match in matches.items()})


def _surest(matches: dict[int, Match]) -> dict[int, Match]:
    def standing(match: Match) -> int:
        return 2 if match.chosen else int(not match.loose)

    best: dict[Column, int] = {}
    for match in matches.values():
        best[match.column] = max(standing(match), best.get(match.column, 0))
    kept = {at: match for at, match in matches.items() if standing(match) == best[match.column]}
    # A sheet often has a code and a name for one thing. Two different figures or times are refused.
    first: dict[Column, int] = {}
    for at in sorted(kept, key=lambda at: kept[at].rank):
        first.setdefault(kept[at].column, at)

    def is_read(at: int, match: Match) -> bool:
        # Of everyday columns one is read, even where two have the same header.
        if match.column.everyday and not match.chosen:
            return at == first[match.column]
        return match.column.field not in _LABELS or match.rank == kept[first[match.column]].rank

    return {at: match for at, match in kept.items() if is_read(at, match)}


def _is_o_clock(match: Match, text: str) -> bool:
    return match.column.holds == "time" and key_of(text) in keys("clock.after")


@lru_cache(maxsize=8192)
def _match(kind: Kind, header: str) -> Match | None:
    words = words_of(BRACKETED.sub("", header))
    for key in dict.fromkeys(("".join(words), _without_fillers(words))):
        if found := _by_name(kind).get(key) or _with_unit(kind, key):
            return with_remarks(found, header)
    return None


def _without_fillers(words: list[str]) -> str:
    """ "Heure de la livraison" is "Heure livraison". The first and last words always count."""
    inner = [word for word in words[1:-1] if word not in keys("words.filler")]
    return "".join([*words[:1], *inner, *words[1:][-1:]])


def _with_unit(kind: Kind, key: str) -> Match | None:
    """As in "Qty m3" or "Distance in miles"; or a unit alone, as in "Yards"."""
    for cut in range(len(key) - 1, 0, -1):
        if found := _by_name(kind).get(key[:cut]):
            for unit in (key[cut:], key[cut:].removeprefix("in")):
                if found.column.holds in UNITS and unit in UNITS[found.column.holds]:
                    return found._replace(unit=unit)
    for column in KINDS[kind]:
        is_named = column.field in _NAMED_BY_UNIT.get(kind, "").split()
        if is_named and column.holds in UNITS and key in UNITS[column.holds] and len(key) > 1:
            return Match(column, False, key)
    return None


@cache
def _by_name(kind: Kind) -> dict[str, Match]:
    found: dict[str, Match] = {}
    for column in KINDS[kind]:
        own: dict[str, Match] = {}
        for key, match in _names(kind, column):
            is_minutes = column.field in HOURS_LONG and key.endswith("minutes")
            own.setdefault(key, match._replace(unit="minutes" * is_minutes, rather=found.get(key)))
        found |= own
    return found


def _names(kind: Kind, column: Column) -> Iterator[tuple[str, Match]]:
    """The surest first."""
    for name in (column.field, *[column.path] * bool(column.within)):
        yield key_of(name), Match(column, False)
    for loose in (False, True):
        for place, language in enumerate(languages()):
            topics = (f"{table}{'.loose' * loose}.{column.field}" for table in (kind, "any"))
            names = (name for topic in topics for name in listed(language, topic))
            for rank, words in enumerate(map(words_of, names), start=1):
                match = Match(column, loose, rank=(rank, place), language=language)
                yield from (("".join(words), match), (_without_fillers(words), match))
