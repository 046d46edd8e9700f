"""A worker's use of the router, for a job whose request lacks some driving times."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from app.conversion.routed import Drives, Pair
from app.roads.connection import RouterAway
from app.roads.road_times import NO_ROUTER, RoadTimes
from app.settings import Settings
from app.storage.database import Database
from app.storage.road_cache import RoadCache

LEAST_ATTEMPTS = 3
SHORTEST_PAUSE_SECONDS, LONGEST_PAUSE_SECONDS = 0.5, 8.0


@dataclass(frozen=True, slots=True)
class JobRouting:
    roads: RoadTimes | None
    database: Database
    settings: Settings

    async def drives(self, tenant: str, pairs: Sequence[Pair]) -> Drives:
        """Raises `RouterAway`, also if this worker has none: another may have."""
        if self.roads is None:
            raise RouterAway(f"This worker cannot take the request. {NO_ROUTER}")
        return await self.roads.drives(pairs, RoadCache(self.database, self.settings, tenant))

    def pause_after(self, attempt: int, seconds_since_first: float) -> float | None:
        """Until the next attempt at a job that found the router away; None if it is to fail."""
        left = self.settings.router_retry_seconds - seconds_since_first
        if left <= 0 and attempt >= LEAST_ATTEMPTS:
            return None
        return max(
            SHORTEST_PAUSE_SECONDS, min(left, LONGEST_PAUSE_SECONDS, 2.0 ** min(attempt - 1, 10))
        )
