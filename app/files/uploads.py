"""An uploaded file, read into the answer that its sender gets."""

from __future__ import annotations

import json
from typing import NamedTuple

from app.files.choices import NO_CHOICES, Choices
from app.files.draft import Draft, Refusal
from app.files.load import import_request, read_base
from app.schemas.errors import InvalidInput
from app.schemas.imports import CellError, Imported, ImportRefused
from app.schemas.limits import Limits

MOST_SENT_BACK = 2_000_000
"""Bytes of upload. Nobody mends a larger one in a form, and it would take seconds to send back."""


class Upload(NamedTuple):
    data: bytes
    name: str


def import_upload(
    file: Upload,
    base: Upload | None,
    limits: Limits,
    encoding: str | None = None,
    fleet_json: str | None = None,
    choices: Choices = NO_CHOICES,
) -> Imported | ImportRefused:
    """The file lies over the base, and the base over the fleet."""
    draft, fleet = Draft(), json.loads(fleet_json or "{}")
    try:
        rest = read_base(*base, limits, draft, fleet) if base else fleet
        request = import_request(*file, rest, limits, draft, encoding, fleet, choices)
    except InvalidInput as refusal:
        size = sum(len(upload.data) for upload in (file, base) if upload) + len(fleet_json or "")
        return refused(refusal, draft, size <= MOST_SENT_BACK)
    return Imported(problem=request.as_sent(), warnings=draft.warnings, reading=draft.reading)


def refused(refusal: InvalidInput, draft: Draft, with_problem: bool) -> ImportRefused:
    errors, read = [], refusal.draft if isinstance(refusal, Refusal) else draft
    for path, message in refusal.errors:
        place = read.place_of(path)
        errors.append(CellError(path=path, message=message, **place._asdict() if place else {}))
    can_be_mended = with_problem and isinstance(refusal, Refusal) and read.is_whole
    return ImportRefused(
        errors=errors,
        problem=read.document if can_be_mended else None,
        warnings=draft.warnings,
        reading=read.reading,
    )
