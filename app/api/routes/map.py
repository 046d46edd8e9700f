"""What the operator has given a map to draw with."""

from __future__ import annotations

from fastapi import APIRouter
from pydantic import BaseModel, Field

from app.api.dependencies import Config

router = APIRouter(prefix="/v1", tags=["Roads"])


class Tiles(BaseModel):
    url: str = Field(
        description="With `{z}`, `{x}`, and `{y}` or `{-y}`. `{r}` is `@2x` on a fine screen.",
        examples=["https://tiles.example/{z}/{x}/{y}.png"],
    )
    credit: str = Field(description="Plain text, to be shown on the map.")


class MapSources(BaseModel):
    router: bool = Field(description="Whether there is a router, for real roads and routes.")
    tiles: Tiles | None = Field(description="Null unless the operator has named a source.")


@router.get("/map")
async def get_map_sources(settings: Config) -> MapSources:
    """Whether there is a router, and where the board's map takes its tiles from."""
    url, credit = settings.tiles_url, settings.tiles_credit
    tiles = Tiles(url=url, credit=credit) if url and credit else None
    return MapSources(router=settings.router_url is not None, tiles=tiles)
