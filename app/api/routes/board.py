"""The dispatch board's pages and files. They hold no data, so they need no key."""

from __future__ import annotations

import hashlib
from functools import cache
from pathlib import Path

from fastapi import APIRouter, Request, Response

import app.board
from app.api.dependencies import Config
from app.api.errors import ApiError
from app.schemas.tiles import tiles_origin

router = APIRouter(include_in_schema=False)

# Stated here because some systems' own tables call JavaScript plain text, which no browser runs.
_MEDIA_TYPES = {
    ".css": "text/css",
    ".html": "text/html",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
    ".woff2": "font/woff2",
}
_POLICY = (
    "default-src 'none'",
    *(f"{kind}-src 'self'" for kind in ("script", "style", "font", "connect")),
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
    "require-trusted-types-for 'script'",
)
_HEADERS = {
    "X-Content-Type-Options": "nosniff",
    # Asked for again at each visit, so that an upgrade never mixes old modules with new.
    "Cache-Control": "no-cache",
}


@router.api_route("/", methods=["GET", "HEAD"])
@router.get("/new")
@router.get("/home")
@router.get("/fleets")
@router.get("/jobs/{job_id}")
@router.get("/days/{day_id}")
@router.get("/days/{day_id}/batcher")
@router.get("/days/{day_id}/report")
@router.get("/days/{day_id}/trucks")
@router.get("/days/{day_id}/trucks/{truck:path}")
def board_page(request: Request, settings: Config) -> Response:
    return board_file(request, settings, "index.html")


@router.get("/board/{name:path}")
def board_file(request: Request, settings: Config, name: str) -> Response:
    if name not in _files():
        raise ApiError(404)
    path = _files()[name]
    content = path.read_bytes()
    policy = _policy(settings.tiles_url)
    # Of the policy too, so that no cache keeps a page with the policy of other settings.
    tag = f'"{hashlib.sha256(policy.encode() + content).hexdigest()[:32]}"'
    headers = _HEADERS | {"Content-Security-Policy": policy, "ETag": tag}
    if tag in request.headers.get("If-None-Match", ""):
        return Response(status_code=304, headers=headers)
    return Response(content, headers=headers, media_type=_MEDIA_TYPES[path.suffix])


def _policy(tiles_url: str | None) -> str:
    """The map's tiles are all that may come from elsewhere."""
    images = f"'self' {tiles_origin(tiles_url)}" if tiles_url else "'self'"
    return "; ".join((*_POLICY, f"img-src {images}"))


@cache
def _files() -> dict[str, Path]:
    """A name is looked up here and never joined to a path, so nothing else can be reached."""
    folder = Path(app.board.__file__).parent
    found = (path for path in folder.rglob("*") if path.suffix in _MEDIA_TYPES)
    return {path.relative_to(folder).as_posix(): path for path in found}
