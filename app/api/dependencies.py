"""What routes ask for by annotating an argument. All are `async`, so that none takes a thread."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Header, Request

from app.api.connections import Connections
from app.api.days import TenantDays
from app.api.jobs import TenantJobs
from app.api.routing import Routing
from app.api.work import Pools, Work
from app.roads.road_times import RoadTimes
from app.settings import Settings
from app.storage.changes import Changes
from app.storage.database import Database
from app.storage.days import DayQueries
from app.storage.polls import Polls
from app.storage.queries import JobQueries
from app.storage.road_cache import RoadCache


@dataclass(frozen=True, slots=True)
class Backend:
    settings: Settings
    database: Database
    polls: Polls
    changes: Changes
    pools: Pools
    connections: Connections
    workers_ready: Callable[[], bool]
    roads: RoadTimes | None


async def _backend(request: Request) -> Backend:
    backend: Backend = request.app.state.backend
    return backend


async def _settings(request: Request) -> Settings:
    return (await _backend(request)).settings


async def _jobs(request: Request) -> TenantJobs:
    backend = await _backend(request)
    queries = JobQueries(backend.database, backend.polls, request.state.tenant)
    return TenantJobs(queries, backend.changes, backend.settings)


async def _days(request: Request) -> TenantDays:
    backend = await _backend(request)
    queries = DayQueries(backend.database, request.state.tenant)
    return TenantDays(queries, backend.changes, backend.settings)


async def _work(request: Request) -> Work:
    return Work((await _backend(request)).pools, request)


async def _routing(request: Request) -> Routing:
    backend = await _backend(request)
    cache = RoadCache(backend.database, backend.settings, request.state.tenant)
    return Routing(backend.roads, cache, await _work(request))


async def _tenant(request: Request) -> str:
    return str(request.state.tenant)


async def _body(request: Request) -> bytes:
    return await request.body()


async def _idempotency_key(
    key: Annotated[
        str,
        Header(
            alias="Idempotency-Key",
            pattern=r"^[ -~]*$",
            max_length=255,
            description="The same key and request give the same job or day; another request, 409.",
        ),
    ] = "",
) -> str | None:
    return key or None


Service = Annotated[Backend, Depends(_backend)]
Config = Annotated[Settings, Depends(_settings)]
Jobs = Annotated[TenantJobs, Depends(_jobs)]
Days = Annotated[TenantDays, Depends(_days)]
Working = Annotated[Work, Depends(_work)]
Roads = Annotated[Routing, Depends(_routing)]
Tenant = Annotated[str, Depends(_tenant)]
Body = Annotated[bytes, Depends(_body)]
IdempotencyKey = Annotated[str | None, Depends(_idempotency_key)]
