"""Every error is `application/problem+json` (RFC 9457)."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any
from uuid import UUID

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.routing import Match

from app.fair_queuing import Busy
from app.roads.connection import RouterAway
from app.schemas.errors import InvalidInput, in_brief, path_of
from app.storage.database import DatabaseUnavailable
from solvers.features import Declined

MEDIA_TYPE = "application/problem+json"
RETRY_SOON = {"Retry-After": "2"}

MEANINGS = {
    400: "The HTTP message itself cannot be read.",
    401: "A key is needed, or this one is not known.",
    403: "The Host or Origin header is not one that a service without keys trusts.",
    404: "There is no such thing, or it is another tenant's.",
    409: "It conflicts with the state of the job or day, or with an earlier use of a key or an id.",
    412: "The day is no longer at the version that If-Match names.",
    413: "The body is larger than the limit.",
    422: "The input is refused. `errors` names each field and the cause.",
    429: "Too much work is waiting. Try again after `Retry-After` seconds.",
    503: "The service cannot do it now. Try again after `Retry-After` seconds.",
}


class ApiError(HTTPException):
    """Raised as `ApiError(status, detail, headers)`."""


def not_found(kind: str) -> ApiError:
    return ApiError(404, f"There is no such {kind}.")


def uuid_of(kind: str, id: str | UUID) -> UUID:
    """An id that cannot be read is answered like one that is not known."""
    try:
        return UUID(str(id))
    except ValueError:
        raise not_found(kind) from None


class FieldProblem(BaseModel):
    path: str = Field(description="Empty for the whole body.", examples=["orders[3].volume"])
    message: str = Field(description="What is wrong with it.")


class Problem(BaseModel):
    type: str = Field(description="Always `about:blank`: the status says what kind it is.")
    title: str = Field(description="The status in words.")
    status: int = Field(description="The HTTP status.")
    detail: str = Field(description="The cause, for a person to read.")
    errors: list[FieldProblem] = Field(default=[], description="With a 422, each field at fault.")


def problem(
    status: int, detail: str, headers: Mapping[str, str] | None = None, **more: Any
) -> Response:
    body = {"type": "about:blank", "title": HTTPStatus(status).phrase, "status": status}
    # ASCII, so that no text that a caller sent can fail to be encoded.
    return Response(json.dumps({**body, "detail": detail, **more}), status, headers, MEDIA_TYPE)


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`. Those that any route can give are added to all."""
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {
        status: {"description": MEANINGS.get(status, HTTPStatus(status).phrase), "content": content}
        for status in statuses
    }


def handle_errors(api: FastAPI) -> None:
    @api.exception_handler(HTTPException)
    async def refused(request: Request, error: HTTPException) -> Response:
        if error.status_code == 405:
            allowed = ", ".join(_methods_of(request))
            return problem(405, f"This address takes {allowed}.", {"Allow": allowed})
        unrouted = error.detail == HTTPStatus.NOT_FOUND.phrase
        detail = "There is nothing at this address. /docs lists them." if unrouted else error.detail
        return problem(error.status_code, detail, error.headers)

    @api.exception_handler(InvalidInput)
    async def invalid(request: Request, error: InvalidInput) -> Response:
        return _unprocessable(error.errors)

    @api.exception_handler(Declined)
    async def declined(request: Request, error: Declined) -> Response:
        return _unprocessable([("", str(error))])

    @api.exception_handler(RequestValidationError)
    async def invalid_parameter(request: Request, error: RequestValidationError) -> Response:
        return _unprocessable((path_of(e["loc"][1:]), f"{e['msg']}.") for e in error.errors())

    @api.exception_handler(ClientDisconnect)
    async def cut_short(request: Request, error: ClientDisconnect) -> Response:
        return problem(400, "The connection closed before the call was answered.")

    @api.exception_handler(Busy)
    async def busy(request: Request, error: Busy) -> Response:
        return problem(429, str(error), RETRY_SOON)

    @api.exception_handler(DatabaseUnavailable)
    async def unavailable(request: Request, error: DatabaseUnavailable) -> Response:
        return problem(503, "The database cannot be reached. Try again shortly.", RETRY_SOON)

    @api.exception_handler(RouterAway)
    async def router_away(request: Request, error: RouterAway) -> Response:
        return problem(503, str(error), RETRY_SOON)

    @api.exception_handler(Exception)
    async def broken(request: Request, error: Exception) -> Response:
        return problem(500, "This is a fault in the service. Its log has the details.")


def _unprocessable(found: Iterable[tuple[str, str]]) -> Response:
    first = InvalidInput(found).errors
    return problem(422, in_brief(first), errors=[error._asdict() for error in first])


def _methods_of(request: Request) -> list[str]:
    """The router names only those of the first route that has the path."""
    return [
        method
        for method in ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE")
        if any(
            route.matches({**request.scope, "method": method})[0] == Match.FULL
            for route in request.app.routes
        )
    ]
