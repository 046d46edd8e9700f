"""Events whose order matters, and the facts that a live day makes of them."""

from __future__ import annotations

from random import Random

from app.conversion.day import Day
from app.days.world.conditions import Conditions
from app.days.world.simulation import World
from app.schemas.days import DayPlan
from benchmarks.rig import Client, Item

BY_TRUCK_SHARE = 0.3
"""Of the tickets after loading, these name a truck and no trip, as a tracker's do."""
NEWS_SHARE = 0.1
"""For so many tickets there is one other event."""


def events_of(day: Day, plan: DayPlan, seed: int, most: int | None) -> list[Item]:
    """A simulated day's tickets, among changes that overwrite each other, in order of time."""
    draw, tickets = Random(seed), World(day, plan, Conditions(seed)).advance()[:most]
    for ticket in tickets:
        if ticket["status"] != "loading" and draw.random() < BY_TRUCK_SHARE:
            del ticket["trip"]
    first, last = (day.clock.seconds(tickets[end]["at"]) for end in (0, -1))
    orders = draw.choices(day.request.orders, k=3)
    trucks = draw.choices(day.request.trucks, k=2)
    # No two are at one moment, where only the order of arrival could decide between them.
    moments = draw.sample(range(first, last + 1), min(last - first, int(NEWS_SHARE * len(tickets))))
    news = []
    for number, moment in enumerate(moments):
        order, truck = draw.choice(orders), draw.choice(trucks).id
        change = {"id": order.id, "volume": order.volume + draw.randint(1, 8), "notes": f"{number}"}
        kinds: list[Item] = [
            {"type": "order", "order": change},
            {"type": "truck_down", "truck": truck, "keeps_load": True},
            {"type": "truck_up", "truck": truck},
        ]
        news.append(draw.choice(kinds) | {"id": f"news/{number}", "at": day.clock.iso(moment)})
    return sorted(tickets + news, key=lambda event: day.clock.seconds(event["at"]))


async def facts(client: Client, path: str) -> dict[str, object]:
    """All that events decide, and nothing that a search does."""
    day = await client.planned(path)
    plan, problem = [await client.ask("GET", f"{path}/{part}") for part in ("plan", "problem")]
    found: dict[str, object] = {"now": day["now"], "outages": plan["outages"]}
    for trip in plan["trips"]:
        if trip["status"] != "planned":
            names = ("order", "truck", "plant", "volume", "status", *trip["actual"])
            found[f"trip {trip['id']}"] = {name: trip[name] for name in names}
    for order in problem["orders"]:
        found[f"order {order['id']}"] = order["volume"], order.get("notes")
    # A re-plan also writes downtime, to hold a driver's break or a drive that it has planned.
    went_down = {(outage["truck"], outage["start"]) for outage in plan["outages"]}
    for truck in problem["trucks"]:
        told = [w for w in truck.get("downtime", ()) if (truck["id"], w["start"]) in went_down]
        found[f"truck {truck['id']}"] = truck.get("out_of_service"), told
    return found


async def read_log(client: Client, path: str) -> list[Item]:
    page = await client.ask("GET", f"{path}/events?limit=1000")
    log: list[Item] = page["items"]
    while page["next_cursor"]:
        page = await client.ask("GET", f"{path}/events?limit=1000&cursor={page['next_cursor']}")
        log += page["items"]
    return log
