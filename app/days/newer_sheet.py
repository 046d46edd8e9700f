"""Reads a newer sheet over a live day as it stands."""

from __future__ import annotations

import json
from dataclasses import replace

from app.days import effects as fx
from app.days.differences import Comparison
from app.days.standing import Standing
from app.files.choices import Choices
from app.files.draft import Document, Draft
from app.files.load import import_request
from app.files.uploads import Upload, refused
from app.live.draft import LISTS
from app.schemas.errors import InvalidInput
from app.schemas.imports import ImportRefused, SheetChanges
from app.schemas.limits import Limits
from app.schemas.request import PlanRequest
from app.storage.day_records import DayState

_SETTINGS = ("date", "timezone", "volume_unit")
_READ_BY = (*_SETTINGS, *LISTS, "travel", "travel_source", "work_rules", "speed_kmh")
"""What a sheet is read in the light of. The day's trips would hold on to orders that it lacks."""


def compare_sheet(
    state: DayState, file: Upload, encoding: str | None, choices: Choices, limits: Limits
) -> SheetChanges | ImportRefused:
    request = PlanRequest.model_validate_json(state.request)
    log = fx.counting(fx.read_log(state.log))
    standing = Standing(request, log, state.now)
    base, draft = _as_a_base(standing, state.now), Draft()
    try:
        if choices.date and str(choices.date) != base["date"]:
            raise InvalidInput([("date", f"The day's date is {base['date']}.")])
        choices = replace(choices, is_under_way=True)
        newer = import_request(*file, base, limits, draft, encoding, None, choices)
        _check_fit(newer, base, draft)
    except InvalidInput as refusal:
        return refused(refusal, draft, with_problem=False)
    comparison = Comparison(request, log, standing, draft)
    differences = sorted(comparison.of(newer), key=lambda each: each.doubt is not None)
    return SheetChanges(
        version=state.version,
        differences=differences,
        events=[event for each in differences if not each.doubt for event in each.events],
        unchanged=comparison.unchanged,
        warnings=draft.warnings,
        reading=draft.reading,
    )


def _as_a_base(standing: Standing, now: int | None) -> Document:
    day = standing.draft.document()
    kept = {name: day[name] for name in _READ_BY if day.get(name)}
    base: Document = json.loads(json.dumps(kept, default=str))
    # A sheet's orders replace the day's, and a pump may be heading for one that it lacks.
    for pump in base.get("pumps", ()):
        pump.pop("heading", None)
    return base if now is None else base | {"now": standing.clock.iso(now)}


def _check_fit(newer: PlanRequest, base: Document, draft: Draft) -> None:
    if draft.reading is None:
        raise InvalidInput(
            [("file", "This is no spreadsheet. Send a request's changes as events.")]
        )
    usual = PlanRequest.model_fields
    for name in _SETTINGS:
        own, days = str(getattr(newer, name)), str(base.get(name, usual[name].default))
        if own != days:
            raise InvalidInput([(name, f"The file is for {own}, and the day for {days}.")])
    if "id" not in draft.stated.get("orders", {"id"}):
        cause = "No column holds an order number, by which the orders could be told from the day's."
        raise InvalidInput([("columns", cause)])
    if any(table.kind == "settings" for table in draft.reading.tables):
        draft.warn("The file's settings are not compared with the day's.")
    if "traffic" in draft.stated:
        draft.warn("The file's traffic is not compared with the day's. A change event sets it.")
