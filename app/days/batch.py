"""The events of one call, read from its body, and those of them that a day does not have yet."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from app.parsing.documents import fingerprint_of, read_json, write_json
from app.parsing.validation import validate
from app.schemas.errors import MOST_ERRORS, FieldError, InvalidInput, printable, refuse, suggestion
from app.schemas.events import EVENT_TYPES, Event, EventBatch
from app.schemas.limits import Limits, too_long


class Sent(NamedTuple):
    path: str
    event: Event
    json: str
    fingerprint: str


class IdInUse(Exception):
    """An event has the id of another."""


def read_batch(body: bytes, limits: Limits) -> list[Sent]:
    """Raises `InvalidInput`."""
    return batch_of(read_json(body, limits), limits)


def batch_of(document: Any, limits: Limits) -> list[Sent]:
    """Each event is read as its own type, so that an error names its field and nothing else."""
    events = document.get("events") if isinstance(document, dict) else None
    is_list = isinstance(events, list) and bool(events)
    validate(EventBatch, document | {"events": [{"type": "tick"}]} if is_list else document)
    assert isinstance(events, list)
    if len(events) > limits.call_events:
        raise InvalidInput([("events", too_long(len(events), limits.call_events))])
    batch, errors = [], list[FieldError]()
    for position, stated in enumerate(events):
        path = f"events[{position}]"
        try:
            event = validate(_model_of(stated), stated)
        except InvalidInput as error:
            errors += error.under(path).errors
            if len(errors) >= MOST_ERRORS:
                break
        else:
            sent = event.as_sent()
            text = write_json(sent)
            batch.append(Sent(path, event, text, fingerprint_of(sent)))
    refuse(errors)
    return batch


def _model_of(stated: object) -> type[Event]:
    if not isinstance(stated, dict):
        raise InvalidInput([("", "This should be an object.")])
    name = stated.get("type")
    if isinstance(name, str) and name in EVENT_TYPES:
        return EVENT_TYPES[name]
    hint = suggestion(name, EVENT_TYPES) if isinstance(name, str) else ""
    raise InvalidInput([("type", f"This should be one of {', '.join(EVENT_TYPES)}.{hint}")])


def sender_ids(batch: list[Sent]) -> list[str]:
    return [sent.event.id for sent in batch if sent.event.id is not None]


def without_repeats(batch: list[Sent], stored: Mapping[str, str]) -> list[Sent]:
    """`stored` are the fingerprints of the day's events, by their ids. Raises `IdInUse`."""
    known, new = dict(stored), []
    for sent in batch:
        id = sent.event.id
        if id is None or id not in known:
            new.append(sent)
        if id is not None and known.setdefault(id, sent.fingerprint) != sent.fingerprint:
            raise IdInUse(f"{sent.path}.id: The id {printable(id)} is that of another event.")
    return new
