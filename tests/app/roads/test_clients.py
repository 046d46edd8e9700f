"""The clients, against real OSRM and Valhalla servers, and against servers that misbehave."""

import asyncio
import base64
import math
from itertools import permutations, product

import pytest

from app.conversion.routed import point_of
from app.roads.connection import RouterAway
from app.roads.road_times import RoadTimes
from app.settings import Settings
from tests.app.roads.days_by_road import car_seconds, relaying
from tests.receiver import HANG_UP, SILENCE, receiving
from tests.tiny_map import ISLAND, OFF_MAP, OFF_ROAD, TOWNS

VADUZ, SCHAAN, *OTHERS = (
    point_of(TOWNS[name]) for name in ("Vaduz", "Schaan", "Eschen", "Balzers")
)
SYDNEY = (-33.87, 151.21)


def drives(url, kind, pairs, **settings):
    roads = RoadTimes.of(Settings(router_url=url, router_kind=kind, **settings))
    return asyncio.run(roads.drives(pairs))


def both_ways(plants, sites):
    return [*permutations(plants, 2), *product(plants, sites), *product(sites, plants)]


def located(point):
    return {"lat": point[0], "lon": point[1]}


def test_a_time_is_the_routers_own_for_that_way_by_the_truck_factor(router):
    pairs = both_ways([VADUZ], [SCHAAN, *OTHERS])
    usual, plain = (drives(router.url, router.kind, pairs, **s) for s in ({}, {"truck_factor": 1}))
    for ends in pairs:
        own = car_seconds(router, *map(located, ends))
        assert plain[ends].seconds == pytest.approx(own, abs=2)
        assert usual[ends].seconds == pytest.approx(1.4 * own, abs=3)


def test_a_day_beyond_the_servers_limit_is_asked_for_in_parts_and_no_pair_twice(tiny_router):
    points = list(map(point_of, tiny_router.places(200)))
    # Over 100 × 100 pairs for OSRM, and over 2,500 for Valhalla, which is slower.
    rows, columns = (
        (points[:101], points[99:]) if tiny_router.kind == "osrm" else (points[:14], points)
    )
    pairs = [ends for ends in product(rows, columns) if ends[0] != ends[1]]
    with relaying(tiny_router) as relay:
        found = drives(relay.url, tiny_router.kind, pairs, truck_factor=1)
    assert sorted(relay.pairs()) == sorted(pairs)
    assert len(relay.tables) <= 4
    assert all(drive.seconds is not None for drive in found.values())
    for ends in pairs[:: len(pairs) // 5]:
        own = car_seconds(tiny_router, *map(located, ends))
        assert found[ends].seconds == pytest.approx(own, abs=5)


def test_a_server_with_a_lower_limit_gets_smaller_tables(router):
    pairs = both_ways([VADUZ, SCHAAN], OTHERS)
    with relaying(router) as relay:
        relay.most_pairs = 2
        assert drives(relay.url, router.kind, pairs) == drives(router.url, router.kind, pairs)
        relay.most_pairs = 0
        with pytest.raises(RouterAway, match="even one drive"):
            drives(relay.url, router.kind, pairs)


def test_valhalla_never_gets_more_sources_than_targets_and_its_holes_are_filled(valhalla):
    pairs = both_ways([VADUZ, SCHAAN], [point_of(TOWNS[name]) for name in list(TOWNS)[:3]])
    with relaying(valhalla) as relay:
        relay.leaves_holes = True
        found = drives(relay.url, "valhalla", pairs, truck_factor=1)
    assert all(len(origins) <= len(ends) for origins, ends in relay.tables)
    for ends in pairs:
        assert found[ends].seconds == pytest.approx(
            car_seconds(valhalla, *map(located, ends)), abs=2
        )


def test_places_off_the_map_or_on_an_island_get_no_time_and_fail_no_other(tiny_router):
    lost = [point_of(OFF_MAP), point_of(ISLAND), SYDNEY]
    pairs = both_ways([VADUZ, SCHAAN], [*lost, *OTHERS])
    found = drives(tiny_router.url, tiny_router.kind, pairs)
    for ends in pairs:
        assert (found[ends].seconds is None) == any(end in lost for end in ends), ends
    assert found[VADUZ, point_of(OFF_MAP)].off_road[1] > 100_000


def test_the_way_to_a_distant_road_is_added_to_the_drive(router):
    ends = VADUZ, point_of(OFF_ROAD)
    drive = drives(router.url, router.kind, [ends], truck_factor=1)[ends]
    assert drive.off_road[0] < 100 < 500 < drive.off_road[1] < 5000
    on_road = car_seconds(router, *map(located, ends))
    assert drive.seconds == pytest.approx(on_road + drive.off_road[1] / 1000 * 180, abs=2)


def test_a_urls_path_query_and_password_reach_the_router_and_no_proxy(router, monkeypatch):
    with relaying(router) as relay, receiving() as proxy:
        for name in ("http_proxy", "HTTP_PROXY", "ALL_PROXY"):
            monkeypatch.setenv(name, proxy.url)
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        url = relay.url.replace("//", "//me:p%40ss@") + "/secret/?key=s3cret"
        assert drives(url, router.kind, [(VADUZ, SCHAAN)])[VADUZ, SCHAAN].seconds > 60
    assert not proxy.calls
    for path, headers in relay.calls:
        assert path.startswith("/secret/") and path.endswith("key=s3cret")
        assert base64.b64decode(headers["Authorization"].split()[1]) == b"me:p@ss"


def test_a_router_of_the_other_kind_is_told_from_one_with_no_routes(router):
    other = "osrm" if router.kind == "valhalla" else "valhalla"
    with pytest.raises(RouterAway, match="POURPLAN_ROUTER_KIND"):
        drives(router.url, other, [(VADUZ, SCHAAN)])


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((307, {"Location": "/elsewhere"}), "status 307. Redirects are not followed"),
        (401, "status 401"),
        (503, "status 503"),
        (200, "not understood"),
        (HANG_UP, "closed the connection"),
        (SILENCE, "did not answer in 0.2 s"),
    ],
)
def test_a_server_that_misbehaves_is_away_and_its_url_is_not_shown(answer, cause):
    timeout = 0.2 if answer == SILENCE else 30
    with receiving() as server, pytest.raises(RouterAway, match=cause) as away:
        server.answers["/s3cret/locate"].append(answer)
        url = server.url.replace("//", "//me:s3cret@") + "/s3cret"
        drives(url, "valhalla", [(VADUZ, SCHAAN)], router_timeout_seconds=timeout)
    assert "s3cret" not in str(away.value)
    assert "/elsewhere" not in server.calls


def test_a_router_that_is_stopped_gives_the_cause_and_is_used_again_once_it_is_back(tiny_router):
    async def use(own):
        roads = RoadTimes.of(Settings(**own.settings))
        before = await roads.drives([(VADUZ, SCHAAN)])
        own.stop()
        with pytest.raises(RouterAway, match="cannot be reached: connection refused"):
            await roads.drives([(VADUZ, SCHAAN)])
        assert "connection refused" in await roads.fault()
        own.start()
        assert await roads.drives([(VADUZ, SCHAAN)]) == before
        assert await roads.fault() is None
        assert 60 < before[VADUZ, SCHAAN].seconds < math.inf

    with tiny_router.another() as own:
        asyncio.run(use(own))
