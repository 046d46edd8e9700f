"""The demo from start to end. Nothing that goes wrong in it stops the service."""

from __future__ import annotations

import logging
from typing import Any

import httpx

from app.demo.player import SPEED, keep_playing, open_day
from app.examples import DESCRIPTIONS, example_data
from app.schemas.fleets import OF_ONE_DAY

log = logging.getLogger(__name__)

FLEET = "Demo"


async def run_demo(address: str, key: str | None) -> None:
    request = example_data(next(iter(DESCRIPTIONS)))
    orders, trucks = len(request["orders"]), len(request["trucks"])
    print(f"\nPlanning “{request['name']}”: {orders} orders, {trucks} trucks", flush=True)
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    # No proxy that the environment names stands between the service and itself.
    client = httpx.AsyncClient(base_url=address, headers=headers, timeout=60, trust_env=False)
    try:
        async with client:
            job = await _plan(client, request)
            await _save_fleet(client, request)
            day = await open_day(client)
            lines = [
                *_figures(job, orders, request.get("volume_unit", "m3")),
                "",
                f"This plan   {address}/jobs/{job['id']}",
                f"A live day  {address}/days/{day}",
                f"            It plays itself, {SPEED} times faster than life. Join in.",
                f"The board   {address}/",
                f"API docs    {address}/docs",
            ]
            shown = (f"  {line}".rstrip() for line in lines)
            print("", *shown, "\nCtrl-C stops it.", sep="\n", flush=True)
            await keep_playing(client, day)
    except httpx.HTTPError as error:
        log.error("The demo has stopped: %s", error)
    except Exception:
        log.exception("The demo has stopped")


async def _plan(client: httpx.AsyncClient, request: dict[str, Any]) -> dict[str, Any]:
    job: dict[str, Any] = (await client.post("/v1/jobs", json=request)).raise_for_status().json()
    while job["finished_at"] is None:
        answer = await client.get(f"/v1/jobs/{job['id']}", params={"wait": 30})
        job = answer.raise_for_status().json()
    return job


async def _save_fleet(client: httpx.AsyncClient, request: dict[str, Any]) -> None:
    """For a new day to start from. One of that name is left as it is."""
    path = f"/v1/fleets/{FLEET}"
    if (await client.get(path)).status_code == 404:
        left_out = {*OF_ONE_DAY, "name"}
        await client.put(path, json={k: v for k, v in request.items() if k not in left_out})


def _figures(job: dict[str, Any], orders: int, unit: str) -> list[str]:
    if not (summary := job["summary"]):
        return [f"The job ended as {job['status']}. {job['error'] or ''}"]
    return [
        f"Served      {summary['orders_served']} of {orders} orders, "
        f"{summary['served_volume']:,g} {unit}",
        f"Trucks      {summary['trucks_used']}, driving {summary['travel_minutes']:,.0f} minutes",
        f"Waiting     sites {summary['site_wait_minutes']:,.0f} minutes, "
        f"trucks {summary['truck_wait_minutes']:,.0f} minutes",
        f"Drivers     paid {summary['paid_minutes'] / 60:,.1f} hours, "
        f"{summary['volume_per_truck_hour']:.1f} {unit} a truck-hour",
        f"Cost        {job['cost']:,.0f} ({job['quality']}), "
        f"found in {job['progress']['elapsed_seconds']:.1f} s",
    ]
