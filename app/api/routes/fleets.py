"""Saved fleets, which days and imports build on."""

from __future__ import annotations

from typing import Annotated

from fastapi import APIRouter, Depends, Path, Response

from app.api.bodies import json_body
from app.api.dependencies import Body, Config, Service, Tenant, Working
from app.api.errors import ApiError, problems
from app.api.responses import json_text
from app.days.fleets import read_fleet
from app.schemas.errors import InvalidInput
from app.schemas.fleets import Fleet, FleetEntry, FleetList
from app.storage.fleets import FleetQueries

router = APIRouter(prefix="/v1/fleets", tags=["Fleets"])


async def _fleets(service: Service, tenant: Tenant) -> FleetQueries:
    return FleetQueries(service.database, tenant)


Fleets = Annotated[FleetQueries, Depends(_fleets)]
Name = Annotated[
    str, Path(max_length=100, description="The caller's name for it.", examples=["north"])
]


@router.put(
    "/{name}",
    response_model=Fleet,
    response_description="It has replaced the fleet of that name.",
    responses={201: {"model": Fleet, "description": "It is new."}, **problems(404, 429)},
    openapi_extra=json_body(Fleet),
)
async def save_fleet(
    fleets: Fleets, settings: Config, work: Working, name: Name, body: Body
) -> Response:
    """`POST /v1/days` and imports take its name as `fleet`. Days that are open do not change."""
    # A browser cannot ask for an address that ends in . or ..
    if not name.isprintable() or name != name.strip() or not name.strip("."):
        cause = "A name has no control characters, no space at either end, and more than dots."
        raise InvalidInput([("name", cause)])
    fleet = await work.by_size(len(body), read_fleet, body, settings.limits)
    most = settings.max_fleets
    saved = await fleets.save(name, fleet.json, fleet.counts, most)
    if saved == "full":
        raise InvalidInput([("", f"The limit of {most:,} fleets is reached. Delete one.")])
    return json_text(fleet.json, 201 if saved == "added" else 200)


@router.get("")
async def list_fleets(fleets: Fleets) -> FleetList:
    """All of them, with their sizes."""
    rows = await fleets.by_name()
    return FleetList(items=[FleetEntry(**row._mapping, **row.counts) for row in rows])


@router.get("/{name}", response_model=Fleet, responses=problems(404))
async def get_fleet(fleets: Fleets, name: Name) -> Response:
    """As it was sent, with no default filled in."""
    text = await fleets.text(name)
    if text is None:
        raise _not_found()
    return json_text(text)


@router.delete("/{name}", status_code=204, responses=problems(404))
async def delete_fleet(fleets: Fleets, name: Name) -> None:
    """Days that were opened on it keep their copy."""
    if not await fleets.delete(name):
        raise _not_found()


def _not_found() -> ApiError:
    return ApiError(404, "There is no such fleet.")
