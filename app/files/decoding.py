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

_PUNCTUATION = "\u2018\u2019\u201c\u201d\u201e\u2013\u2014…«»\xa0€°×·"
_SIGNS = re.compile(r"\b(m|yd|yds|ft)[²³]|^[0-9]*[¼½¾±§•Ø£][0-9]*$|[®™©]$", re.IGNORECASE)
_WORD = re.compile(rb"[A-Za-z0-9\x80-\xff]+")
_BINARY = re.compile('\0[^\0\\s,;|"]|[\ud800-\udfff]')
"""A NUL that does not just pad a cell, or half of a surrogate pair."""
_NOT_TEXT = "This is not a CSV, XLSX, JSON or CDPLib file, nor an XLS or ODS workbook."
_SAVE_AS = 'save the file as "CSV UTF-8"'


def decode(data: bytes, encoding: str | None, warn: Callable[[str], None]) -> str:
    """A file does not name its code page, so a guess at one is always said, with a sample."""
    if encoding:
        _check_encoding(encoding)
    marked = json.detect_encoding(data)
    chosen = marked if marked != "utf-8" else encoding or marked
    try:
        text = data.decode(chosen)
    except ValueError:
        if encoding or marked != "utf-8":
            raise InvalidInput([("", f"The file is not valid {chosen} text.")]) from None
        text = _guess(data, warn)
    if _BINARY.search(text):
        raise InvalidInput([("", _NOT_TEXT)])
    # Joined files keep their marks, fixed-width exports pad with NUL, and DOS ends with Ctrl-Z.
    return text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a")


def _check_encoding(name: str) -> None:
    try:
        "id".encode(name)
    except (LookupError, ValueError):
        raise InvalidInput([("encoding", f"There is no encoding {printable(name)}.")]) from None


def _guess(data: bytes, warn: Callable[[str], None]) -> str:
    if _BINARY.search(data.decode("latin-1")):
        raise InvalidInput([("", _NOT_TEXT)])
    found = (match[0] for match in _WORD.finditer(data))
    words = list(dict.fromkeys(islice((word for word in found if not word.isascii()), 2000)))
    strays = [word for word in words if _as_utf8(word) is None]
    # A row that was typed into a UTF-8 file by an older program leaves the others as they were.
    mixed = 2 * len(strays) <= len(words)
    words = strays if mixed and strays else words
    page = _likeliest_page(words)
    if page is None:
        line = data.count(b"\n", 0, data.find(words[0])) + 1
        cause = f"Row {line} has text that is not UTF-8, and its code page cannot be told."
        raise InvalidInput([("encoding", f"{cause} Name it, or {_SAVE_AS}.")])
    sample = printable(", ".join(word.decode(page) for word in words[:3]))
    warn(
        f"{'Part of the' if mixed else 'The'} file is not UTF-8, and was read as {page}: {sample}. "
        f"If that is misspelt, name the encoding or {_SAVE_AS}."
    )
    if mixed:
        data = _WORD.sub(lambda word: _in_utf8(word[0], page), data)
    return data.decode("utf-8" if mixed else page, errors="replace")


def _as_utf8(word: bytes) -> str | None:
    with suppress(UnicodeDecodeError):
        return word.decode()
    return None


def _in_utf8(word: bytes, page: str) -> bytes:
    return (_as_utf8(word) or word.decode(page, errors="replace")).encode()


def _likeliest_page(words: list[bytes]) -> str | None:
    """The code page that makes the fewest words odd, provided that most are then not."""
    oddness = {}
    for page, alphabets in _ALPHABETS.items():
        with suppress(UnicodeDecodeError):
            oddness[page] = sum(_is_odd(word.decode(page), alphabets) for word in words)
    page = min(oddness, key=oddness.__getitem__)
    # The Mac's and DOS's pages are rare, and have a Western letter for many a byte of any text.
    allowed = len(words) / (4 if page in ("mac_roman", "cp850") else 2)
    return page if oddness[page] <= allowed else None


def _is_odd(word: str, alphabets: list[str]) -> bool:
    """Whether no language of the code page would spell a word so."""
    parts = re.split(f"[{_PUNCTUATION}0-9]", _SIGNS.sub("", word))
    return any(not part.isascii() and not _is_spelt(part, alphabets) for part in parts)


def _is_spelt(word: str, alphabets: list[str]) -> bool:
    special = [letter for letter in word.lower() if not letter.isascii()]
    if not any(set(special) <= set(alphabet) for alphabet in alphabets):
        return False
    if re.search("LlLu", "".join(map(unicodedata.category, word[2:]))):
        return False
    if alphabets[0] in (_CYRILLIC, _GREEK):
        return len(special) == len(word)
    return len(word) < 5 or len(special) < len(word)
