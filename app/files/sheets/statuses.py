"""What an office writes for an order's status."""

from __future__ import annotations

from difflib import get_close_matches

from app.files.sheets.grid import Cell, as_text, key_of

_SPELLINGS = {
    "firm": "firm confirmed normal active booked scheduled planned released open ok "
    "bevestigd confirme confirmee ferme bestatigt fest confirmado",
    "will_call": "willcall wc oncall calloff tentative unconfirmed tobeconfirmed tbc "
    "afroep opafroep surappel aconfirmer abruf aufabruf",
    "hold": "hold onhold held credithold weatherhold postponed suspended "
    "inwacht uitgesteld enattente zuruckgestellt enespera",
    "cancelled": "cancelled canceled cancel cxl cxld void voided "
    "geannuleerd annule annulee storniert cancelado anulado",
}
_STATUSES = {name: status for status, names in _SPELLINGS.items() for name in names.split()}
_NOT_FIRM = [name for name, status in _STATUSES.items() if status != "firm"]


def status_of(cell: Cell) -> str | None:
    """A question mark says that whoever wrote it was not sure."""
    text = as_text(cell)
    return None if "?" in text else _STATUSES.get(key_of(text))


def may_not_be_firm(cell: Cell) -> bool:
    """Also where it is mistyped, or says more: "cancled", "Hold (rain)"."""
    key = key_of(as_text(cell)[:100])
    if status_of(cell) == "firm":
        return False
    is_close = bool(get_close_matches(key, _NOT_FIRM, 1, 0.8))
    return is_close or any(word in key for word in ("willcall", "hold", "cancel"))
