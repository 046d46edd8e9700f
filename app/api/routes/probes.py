"""For load balancers and monitoring."""

from __future__ import annotations

from datetime import timedelta
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import PlainTextResponse
from prometheus_client import CONTENT_TYPE_LATEST
from pydantic import BaseModel

from app.api.dependencies import Service
from app.api.errors import RETRY_SOON, ApiError, problems
from app.api.metrics import exposition
from app.storage import upkeep

router = APIRouter(tags=["Operations"])


class Health(BaseModel):
    status: str = "ok"


@router.get("/healthz")
async def check_health() -> Health:
    """The process answers. It says nothing of the database."""
    return Health()


@router.get("/readyz", responses=problems(503))
async def check_readiness(
    service: Service,
    router: Annotated[bool, Query(description="Ask the router too, if one is set.")] = False,
) -> Health:
    """A job could be solved now; or, by a service that runs no workers, stored."""
    await upkeep.uptime(service.database)
    if not service.workers_ready():
        detail = "No worker is ready. At a first start they compile the engines for about a minute."
        raise ApiError(503, detail, RETRY_SOON)
    if router and service.roads and (fault := await service.roads.fault()):
        raise ApiError(503, fault, RETRY_SOON)
    return Health()


@router.get("/metrics", response_class=PlainTextResponse)
async def get_metrics(service: Service) -> Response:
    """Prometheus metrics. They come from the database, so they cover every worker and tenant."""
    stall = timedelta(seconds=service.settings.stall_seconds)
    stats = await upkeep.queue_stats(service.database, stall)
    router_is_up = await service.roads.fault() is None if service.roads else None
    return Response(exposition(stats, router_is_up), media_type=CONTENT_TYPE_LATEST)
