"""Reads a request from a file of any kind that Pourplan takes."""

from __future__ import annotations

from pathlib import Path

from app.files.cdplib import read_cdplib
from app.schemas.limits import Limits
from app.schemas.reading import read_json, validate
from app.schemas.request import PlanRequest


def load_request(
    path: Path | str, base: Path | str | None = None, warn: object = None
) -> PlanRequest:
    path = Path(path)
    if path.suffix.lower() == ".rmc":
        document = read_cdplib(path.read_text(), path.stem, Limits())
    else:
        document = read_json(path.read_bytes())
    if base:
        document = read_json(Path(base).read_bytes()) | document
    return validate(PlanRequest, document)
