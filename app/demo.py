"""`pourplan serve --demo`: plan the first example as any client would, and show the result."""

from __future__ import annotations

import logging
from typing import Any

import httpx

from app.examples import DESCRIPTIONS, example_data

log = logging.getLogger(__name__)


async def plan_example(address: str, key: str | None) -> None:
    request = example_data(next(iter(DESCRIPTIONS)))
    orders, trucks = len(request["orders"]), len(request["trucks"])
    print(f"\nPlanning “{request['name']}”: {orders} orders, {trucks} trucks", flush=True)
    headers = {"Authorization": f"Bearer {key}"} if key else {}
    # No proxy that the environment names stands between the service and itself.
    client = httpx.AsyncClient(base_url=address, headers=headers, timeout=60, trust_env=False)
    try:
        async with client:
            job = (await client.post("/v1/jobs", json=request)).raise_for_status().json()
            while job["finished_at"] is None:
                answer = await client.get(f"/v1/jobs/{job['id']}", params={"wait": 30})
                job = answer.raise_for_status().json()
    except httpx.HTTPError as error:
        log.error("The example could not be planned: %s", error)
        return
    lines = [
        *_figures(job, orders, request.get("volume_unit", "m3")),
        "",
        f"This plan   {address}/jobs/{job['id']}",
        f"The board   {address}/",
        f"API docs    {address}/docs",
    ]
    print("", *(f"  {line}".rstrip() for line in lines), "\nCtrl-C stops it.", sep="\n", flush=True)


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
