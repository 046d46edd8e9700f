"""Text without what makes no difference to its meaning: case, accents and punctuation."""

from __future__ import annotations

import re
import unicodedata

_ACCENT = re.compile("[\u0300-\u036f]")
_WORD = re.compile(r"[^\W_]+")


def plain(text: str) -> str:
    """In lower case, with no accents, and with single spaces."""
    if not text.isascii():
        text = _ACCENT.sub("", unicodedata.normalize("NFKD", text)).replace("\u2019", "'")
    return " ".join(text.casefold().split())


def words_of(text: str) -> list[str]:
    return _WORD.findall(plain(text.replace("#", "no").replace("°", "o")))


def key_of(text: str) -> str:
    """The same for any case, spacing, punctuation and accents: "Qty. (m³)" is "qtym3"."""
    return "".join(words_of(text))
