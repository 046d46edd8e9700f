"""From a document to its model, or to the first errors in it.

Pydantic goes through a whole list and keeps every error, which for a long list of bad items takes
minutes and gigabytes. So a long list is given to it a batch at a time.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from typing import Any, TypeVar, get_args, get_origin

from pydantic import BaseModel, TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from app.schemas.errors import MOST_ERRORS, FieldError, InvalidInput, Steps, path_of, suggestion
from app.schemas.values import AsDict

Model = TypeVar("Model", bound=BaseModel)

BATCH = 100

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


def validate(model: type[Model], document: object, *, consume: bool = False) -> Model:
    """With `consume`, the document's long lists are emptied as they are read, to save memory."""
    reading = _Reading(model, consume)
    rest = reading.with_long_lists_read(model, document, ())
    try:
        value = model.model_validate(rest)
    except ValidationError as error:
        reading.note(error, ())
    if reading.errors:
        raise InvalidInput(reading.errors)
    return value


class _Reading:
    def __init__(self, root: type[BaseModel], consume: bool) -> None:
        self._root, self._consume = root, consume
        self._spoilt: set[Steps] = set()
        """The lists that have lost their bad items, and so may now seem too short."""
        self.errors: list[FieldError] = []

    def with_long_lists_read(self, model: type[BaseModel], document: object, steps: Steps) -> Any:
        if not isinstance(document, dict):
            return document
        rest = dict(document)
        for name, field in model.model_fields.items():
            value = rest.get(name)
            if isinstance(value, list) and len(value) > BATCH:
                if adapter := _list_adapter(model, name):
                    rest[name] = self._read_list(adapter, value, (*steps, name))
            elif isinstance(value, dict) and (inner := _model_in(field.annotation)):
                rest[name] = self.with_long_lists_read(inner, value, (*steps, name))
        return rest

    def _read_list(self, adapter: TypeAdapter[Any], items: list[Any], steps: Steps) -> list[Any]:
        read: list[Any] = []
        for first in range(0, len(items), BATCH):
            batch = items[first : first + BATCH]
            try:
                read += adapter.validate_python(batch)
            except ValidationError as error:
                self._spoilt.add(steps)
                self.note(error, steps, first)
            if self._consume:
                items[first : first + BATCH] = [None] * len(batch)
        return read

    def note(self, error: ValidationError, steps: Steps, first: int = 0) -> None:
        """`first` is the place in its list of the batch that `error` is about."""
        for details in error.errors(include_url=False, include_input=False):
            at = details["loc"]
            if steps:
                at = (*steps, int(at[0]) + first, *at[1:])
            if at not in self._spoilt:
                self.errors.append(FieldError(path_of(at), _message(self._root, at, details)))
            if len(self.errors) >= MOST_ERRORS:
                raise InvalidInput(self.errors) from None


@cache
def _list_adapter(model: type[BaseModel], name: str) -> TypeAdapter[Any] | None:
    """For a field that is a list, one that may be null included."""
    annotation = model.model_fields[name].annotation
    lists: list[Any] = [
        kind for kind in (annotation, *get_args(annotation)) if get_origin(kind) is list
    ]
    return TypeAdapter(lists[0]) if lists else None


def _message(model: type[BaseModel], at: Steps, details: ErrorDetails) -> str:
    if details["type"] == "extra_forbidden":
        return "There is no such field." + suggestion(str(at[-1]), _fields_at(model, at[:-1]))
    said = details["msg"].removeprefix("Value error, ").removesuffix(".")
    if at[-1:] == ("lat",) and details["type"] in ("less_than_equal", "greater_than_equal"):
        said += ", so latitude and longitude may be swapped"
    return _MESSAGES.get(details["type"], re.sub("^(Input|String|List) ", "This ", said) + ".")


def _fields_at(model: type[BaseModel], steps: Sequence[str | int]) -> list[str]:
    for step in steps:
        if isinstance(step, str) and step in model.model_fields:
            model = _model_in(model.model_fields[step].annotation) or model
    return [field.alias or name for name, field in model.model_fields.items()]


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if isinstance(annotation, AsDict):
        return annotation.model
    if inner := get_args(annotation):
        return next(filter(None, map(_model_in, inner)), None)
    is_model = isinstance(annotation, type) and issubclass(annotation, BaseModel)
    return annotation if is_model else None
