"""The kinds of value that requests are made of."""

from __future__ import annotations

import datetime
import json
import re
from functools import cache
from typing import Annotated, Any, NotRequired, cast
from zoneinfo import available_timezones

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    FailFast,
    Field,
    GetCoreSchemaHandler,
    WithJsonSchema,
)
from pydantic_core import CoreSchema
from typing_extensions import TypedDict

from app.schemas.errors import printable, suggestion
from app.schemas.limits import METADATA_BYTES, MOST_NAMES
from app.schemas.times import TIME_PATTERN, check_time


class Input(BaseModel):
    """Something a caller sends. An unknown field is a mistake, and is refused."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, serialize_by_alias=True)

    def as_sent(self) -> dict[str, Any]:
        """As JSON data, with no default filled in."""
        return self.model_dump(mode="json", exclude_unset=True)


class AsDict:
    """An annotation: check a dict as `model`'s fields would, and leave it a dict.

    That takes a third of the time and half the memory, which counts in a list of 400,000.
    """

    def __init__(self, model: type[Input]) -> None:
        self.model = model
        fields = {}
        for name, field in model.model_fields.items():
            told = Field(description=field.description, examples=field.examples)
            kind: Any = Annotated[field.rebuild_annotation(), told]
            fields[field.alias or name] = kind if field.is_required() else NotRequired[kind]
        self._typed = cast(Any, TypedDict)(model.__name__, fields)
        self._typed.__doc__, self._typed.__pydantic_config__ = model.__doc__, model.model_config

    def __get_pydantic_core_schema__(self, _: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        return handler.generate_schema(self._typed)


def _number_as_text(value: object) -> object:
    return str(value) if type(value) is int else value


def _whole(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _check_date(value: object) -> object:
    if isinstance(value, datetime.date) or (
        isinstance(value, str) and re.fullmatch(r"\d{4}-\d\d-\d\d", value)
    ):
        return value
    raise ValueError("Write a date as 2026-03-02.")


@cache
def _zones() -> frozenset[str]:
    return frozenset(available_timezones() - {"localtime"})


def _check_zone(name: str) -> str:
    if name not in _zones():
        hint = suggestion(name, _zones()) or " Use an IANA name such as Europe/Brussels."
        raise ValueError(f"There is no time zone {printable(name)}.{hint}")
    return name


def _check_metadata(value: dict[str, Any]) -> dict[str, Any]:
    try:
        text = json.dumps(value, ensure_ascii=False, separators=(",", ":"), allow_nan=False)
        size = len(text.encode())
    except (TypeError, ValueError, RecursionError):
        raise ValueError("This cannot be written as JSON.") from None
    if size > METADATA_BYTES:
        raise ValueError(f"As JSON this is {size:,} bytes, and the limit is {METADATA_BYTES:,}.")
    return value


class _FailFast(FailFast):
    """Pydantic's own cannot be hashed, as a member of a union must be."""

    __hash__ = object.__hash__


FAIL_FAST = _FailFast()
"""A list within an item stops at its first error: `validation` batches only the outer ones."""

_OR_NUMBER = BeforeValidator(_number_as_text)
WHOLE = BeforeValidator(_whole)

Id = Annotated[str, Field(strict=True, min_length=1, max_length=100), _OR_NUMBER]
TripId = Annotated[str, Field(strict=True, min_length=1, max_length=120), _OR_NUMBER]
Text = Annotated[str, Field(strict=True, max_length=500)]
Names = Annotated[list[Id], Field(max_length=MOST_NAMES), FAIL_FAST]
Notes = Annotated[str, Field(strict=True, max_length=2000)]
Metadata = Annotated[dict[str, Any], AfterValidator(_check_metadata)]
Flag = Annotated[bool, Field(strict=True)]
Date = Annotated[datetime.date, BeforeValidator(_check_date)]
Zone = Annotated[str, Field(strict=True), AfterValidator(_check_zone)]
Time = Annotated[
    str,
    BeforeValidator(check_time),
    WithJsonSchema({"type": "string", "pattern": TIME_PATTERN, "examples": ["08:00"]}),
]

# The upper ends keep every sum of times and of volumes below `solvers.problem.NO_LIMIT`.
Volume = Annotated[float, Field(strict=True, ge=0.001, le=100_000)]
Capacity = Annotated[float, Field(strict=True, ge=0.001, le=1000)]
Rate = Annotated[float, Field(strict=True, ge=0.1, le=100_000)]
Minutes = Annotated[float, Field(strict=True, ge=0, le=10_080)]
PourMinutes = Annotated[float, Field(strict=True, ge=0.01, le=10_080)]
LongMinutes = Annotated[float, Field(strict=True, ge=0, le=1_000_000)]
Kilometres = Annotated[float, Field(strict=True, ge=0, le=40_000)]
Weight = Annotated[float, Field(strict=True, ge=0, le=1e9)]
VolumeOrZero = Annotated[float, Field(strict=True, ge=0, le=100_000)]
Metres = Annotated[float, Field(strict=True, ge=0.001, le=1000)]
