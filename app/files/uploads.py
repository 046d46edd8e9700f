"""An uploaded file, read into the answer that its sender gets."""

from __future__ import annotations

from typing import NamedTuple

from app.files.draft import Draft, Refusal
from app.files.load import ZIP, import_request, read_base
from app.schemas.errors import InvalidInput
from app.schemas.imports import CellError, Imported, ImportRefused
from app.schemas.limits import Limits


class Upload(NamedTuple):
    data: bytes
    name: str

    @property
    def weight(self) -> int:
        """Roughly the bytes of JSON that take as long to read: cells are slow, and zipped."""
        return len(self.data) * (20 if self.data.startswith(ZIP) else 4)


def import_upload(
    file: Upload, base: Upload | None, limits: Limits, encoding: str | None = None
) -> Imported | ImportRefused:
    draft = Draft()
    try:
        rest = read_base(*base, limits, draft) if base else {}
        request = import_request(*file, rest, limits, draft, encoding)
    except InvalidInput as refusal:
        errors = []
        for path, message in refusal.errors:
            place = draft.place_of(path)
            errors.append(CellError(path=path, message=message, **place._asdict() if place else {}))
        problem = draft.document if isinstance(refusal, Refusal) else None
        return ImportRefused(errors=errors, problem=problem, warnings=draft.warnings)
    return Imported(problem=request.as_sent(), warnings=draft.warnings)
