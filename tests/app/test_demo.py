import asyncio
import datetime

import httpx
import pytest

from app.demo import player, script
from app.demo.player import Player, keep_playing, open_day
from tests.app.small_requests import request

HOUR = 3600


@pytest.fixture
def play(base_url, monkeypatch):
    """Runs a coroutine function with a client, as the demo has one."""
    monkeypatch.setattr(script, "PLAN_SECONDS", 0.2)
    monkeypatch.setattr(script, "REPLAN_SECONDS", 0.02)

    async def with_client(work):
        async with httpx.AsyncClient(base_url=base_url, timeout=90, trust_env=False) as client:
            return await work(client)

    return lambda work: asyncio.run(with_client(work))


def demo_days(client):
    days = client.get("/v1/days").json()["items"]
    return [day for day in days if (day["name"], day["clock"]) == (script.NAME, "events")]


def test_the_day_plays_to_its_end_and_heeds_what_the_user_does(play, client):
    alerts = set()

    def get(part):
        return client.get(f"/v1/days/{day}{part}").json()

    def post(event):
        return client.post(f"/v1/days/{day}/events", json={"events": [event]})

    def join_in():
        assert post({"type": "order", "order": {"id": "4113", "status": "hold"}}).is_success
        get("?wait=60")
        last = [trip for trip in get("/plan")["trips"] if trip["order"] == "4117"][-1]
        others = (truck["id"] for truck in get("/problem")["trucks"])
        moves = ({"trip": last["id"], "truck": t} for t in others if t != last["truck"])
        return next(move for move in moves if post({"type": "assign", **move}).is_success)

    async def whole_day(own):
        playing = Player(own, day)
        move = None
        while not playing.is_over:
            await playing.step(HOUR // 2)
            live = get("?wait=60")
            alerts.update((alert["code"], alert["order"]) for alert in live["alerts"])
            # After the breakdown, which could set the assignment free.
            if not move and live["now"][11:16] > "09:30":
                move = join_in()
        return move

    day = play(open_day)
    move = play(whole_day)
    live, plan = get(""), get("/plan")
    assert (live["date"], live["tracking"]) == (str(datetime.date.today()), "tickets")
    assert {("pace", script.SLOW_SITE), ("will_call_held", script.WILL_CALL)} <= alerts
    assert {"truck_down", "load_lost"} <= {code for code, _ in alerts}
    assert "unmatched_ticket" not in {code for code, _ in alerts}
    assert sorted(outage["end"][11:16] for outage in plan["outages"]) == ["09:30", "11:10"]
    assert {trip["status"] for trip in plan["trips"]} == {"at_plant", "lost"}
    orders = {order["id"]: (order["status"], order["delivered"]) for order in plan["orders"]}
    assert orders[script.PHONED["id"]] == ("served", 14)
    assert orders[script.PLUS] == ("served", 32)
    assert orders[script.WILL_CALL] == ("served", 22)
    assert orders["4113"] == ("on_hold", 0)
    assert {trip["id"]: trip["truck"] for trip in plan["trips"]}[move["trip"]] == move["truck"]


def test_a_new_day_takes_the_place_of_the_last_until_the_user_deletes_it(play, client, monkeypatch):
    monkeypatch.setattr(script, "ENDS_BY", "06:10")
    monkeypatch.setattr(player, "SPEED", 10_000)
    users = {"problem": request(name=script.NAME, options={"max_iterations": 1})}
    own = client.post("/v1/days", json=users).json()["id"]

    async def until_it_starts_over(async_client):
        playing = asyncio.create_task(keep_playing(async_client, first))
        while first in [day["id"] for day in demo_days(client)]:
            assert not playing.done(), playing.result()
            await asyncio.sleep(0.05)
        (second,) = demo_days(client)
        client.delete(f"/v1/days/{second['id']}")
        await playing

    play(open_day)
    first = play(open_day)
    assert [day["id"] for day in demo_days(client)] == [first]
    play(until_it_starts_over)
    assert demo_days(client) == []
    assert client.delete(f"/v1/days/{own}").status_code == 204
