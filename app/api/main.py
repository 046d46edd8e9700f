"""The application: its routes, and what every request passes through on the way to one."""

from __future__ import annotations

from importlib.metadata import version

from fastapi import FastAPI
from starlette.middleware.cors import CORSMiddleware

import app.api.routes
from app.api.access import Keys, LocalOnly
from app.api.body_limit import BodyLimit
from app.api.connections import CallLimit
from app.api.dependencies import Backend
from app.api.errors import handle_errors
from app.api.openapi import DESCRIPTION, Api
from app.api.routes import jobs
from app.discovery import discover


def create_api(backend: Backend) -> FastAPI:
    api = Api(
        title="Pourplan",
        version=version("pourplan"),
        description=DESCRIPTION,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    api.state.backend = backend
    # Routes are tried in turn, and the docs list them so. Both want the jobs first.
    for router in sorted(discover(app.api.routes, "router"), key=lambda r: r is not jobs.router):
        api.include_router(router)
    handle_errors(api)

    # A request meets the last of these first.
    settings = backend.settings
    api.add_middleware(BodyLimit, most_bytes=settings.max_body_bytes)
    api.add_middleware(Keys, settings=settings)
    api.add_middleware(CallLimit, connections=backend.connections)
    if settings.cors_origins:
        api.add_middleware(
            CORSMiddleware,
            allow_origins=settings.cors_origins,
            allow_methods=["*"],
            allow_headers=["*"],
            expose_headers=["Location", "Retry-After", "Content-Disposition", "ETag"],
        )
    if not settings.api_keys:
        api.add_middleware(LocalOnly, settings=settings)
    return api
