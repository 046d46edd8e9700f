"""Which URLs a webhook may have: those under one that the operator lists.

Only plain URLs are taken, so that the receiver's server finds the same place in one as we do.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple
from urllib.parse import unquote

_CHARACTER = r"(?:[\w.~!$&'()*+,;=:@/-]|%[0-9a-f]{2})"
_URL = re.compile(
    r"(?P<scheme>https?)://(?P<host>[\w.-]+|\[[0-9a-f:.]+\])(?::(?P<port>[0-9]{1,5}))?"
    rf"(?P<path>/{_CHARACTER}*)?(?:\?(?:{_CHARACTER}|[?\[\]])*)?",
    re.ASCII | re.IGNORECASE,
)
_DEFAULT_PORTS = {"http": 80, "https": 443}

OFF = (
    "Webhooks are off. To turn them on, the operator lists the URLs that they may lie under in "
    "POURPLAN_WEBHOOK_URLS, such as https://erp.example/hooks, for the API and the workers."
)


class Address(NamedTuple):
    origin: tuple[str, str, int]
    """Scheme, host and port."""
    segments: tuple[str, ...]
    """Of the path, decoded."""

    def is_under(self, other: Address) -> bool:
        begins_alike = self.segments[: len(other.segments)] == other.segments
        return self.origin == other.origin and begins_alike


def check_listed(url: str, listed: Sequence[str]) -> None:
    """Raises `ValueError` with the cause. It hides the list, which may name other tenants."""
    if not listed:
        raise ValueError(OFF)
    address = address_of(url)
    if not any(address.is_under(address_of(entry)) for entry in listed):
        raise ValueError(
            "This does not lie under a URL in POURPLAN_WEBHOOK_URLS, by scheme, host, port and "
            "path. Ask the operator to list it."
        )


def address_of(url: str) -> Address:
    """Raises `ValueError` with the cause."""
    if not (parts := _URL.fullmatch(url)):
        raise ValueError(
            "Write an http or https URL such as https://erp.example/hooks: in ASCII, with other "
            "signs percent-encoded, and with no user name, password or fragment."
        )
    scheme = parts["scheme"].lower()
    port = int(parts["port"] or _DEFAULT_PORTS[scheme])
    if not 0 < port < 2**16:
        raise ValueError("A port is from 1 to 65535.")
    written = (parts["path"] or "").removesuffix("/").split("/")[1:]
    return Address((scheme, parts["host"].lower(), port), tuple(map(_segment, written)))


def _segment(written: str) -> str:
    """Some servers decode twice, fold Unicode, or drop a `;parameter` or trailing spaces."""
    decoded = unquote(written)
    folded = unicodedata.normalize("NFKC", decoded)
    if re.search(r"[/\\%\ufffd]", folded) or not decoded.isprintable():
        raise ValueError(
            "The path may not hold an encoded /, \\, % or control character, or bytes that are "
            "not UTF-8."
        )
    if re.fullmatch(r" *\.[. ]*([;?#].*)?", folded):
        raise ValueError("The path may not have . or .. as a segment.")
    return decoded
