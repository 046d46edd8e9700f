"""What an office writes for yes and no, an order's status, and the state of a truck."""

from __future__ import annotations

from difflib import get_close_matches
from functools import cache

from app.files.sheets.grid import Cell, as_text, key_in
from app.files.sheets.languages import keys, meanings, phrase
from app.files.sheets.spelling import key_of, plain

BEGUN = "begun"
"""No status of a request: the order is being delivered, or has been."""
NOT_FIRM = ("status.will_call", "status.hold", "status.cancelled")
_TICKS = set("\u2713\u2714\u2611\u221a")


def as_flag(cell: Cell) -> bool | None:
    """None if it is neither yes nor no."""
    text = as_text(cell)[:100]
    if (key := key_of(text)) in ("1", "x") or key in keys("words.yes") or text in _TICKS:
        return True
    return False if key == "0" or key in keys("words.no") else None


def status_of(cell: Cell) -> str | None:
    """A question mark says that whoever wrote it was not sure."""
    return None if "?" in as_text(cell) else meanings("status").get(key_in(cell))


def may_not_be_firm(cell: Cell) -> bool:
    """Also where it is mistyped, says more, or is a letter: "cancled", "Hold (rain)", "C"."""
    text = as_text(cell)[:100]
    if status_of(cell) == "firm":
        return False
    key = key_of(text)
    is_close = len(key) < 3 or bool(get_close_matches(key, _not_firm(), 1, 0.8))
    is_within = any(word in key for word in ("willcall", "hold", "cancel"))
    return is_close or is_within or bool(phrase(*NOT_FIRM).search(plain(text)))


def is_in_service(cell: Cell) -> bool | None:
    """None if it says neither."""
    if state := meanings("service").get(key_in(cell)):
        return state == "in"
    return False if phrase("words.in_shop").search(plain(as_text(cell)[:200])) else None


@cache
def _not_firm() -> list[str]:
    return sorted(key for topic in NOT_FIRM for key in keys(topic))
