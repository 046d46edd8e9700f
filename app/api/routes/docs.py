"""Swagger UI, from files that are installed with the service: it fetches nothing from outside."""

from __future__ import annotations

from importlib import resources

from fastapi import APIRouter, Response
from fastapi.openapi.docs import get_swagger_ui_html
from fastapi.responses import FileResponse

from app.api.errors import ApiError

router = APIRouter(include_in_schema=False)

_SCRIPT, _STYLE, _ICON = "swagger-ui-bundle.js", "swagger-ui.css", "favicon-32x32.png"


@router.get("/docs")
async def docs() -> Response:
    return get_swagger_ui_html(
        title="Pourplan API",
        openapi_url="/openapi.json",
        swagger_js_url=f"/docs/{_SCRIPT}",
        swagger_css_url=f"/docs/{_STYLE}",
        swagger_favicon_url=f"/docs/{_ICON}",
        swagger_ui_parameters={"validatorUrl": None},
    )


@router.get("/docs/{name}")
async def docs_asset(name: str) -> Response:
    if name not in (_SCRIPT, _STYLE, _ICON):
        raise ApiError(404)
    return FileResponse(str(resources.files("fastapi_swagger.resources") / name))
