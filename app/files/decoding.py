"""From a text file's bytes to its text, in whichever encoding it was saved."""

from __future__ import annotations

import json
import re
import unicodedata
from collections.abc import Callable
from contextlib import suppress
from itertools import islice

from app.schemas.errors import InvalidInput, printable

_WESTERN = ["àâæçéèêëîïôœùûü", "äöüßé", "áéíñóúüºª", "áâãàçéêíóôõúºª", "àèéìòùíóúïç", "åäöæøé"]
_CYRILLIC = "".join(map(chr, range(0x430, 0x450))) + "ёіїєґ"
_GREEK = "".join(map(chr, range(0x3AC, 0x3CF)))
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": ["ąćęłńóśźż", "áčďéěíňóřšťúůýžäĺľôŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž"],
    "cp1254": ["çğıöşüâîû\u0307"],
    "cp1251": [_CYRILLIC],
    "cp1253": [_GREEK],
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
"""Code pages, the likeliest first, each with the letters of the languages that it is used for."""

_PUNCTUATION = "\u2018\u2019\u201c\u201d\u201e\u2013\u2014…«»\xa0€£°×·"
_CUBIC = re.compile(r"\b(m|yd|yds|ft)[²³]", re.IGNORECASE)


def decode(data: bytes, encoding: str | None, warn: Callable[[str], None]) -> str:
    """A file does not name its code page, so a guess at one is always said, with a sample."""
    marked = json.detect_encoding(data)
    chosen = marked if marked != "utf-8" else encoding or marked
    try:
        text = data.decode(chosen)
    except LookupError:
        raise InvalidInput([("encoding", f"There is no encoding {printable(chosen)}.")]) from None
    except ValueError:
        if encoding or marked != "utf-8":
            raise InvalidInput([("", f"The file is not valid {chosen} text.")]) from None
        text = _guess(data, warn)
    if re.search("[\x00\ud800-\udfff]", text):
        raise InvalidInput([("", "This is not a CSV, XLSX, JSON or CDPLib file.")])
    # Joined files keep their marks, and DOS programs end a file with Ctrl-Z.
    return text.replace("\ufeff", "").rstrip("\x1a")


def _guess(data: bytes, warn: Callable[[str], None]) -> str:
    found = (match[0] for match in re.finditer(rb"[A-Za-z0-9\x80-\xff]+", data))
    words = list(dict.fromkeys(islice((word for word in found if not word.isascii()), 2000)))
    readings = {}
    for page in _ALPHABETS:
        with suppress(UnicodeDecodeError):
            readings[page] = data.decode(page)
    oddness = {
        page: sum(_is_odd(word.decode(page), _ALPHABETS[page]) for word in words)
        for page in readings
    }
    page = min(oddness, key=oddness.__getitem__)
    if oddness[page] > len(words) / 2 and b"\0" not in data:
        line = data.count(b"\n", 0, data.find(words[0])) + 1
        cause = f"Row {line} has text that is not UTF-8, and its code page cannot be told."
        raise InvalidInput([("encoding", f'{cause} Name it, or save the file as "CSV UTF-8".')])
    sample = printable(", ".join(word.decode(page) for word in words[:3]))
    warn(
        f"The file is not UTF-8, and was read as {page}: {sample}. "
        'If that is misspelt, name the encoding or save the file as "CSV UTF-8".'
    )
    return readings[page]


def _is_odd(word: str, alphabets: list[str]) -> bool:
    """Whether no language of the code page would spell a word so."""
    parts = re.split(f"[{_PUNCTUATION}0-9]", _CUBIC.sub("", word))
    return any(not part.isascii() and not _is_spelt(part, alphabets) for part in parts)


def _is_spelt(word: str, alphabets: list[str]) -> bool:
    special = [letter for letter in word.lower() if not letter.isascii()]
    if not any(set(special) <= set(alphabet) for alphabet in alphabets):
        return False
    if re.search("LlLu", "".join(map(unicodedata.category, word[2:]))):
        return False
    if alphabets[0] in (_CYRILLIC, _GREEK):
        return len(special) == len(word)
    return len(word) < 3 or len(special) < len(word)
