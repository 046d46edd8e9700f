"""The OpenAPI document: FastAPI's, with the bodies, errors and keys that it cannot see."""

from __future__ import annotations

import json
from typing import Any

from fastapi import FastAPI
from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue, models_json_schema
from pydantic_core.core_schema import ModelSchema

from app.api.access import needs_key
from app.api.bodies import BODY_MODELS
from app.api.body_examples import BODY_EXAMPLES
from app.api.errors import MEDIA_TYPE, Problem, problems

DESCRIPTION = """Plans ready-mixed concrete deliveries. Send a day to `POST /v1/jobs`, wait with
`GET /v1/jobs/{id}?wait=30`, and fetch `GET /v1/jobs/{id}/plan`.

Durations are minutes. Volumes are in the request's `volume_unit`. Every error is
`application/problem+json`."""


class Api(FastAPI):
    def openapi(self) -> dict[str, Any]:
        if self.openapi_schema is None:
            document = super().openapi()
            _define_models(document.setdefault("components", {}).setdefault("schemas", {}))
            document["components"]["securitySchemes"] = {
                "key": {"type": "http", "scheme": "bearer"}
            }
            for path, operations in document["paths"].items():
                for operation in operations.values():
                    _complete(operation, needs_key(path))
        return super().openapi()


class _WithExamples(GenerateJsonSchema):
    def model_schema(self, schema: ModelSchema) -> JsonSchemaValue:
        described = super().model_schema(schema)
        if example := BODY_EXAMPLES.get(schema["cls"]):
            described["examples"] = [example]
        return described


def _define_models(schemas: dict[str, Any]) -> None:
    """Input and output types are named apart, and those of one name must be the same."""
    models = sorted(BODY_MODELS | {Problem}, key=lambda model: model.__name__)
    _, found = models_json_schema(
        [(model, "validation") for model in models],
        ref_template="#/components/schemas/{model}",
        schema_generator=_WithExamples,
    )
    for name, schema in found["$defs"].items():
        if (
            schemas.get(name, schema).get("properties", {}).keys()
            != schema.get("properties", {}).keys()
        ):
            raise TypeError(f"A request type and a response type are both named {name}.")
        schemas[name] = schema
        for field in schema.get("properties", {}).values():
            _put_default_in_words(field)
    for fastapis in ("HTTPValidationError", "ValidationError"):
        schemas.pop(fastapis, None)


def _put_default_in_words(field: dict[str, Any]) -> None:
    """Generators take a field with a `default` for one that is always there.

    They then make it required, or send it unasked; and in a re-plan a null clears a field.
    """
    if (default := field.pop("default", None)) not in (None, []):
        field["description"] = f"{field['description']} By default `{json.dumps(default)}`."


def _complete(operation: dict[str, Any], guarded: bool) -> None:
    responses = operation["responses"]
    statuses = [403, 503]
    if guarded:
        # The empty entry says that a service may have no keys.
        operation["security"] = [{"key": []}, {}]
        statuses.append(401)
    if "requestBody" in operation:
        statuses += [400, 413, 422]
    if "422" in responses and MEDIA_TYPE not in responses["422"].get("content", {}):
        del responses["422"]
        statuses.append(422)
    usual = {str(status): response for status, response in problems(*statuses).items()}
    operation["responses"] = dict(sorted({**usual, **responses}.items()))
