"""From the bytes of a JSON document to a checked value, or to errors that name their fields."""

from __future__ import annotations

import hashlib
import json
import math
import re
from collections import Counter
from collections.abc import Iterable
from typing import Any, NamedTuple

from app.parsing.json_size import check_size
from app.parsing.validation import Model, validate
from app.schemas.errors import MOST_ERRORS, FieldError, InvalidInput, Steps, path_of, refuse
from app.schemas.limits import MOST_FIELDS, MOST_NAMES, Limits, too_long

DEEPEST = 16
LONGEST_INTEGER = 29
"""In characters."""
_TOO_DEEP = f"Lists and objects are nested more than {DEEPEST} deep."
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def parse(model: type[Model], data: bytes, limits: Limits | None = None) -> Model:
    return validate(model, read_json(data, limits), consume=True)


def fingerprint_of(document: object) -> str:
    """Equal for equal documents, whatever their spacing and their order of fields."""
    return hashlib.sha256(json.dumps(document, sort_keys=True).encode()).hexdigest()


def write_json(document: object) -> str:
    """As documents are stored: with no spaces, and with text as it is."""
    return json.dumps(document, ensure_ascii=False, separators=(",", ":"))


def read_json(data: bytes, limits: Limits | None = None) -> Any:
    """UTF-8, -16 or -32, with or without a byte-order mark. What it returns can be stored."""
    if not data.strip():
        raise InvalidInput([("", "This is empty, where JSON is expected.")])
    text = _decode(data)
    if limits:
        check_size(text, limits)
    try:
        document = json.loads(text, object_pairs_hook=_keep_repeats, parse_int=_integer)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InvalidInput([("", f"This is not valid JSON: {error.msg} ({where}).")]) from None
    except RecursionError:
        raise InvalidInput([("", _TOO_DEEP)]) from None
    errors: list[FieldError] = []
    _inspect(document, (), limits.lengths() if limits else {}, errors)
    refuse(errors)
    if limits and isinstance(document, dict):
        check_totals(document, limits)
        if isinstance(inner := document.get("problem"), dict):
            check_totals(inner, limits, "problem.")
    return document


def check_totals(day: dict[str, Any], limits: Limits, prefix: str = "") -> None:
    """Lists that are each short enough may be too long together. `day` need not be valid."""
    for field, most in limits.totals().items():
        total = 0
        for name in ("plants", "trucks", "pumps", "orders"):
            lists = (item.get(field) for item in items_of(day, name))
            total += sum(len(each) for each in lists if isinstance(each, list | dict))
            if total > most:
                message = f"These have {total:,} entries under {field}, and the limit is {most:,}."
                raise InvalidInput([(prefix + name, message)])


def items_of(document: dict[str, Any], name: str) -> list[dict[str, Any]]:
    """In a document that is not checked yet, anything may stand where a list of objects should."""
    items = document.get(name)
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def _decode(data: bytes) -> str:
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        cause = f"Byte {error.start + 1} is not valid {error.encoding.upper()}."
        raise InvalidInput([("", f"{cause} Save the JSON as UTF-8.")]) from None


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) <= LONGEST_INTEGER else _Rounded(digits)


class _Rounded(float):
    """Stands for a whole number that is too long to be read exactly."""


class _Repeated:
    """Stands for the values of a field that an object has more than once."""


class _TooWide(NamedTuple):
    """Stands for an object with too many fields, which is not built."""

    fields: int


def _keep_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any] | _TooWide:
    if len(pairs) > MOST_FIELDS:
        return _TooWide(len(pairs))
    fields = dict(pairs)
    if len(fields) < len(pairs):
        counts = Counter(name for name, _ in pairs)
        fields.update({name: _Repeated for name, count in counts.items() if count > 1})
    return fields


def _inspect(value: Any, steps: Steps, lengths: dict[str, int], errors: list[FieldError]) -> None:
    if fault := _fault(value, steps, lengths):
        errors.append(FieldError(path_of(steps), fault))
    elif isinstance(value, dict | list):
        members = value.items() if isinstance(value, dict) else enumerate(value)
        for step, inner in members:
            if len(errors) >= MOST_ERRORS:
                return
            if type(inner) is dict and len(steps) < DEEPEST - 1:
                plain = _are_plain(inner) and _are_plain(inner.values())
            else:
                plain = _are_plain((inner,))
            if not (plain and (isinstance(step, int) or step.isprintable())):
                _inspect(inner, (*steps, step), lengths, errors)


def _are_plain(values: Iterable[object]) -> bool:
    """A quick test that nearly all values pass, and none with a fault."""
    for value in values:
        if type(value) is str:
            if not value.isprintable():
                return False
        elif type(value) is float:
            if not math.isfinite(value):
                return False
        elif not (type(value) is int or value is None or type(value) is bool):
            return False
    return True


def _fault(value: Any, steps: Steps, lengths: dict[str, int]) -> str | None:
    name = steps[-1] if steps and isinstance(steps[-1], str) else ""
    if _UNSTORABLE.search(name) or (isinstance(value, str) and _UNSTORABLE.search(value)):
        return "Text may not hold a NUL character or half of a surrogate pair."
    if isinstance(value, float) and not math.isfinite(value):
        return "This should be a finite number."
    if "metadata" in steps:
        name = ""  # Its names are the caller's, and have no limits of their own.
        if isinstance(value, _Rounded):
            return f"A whole number is kept up to {LONGEST_INTEGER} characters. Send this as text."
    if isinstance(value, list) and lengths and len(value) > lengths.get(name, MOST_NAMES):
        return too_long(len(value), lengths.get(name, MOST_NAMES))
    if isinstance(value, _TooWide):
        return f"There are {value.fields:,} fields, and no object has more than {MOST_FIELDS}."
    if value is _Repeated:
        return "This field is given more than once."
    return _TOO_DEEP if len(steps) > DEEPEST else None
