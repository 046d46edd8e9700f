"""From the bytes of a JSON document to a checked value, or to errors that name their fields."""

from __future__ import annotations

import json
import math
import re
from collections import Counter
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from app.schemas.errors import (
    MOST_ERRORS,
    FieldError,
    InvalidInput,
    path_of,
    refuse,
    suggestion,
)
from app.schemas.limits import Limits, too_long

Model = TypeVar("Model", bound=BaseModel)
Steps = tuple[str | int, ...]

DEEPEST = 16
_TOO_DEEP = f"Lists and objects are nested more than {DEEPEST} deep."
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")
_MESSAGES = {
    "missing": "This field is required.",
    "model_type": "This should be an object.",
    "dict_type": "This should be an object.",
    "list_type": "This should be a list.",
    "float_type": "This should be a number.",
    "int_type": "This should be a whole number.",
    "string_type": "This should be text.",
    "bool_type": "This should be true or false.",
    "too_short": "At least one is needed.",
    "string_too_short": "This should not be empty.",
}


def parse(model: type[Model], data: bytes, limits: Limits | None = None) -> Model:
    return validate(model, read_json(data, limits))


def read_json(data: bytes, limits: Limits | None = None) -> Any:
    """UTF-8, -16 or -32, with or without a byte-order mark. What it returns can be stored."""
    if not data.strip():
        raise InvalidInput([("", "This is empty, where JSON is expected.")])
    try:
        document = json.loads(_decode(data), object_pairs_hook=_keep_repeats, parse_int=_integer)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InvalidInput([("", f"This is not valid JSON: {error.msg} ({where}).")]) from None
    except RecursionError:
        raise InvalidInput([("", _TOO_DEEP)]) from None
    errors: list[FieldError] = []
    _inspect(document, (), limits.lengths() if limits else {}, errors)
    refuse(errors)
    return document


def validate(model: type[Model], document: object) -> Model:
    try:
        return model.model_validate(document)
    except ValidationError as error:
        found = error.errors(include_url=False, include_input=False)
        raise InvalidInput(
            (path_of(details["loc"]), _message(model, details) if index <= MOST_ERRORS else "")
            for index, details in enumerate(found)
        ) from None


def _decode(data: bytes) -> str:
    encoding = json.detect_encoding(data)
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        cause = f"Byte {error.start + 1} is not valid {error.encoding.upper()}."
        raise InvalidInput([("", f"{cause} Save the JSON as UTF-8.")]) from None


def _integer(digits: str) -> int | float:
    return int(digits) if len(digits) < 30 else float(digits)


class _Repeated:
    """Stands for the values of a field that an object has more than once."""


def _keep_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        counts = Counter(name for name, _ in pairs)
        fields.update({name: _Repeated for name, count in counts.items() if count > 1})
    return fields


def _inspect(value: Any, steps: Steps, lengths: dict[str, int], errors: list[FieldError]) -> None:
    if len(errors) >= MOST_ERRORS:
        return
    if fault := _fault(value, steps, lengths):
        errors.append(FieldError(path_of(steps), fault))
    elif isinstance(value, dict):
        for name, inner in value.items():
            # Nearly every field is a plain name with a whole number or plain text.
            kind = type(inner)
            if not (name.isprintable() and (kind is int or (kind is str and inner.isprintable()))):
                _inspect(inner, (*steps, name), lengths, errors)
    elif isinstance(value, list):
        for position, inner in enumerate(value):
            _inspect(inner, (*steps, position), lengths, errors)


def _fault(value: Any, steps: Steps, lengths: dict[str, int]) -> str | None:
    name = steps[-1] if steps and isinstance(steps[-1], str) else ""
    if _UNSTORABLE.search(name) or (isinstance(value, str) and _UNSTORABLE.search(value)):
        return "Text may not hold a NUL character or half of a surrogate pair."
    if isinstance(value, float) and not math.isfinite(value):
        return "This should be a finite number."
    if isinstance(value, list) and name in lengths and len(value) > lengths[name]:
        return too_long(len(value), lengths[name])
    if value is _Repeated:
        return "This field is given more than once."
    return _TOO_DEEP if len(steps) > DEEPEST else None


def _message(model: type[BaseModel], details: ErrorDetails) -> str:
    if details["type"] == "extra_forbidden":
        *parents, name = details["loc"]
        return "There is no such field." + suggestion(str(name), _fields_at(model, parents))
    said = details["msg"].removeprefix("Value error, ").removesuffix(".")
    return _MESSAGES.get(details["type"], re.sub("^(Input|String|List) ", "This ", said) + ".")


def _fields_at(model: type[BaseModel], steps: list[str | int]) -> list[str]:
    for step in steps:
        if isinstance(step, str) and step in model.model_fields:
            model = _model_in(model.model_fields[step].annotation) or model
    return [field.alias or name for name, field in model.model_fields.items()]


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if inner := get_args(annotation):
        return next(filter(None, map(_model_in, inner)), None)
    is_model = isinstance(annotation, type) and issubclass(annotation, BaseModel)
    return annotation if is_model else None
