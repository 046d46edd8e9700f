"""The address of the map's tiles, which goes into a header and so has a strict form."""

from __future__ import annotations

import re

LONGEST_URL = 2000

# A host as a Content-Security-Policy can name it, which leaves out IPv6 addresses.
_URL = re.compile(
    r"(?P<origin>https?://[a-z0-9-]+(?:\.[a-z0-9-]+)*(?::(?P<port>[0-9]{1,5}))?)"
    r"/(?:[\w.~!$&'()*+,;=:@/?%-]|\{(?:[zxyr]|-y)\})*",
    re.ASCII | re.IGNORECASE,
)


def tiles_origin(url: str) -> str:
    """Raises `ValueError` with the cause. It never quotes the address, which may hold a key."""
    if len(url) > LONGEST_URL:
        raise ValueError(f"It may have at most {LONGEST_URL:,} characters")
    if "{s}" in url:
        raise ValueError("Name one host: write a, or another of the source's servers, for {s}")
    parts = _URL.fullmatch(url)
    blanks = sorted(set(re.findall(r"\{([^}]*)\}", url)) - {"r"})
    if not parts or blanks not in (["x", "y", "z"], ["-y", "x", "z"]):
        raise ValueError(
            "Write an http or https address such as https://tiles.example/{z}/{x}/{y}.png: in "
            "ASCII, with a host's name or IPv4 address, no user name or password, and nothing in "
            "braces but z, x, y or -y, and r"
        )
    if not 0 < int(parts["port"] or 1) < 2**16:
        raise ValueError("A port is from 1 to 65535")
    return parts["origin"].lower()
