"""Reads a request from a file of any kind that Pourplan takes."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path, PurePath

from app.conversion.day import check_request
from app.files.budget import Budget
from app.files.cdplib import read_cdplib
from app.files.choices import NO_CHOICES, Choices
from app.files.decoding import decode
from app.files.draft import Document, Draft, Refusal
from app.files.fleet import on_its_day
from app.files.signatures import COMPOUND, ZIP
from app.parsing.documents import check_totals, items_of, read_json
from app.parsing.validation import validate
from app.schemas.errors import InvalidInput, printable
from app.schemas.limits import LOCAL_LIMITS, Limits
from app.schemas.request import PlanRequest

_MARKS_AND_SPACE = b"\xef\xbb\xbf\xff\xfe\0 \t\r\n"
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|meta)", re.IGNORECASE)
_PLANNED = ("firm", "will_call")
_FROM_THE_BASE = {
    "plants": "Give a sheet of plants, or a base request that has some.",
    "trucks": "Give a sheet of trucks, or a base request that has some.",
    "date": "Give a Date column, or a base request that has a date.",
}


def load_request(
    path: Path | str,
    base: Path | str | None = None,
    *,
    encoding: str | None = None,
    choices: Choices = NO_CHOICES,
    draft: Draft | None = None,
) -> PlanRequest:
    """From files on this machine. Fills `draft`, and raises `InvalidInput` or `OSError`."""
    path, draft = Path(path), draft or Draft()
    rest = read_base(Path(base).read_bytes(), Path(base).name, LOCAL_LIMITS, draft) if base else {}
    data = path.read_bytes()
    return import_request(data, path.name, rest, LOCAL_LIMITS, draft, encoding, None, choices)


def read_base(
    data: bytes, name: str, limits: Limits, draft: Draft, fleet: Document | None = None
) -> Document:
    """A base may be incomplete: it is judged only along with the file. It lies over the fleet."""
    base = Draft(warnings=draft.warnings)
    try:
        _read(data, name, fleet or {}, limits, base, None, _judge_cells, NO_CHOICES)
        _judge_cells(base)
    except InvalidInput as error:
        raise error.under("base") from None
    return base.document


def import_request(
    data: bytes,
    name: str,
    base: Document,
    limits: Limits,
    draft: Draft,
    encoding: str | None = None,
    fleet: Document | None = None,
    choices: Choices = NO_CHOICES,
) -> PlanRequest:
    """Fills `draft`. Raises `Refusal` for bad values, and `InvalidInput` for an unreadable file.

    `fleet` is the saved fleet that `base` was laid over, if any.
    """
    judge = partial(_judge, limits=limits, fleet=fleet)
    _read(data, name, base, limits, draft, encoding, judge, choices)
    return judge(draft)


def _judge(draft: Draft, limits: Limits, fleet: Document | None) -> PlanRequest:
    try:
        if fleet:
            draft.document = on_its_day(fleet, draft.document, draft.warn)
        check_totals(draft.document, limits)
        request = validate(PlanRequest, draft.document)
        check_request(request, limits, solving=False)
    except InvalidInput as error:
        draft.fail_all(error.errors)
    if draft.faults:
        _say_what_is_missing(draft)
        raise Refusal(draft)
    return request


def _judge_cells(draft: Draft) -> None:
    if draft.faults:
        raise Refusal(draft)


def _read(
    data: bytes,
    name: str,
    base: Document,
    limits: Limits,
    draft: Draft,
    encoding: str | None,
    judge: Callable[[Draft], object],
    choices: Choices,
) -> None:
    """A file's kind is told by what it holds before what it is called."""
    file, is_workbook = PurePath(printable(name, 200)), data.startswith((ZIP, COMPOUND))
    is_json = (
        data[:1000].lstrip(_MARKS_AND_SPACE).startswith(b"{") or file.suffix.lower() == ".json"
    )
    if is_json and not is_workbook:
        document = read_json(data, limits)
        if not isinstance(document, dict):
            raise InvalidInput([("", "This should be an object.")])
        draft.merge(base, document | _chosen_date(choices))
        return
    with Budget(limits.import_seconds):
        text = None if is_workbook else decode(data, encoding, draft.warn)
    if text and (file.suffix.lower() == ".rmc" or re.match(r"\s*MaxTimeLag", text)):
        draft.merge(base, read_cdplib(text, file.stem, limits) | _chosen_date(choices))
        return
    if text and _MARKUP.match(text):
        cause = "This is a web page or XML, whatever its name. Open it, and save it as XLSX or CSV."
        raise InvalidInput([("", cause)])

    # Importing openpyxl takes longer than reading most requests.
    from app.files.sheets.reading import read_sheets

    read_sheets(data if text is None else text, file.name, base, limits, draft, judge, choices)


def _chosen_date(choices: Choices) -> Document:
    """For a file that is a request already."""
    for field in ("columns", "sheet"):
        if getattr(choices, field):
            raise InvalidInput([(field, "This is for a spreadsheet, and the file is none.")])
    return {"date": choices.date.isoformat()} if choices.date else {}


def _say_what_is_missing(draft: Draft) -> None:
    """The date and the orders' starts are otherwise missed only once all else is right."""
    orders = draft.document.get("orders")
    for position, order in enumerate(orders if isinstance(orders, list) else []):
        needs_start = isinstance(order, dict) and order.get("status", "firm") in _PLANNED
        if needs_start and not (order.get("start") or order.get("after")):
            draft.fail(f"orders[{position}].start", "This field is required.")
    starts = (str(order.get("start")) for order in items_of(draft.document, "orders"))
    if not draft.document.get("date") and any(re.fullmatch("[0-9:]+", start) for start in starts):
        draft.fail("date", "A date is needed.")
    for field, advice in _FROM_THE_BASE.items():
        if (
            (draft.places or draft.finders)
            and field in draft.faults
            and not draft.document.get(field)
        ):
            draft.faults[field] += f" {advice}"
