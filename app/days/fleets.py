"""A saved fleet: what a request has on every day."""

from __future__ import annotations

import json

from app.files.draft import Document, Draft


def on_fleet(fleet_json: str, problem: Document) -> Document:
    """The problem laid over the fleet, as a file is over its base. It is not yet validated."""
    draft = Draft()
    draft.merge(json.loads(fleet_json), problem)
    return draft.document
