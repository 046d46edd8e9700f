"""What other tests rely on in the routers' fixtures and their maps."""

import httpx
import psutil
import pytest

from tests.tiny_map import ISLAND, TOWNS


def seconds(router, start, end):
    with httpx.Client(base_url=router.url, trust_env=False, timeout=60) as client:
        if router.kind == "osrm":
            places = ";".join(f"{place['lon']},{place['lat']}" for place in (start, end))
            return client.get(f"/table/v1/driving/{places}").json()["durations"][0][1]
        answer = client.post("/route", json={"locations": [start, end], "costing": "auto"}).json()
        return answer["trip"]["summary"]["time"] if "trip" in answer else None


def test_it_listens_on_loopback_alone(router):
    (server,) = (
        process
        for process in psutil.Process().children()
        if router.port in [found.laddr.port for found in process.net_connections()]
    )
    assert {found.laddr.ip for found in server.net_connections()} == {"127.0.0.1"}


def test_every_town_can_be_reached(router):
    first, *others = TOWNS.values()
    assert all(120 < seconds(router, first, town) < 3600 for town in others)


def test_no_road_leads_to_the_island(tiny_router):
    assert seconds(tiny_router, TOWNS["Vaduz"], ISLAND) is None


def test_another_keeps_its_address_while_it_is_stopped(router):
    with router.another() as own:
        own.stop()
        with pytest.raises(httpx.ConnectError):
            seconds(own, TOWNS["Vaduz"], TOWNS["Schaan"])
        own.start()
        assert seconds(own, TOWNS["Vaduz"], TOWNS["Schaan"]) > 0
