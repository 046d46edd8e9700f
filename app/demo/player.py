"""Plays a live day as an ERP would: it reads the plan, and sends a simulated world's tickets."""

from __future__ import annotations

import asyncio
import datetime
import logging
from collections import deque
from typing import Any

import httpx

from app.conversion.day import to_day
from app.days.world.simulation import World
from app.demo import script
from app.demo.script import Event, Scene
from app.parsing.validation import validate
from app.schemas.days import DayPlan, LiveDay
from app.schemas.request import PlanRequest

log = logging.getLogger(__name__)

SPEED = 20
STEP_SECONDS, HURRIED_STEP_SECONDS = 60, 10 * 60
"""Of the day's own time."""
QUIET_SECONDS = 30 * 60
"""The day is over when it has had nothing to do for so long, which leaves time to look at it."""
EVENTS_IN_A_CALL = 100


class Deleted(Exception):
    """Someone has removed the day."""


async def open_day(client: httpx.AsyncClient) -> str:
    """The id of a new demo day, dated today. It takes the place of all earlier ones."""
    earlier = await _demo_days(client)
    new = {
        "problem": script.morning_request(datetime.date.today()),
        "clock": "events",
        "tracking": "tickets",
        "replan_seconds": script.REPLAN_SECONDS,
    }
    day: str = (await client.post("/v1/days", json=new)).raise_for_status().json()["id"]
    for old in earlier:
        await client.delete(f"/v1/days/{old}")
    return day


async def _demo_days(client: httpx.AsyncClient) -> list[str]:
    found, query = list[str](), dict[str, str]()
    while True:
        page = (await client.get("/v1/days", params=query)).raise_for_status().json()
        found += (
            d["id"] for d in page["items"] if (d["name"], d["clock"]) == (script.NAME, "events")
        )
        if not page["next_cursor"]:
            return found
        query = {"cursor": page["next_cursor"]}


async def keep_playing(client: httpx.AsyncClient, day: str) -> None:
    """That day, and a new one each time that it ends, until someone deletes it."""
    player = Player(client, day)
    while True:
        try:
            if player.is_over:
                player = Player(client, await open_day(client))
            await player.step(HURRIED_STEP_SECONDS if player.is_early else STEP_SECONDS)
            if player.is_early:
                continue
        except Deleted:
            log.info("The demo's day was deleted. The next start with --demo plays a new one")
            return
        except httpx.HTTPError as error:
            log.warning("The demo will try again: %s", error)
        await asyncio.sleep(STEP_SECONDS / SPEED)


class Player:
    def __init__(self, client: httpx.AsyncClient, day: str) -> None:
        self._client, self._path = client, f"/v1/days/{day}"
        self._world: World | None = None
        self._cues = deque(script.CUES)
        self._unsent: list[Event] = []
        self._now = self._busy_at = 0
        """On the world's clock."""
        self.is_early, self.is_over = True, False

    async def step(self, seconds: int) -> None:
        """Let so much of the day pass. After an `httpx.HTTPError` it can be called again."""
        await self._send()
        world, scene = await self._look()
        clock = world.places.clock
        until = self._now + seconds
        while self._cues and (at := clock.seconds(self._cues[0][0])) <= self._now:
            if event := self._cues.popleft()[1](scene):
                self._unsent.append(event | {"id": f"cue/{at}", "at": clock.iso(self._now)})
                await self._send()
                world, scene = await self._look()
        if self._cues:
            until = min(until, clock.seconds(self._cues[0][0]))
        if self._cues or not world.done:
            self._busy_at = until
        self._now = until
        self._unsent += world.advance(until)
        self._unsent.append({"type": "tick", "id": f"tick/{until}", "at": clock.iso(until)})
        await self._send()
        self.is_early = until < clock.seconds(script.OPENS_AT)
        self.is_over = until >= min(self._busy_at + QUIET_SECONDS, clock.seconds(script.ENDS_BY))

    async def _look(self) -> tuple[World, Scene]:
        """Tell the world how the day stands, with all that others have done to it."""
        while not (live := LiveDay.model_validate(await self._get("?wait=30"))).plan_version:
            await asyncio.sleep(1)
        plan = DayPlan.model_validate(await self._get("/plan"))
        day = to_day(validate(PlanRequest, await self._get("/problem")), solving=False)
        if self._world is None:
            self._world = World(day, plan, script.CONDITIONS)
            self._now = day.clock.seconds(script.BEGINS)
        else:
            self._world.follow(plan, day)
        if live.now:
            self._now = max(self._now, self._world.places.clock.seconds(live.now))
        return self._world, Scene(live, plan, day.request)

    async def _get(self, part: str) -> Any:
        return _answered(await self._client.get(self._path + part)).json()

    async def _send(self) -> None:
        """An event is refused where the user has undone what it names. It is then left out."""
        while events := self._unsent[:EVENTS_IN_A_CALL]:
            if not await self._post(events):
                for event in events:
                    await self._post([event])
            del self._unsent[: len(events)]

    async def _post(self, events: list[Event]) -> bool:
        answer = await self._client.post(f"{self._path}/events", json={"events": events})
        if answer.status_code in (409, 422):
            log.debug("The demo's events were refused: %s", answer.text)
            return False
        return _answered(answer).is_success


def _answered(answer: httpx.Response) -> httpx.Response:
    if answer.status_code == 404:
        raise Deleted
    return answer.raise_for_status()
