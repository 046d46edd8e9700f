"""Times by road through a real service: jobs, re-plans, quotes, live days and the map's routes."""

import asyncio
import json
from contextlib import contextmanager
from datetime import datetime

import httpx
import pytest

from app.conversion.routed import Drive, point_of
from app.roads.connection import RouterAway
from app.roads.road_times import RoadTimes
from app.settings import Settings
from app.storage import road_cache
from app.storage.database import Database
from app.storage.road_cache import RoadCache
from tests.app.api.routes.test_days import Day
from tests.app.roads.days_by_road import by_road, car_seconds, near, relaying, site
from tests.app.small_requests import day_of, pump
from tests.jobs import assert_problem, cancel, checked_plan, metrics, once, quick, sql
from tests.service import Service, ended, solved, submit
from tests.tiny_map import OFF_MAP, OFF_ROAD, TOWNS

VADUZ = TOWNS["Vaduz"]
ROUTED = 'pourplan_drives_total{source="router"}'


@contextmanager
def serving(router, retry_seconds):
    """A service with a router of its own, whose URL has a password."""
    with router.another() as own:
        settings = own.settings | {"router_url": own.url.replace("//", "//me:s3cret@")}
        keys = {"api_keys": "acme:one,rival:two", "preload_engines": "search"}
        with Service(**settings, **keys, router_retry_seconds=retry_seconds) as service:
            service.router = own
            service.client.headers["Authorization"] = "Bearer one"
            yield service
            assert "s3cret" not in service.output
            assert "Traceback" not in service.output


@pytest.fixture(scope="module")
def roads(osrm):
    with serving(osrm, retry_seconds=0) as service:
        yield service


@contextmanager
def away(router):
    router.stop()
    try:
        yield
    finally:
        router.start()


def post(service, path, body, status=200):
    answer = service.client.post(path, json=body)
    assert answer.status_code == status, answer.text
    return answer.json()


def replanned(service, job, **changes):
    child = post(service, f"/v1/jobs/{job['id']}/replan", changes, 202)
    return checked_plan(service.client, ended(service.client, child))


def assert_driven(service, trips, order, location, plant=VADUZ):
    """That order's first load takes as long to its site as the router says."""
    trip = next(trip for trip in trips if trip["order"] == order)
    leaves, arrives = (datetime.fromisoformat(trip[name]) for name in ("load_end", "arrive"))
    expected = 1.4 * car_seconds(service.router, plant, location)
    assert (arrives - leaves).total_seconds() == pytest.approx(expected, abs=3)


def test_a_job_keeps_its_times_and_needs_the_router_no_more(roads):
    client, here = roads.client, near("Schaan", 1)
    request = by_road(site("A", here), site("far", OFF_ROAD), site("lost", OFF_MAP))
    job = solved(client, request)
    plan, path = checked_plan(client, job), f"/v1/jobs/{job['id']}"
    assert_driven(roads, plan["trips"], "A", here)
    assert {trip["order"] for trip in plan["trips"]} == {"A", "far"}
    assert plan["orders"][2]["reason"]["code"] == "no_road"
    for name in ("order far", "order lost"):
        assert any(name in warning and "nearest road" in warning for warning in plan["warnings"])

    risk = client.get(f"{path}/risk").json()
    with away(roads.router):
        assert solved(client, request)["cost"] == job["cost"]
        post(roads, "/v1/allocations", by_road(site("A", here)))
        sql(roads.database_url, "DELETE FROM road_drives")
        assert checked_plan(client, job) == plan
        assert client.get(f"{path}/risk").json() == risk
        assert client.get(f"{path}/plan.xlsx").status_code == 200
        assert replanned(roads, job, now="06:00")["trips"] == plan["trips"]
        assert solved(client, client.get(f"{path}/problem").json())["cost"] == job["cost"]
        assert Day(client, job=job["id"]).planned()["cost"] == job["cost"]


def test_a_site_that_is_moved_is_routed_again_and_no_other(roads):
    client, there = roads.client, near("Ruggell", 2)
    job = solved(client, by_road(site("A", near("Schaan", 2)), site("B", near("Triesen", 2))))
    problem, before = client.get(f"/v1/jobs/{job['id']}/problem").json(), metrics(client)[ROUTED]
    problem["orders"][0]["location"] = there
    edited = solved(client, problem)
    assert_driven(roads, checked_plan(client, edited)["trips"], "A", there)
    assert metrics(client)[ROUTED] == before + 2
    assert len(client.get(f"/v1/jobs/{edited['id']}/problem").json()["routed"]) == 3

    there = near("Balzers", 2)
    plan = replanned(roads, job, orders=[{"id": "A", "location": there}])
    assert_driven(roads, plan["trips"], "A", there)


def test_a_replan_can_turn_from_straight_lines_to_roads(roads):
    job = solved(roads.client, by_road(site("A", TOWNS["Planken"]), travel_source="straight"))
    plan = replanned(roads, job, travel_source="roads")
    assert_driven(roads, plan["trips"], "A", TOWNS["Planken"])


def test_a_quote_for_a_new_site_is_routed_and_is_accepted_with_the_same_times(roads):
    job, there = solved(roads.client, by_road(site("A", TOWNS["Schaan"]))), near("Eschen", 3)
    path, asked = f"/v1/jobs/{job['id']}/quotes", {"order": site("new", there, start="11:00")}
    offer = post(roads, path, asked)["offers"][0]
    assert_driven(roads, offer["trips"], "new", there)
    with away(roads.router):
        plan = replanned(roads, job, orders=[offer["order"]], locked_trips=offer["trips"])
        answer = roads.client.post(path, json={"order": site("other", near("Eschen", 4))})
    (trip,) = (trip for trip in plan["trips"] if trip["order"] == "new")
    assert (trip["arrive"], plan["warnings"]) == (offer["trips"][0]["arrive"], [])
    assert "connection refused" in assert_problem(answer, 503)["detail"]
    lost = post(roads, path, {"order": site("lost", OFF_MAP)})
    assert lost["reason"]["code"] == "no_road" and "order lost" in lost["warnings"][0]


def test_a_job_fails_with_the_cause_if_the_router_stays_away(roads):
    client = roads.client
    with away(roads.router):
        waiting = submit(client, by_road(site("A", near("Schaan", 5))))
        assert solved(client, quick())["attempt"] == 1
        job = ended(client, waiting)
        assert metrics(client)["pourplan_router_up"] == 0
        assert client.get("/readyz").status_code == 200
        assert "refused" in assert_problem(client.get("/readyz?router=true"), 503)["detail"]
    assert (job["status"], job["attempt"], job["plan_version"]) == ("failed", 3, 0)
    assert job["error"].startswith("The router cannot be reached: connection refused.")
    after = metrics(client)
    assert after["pourplan_router_up"] == 1 and after["pourplan_router_failures_total"] >= 3
    assert after["pourplan_job_crashes_total"] == 0
    assert client.get("/readyz?router=true").status_code == 200


def test_a_job_waits_for_valhalla_to_come_back_and_can_be_cancelled_meanwhile(valhalla):
    with serving(valhalla, retry_seconds=600) as service:
        client, request = service.client, by_road(site("A", TOWNS["Schaan"]), site("lost", OFF_MAP))
        with away(service.router):
            job, unwanted = (submit(client, request) for _ in range(2))
            for each in (job, unwanted):
                waiting = once(client, each, lambda now: now["waits_for"])
                assert "connection refused" in waiting["waits_for"] and waiting["error"] is None
            stopped = cancel(client, unwanted)
        assert (stopped["status"], stopped["error"], stopped["waits_for"]) == (
            "cancelled",
            None,
            None,
        )
        job = ended(client, job)
        assert (job["status"], job["waits_for"]) == ("succeeded", None) and job["attempt"] > 1
        plan = checked_plan(client, job)
        assert_driven(service, plan["trips"], "A", TOWNS["Schaan"])
        assert "order lost, which is off the router's map" in plan["warnings"][-1]
        assert_draws_routes(service)


def test_a_live_day_routes_what_its_events_add_or_move(roads):
    client, first, moved = roads.client, near("Schaan", 6), near("Ruggell", 6)
    fleet = {name: by_road()[name] for name in ("travel_source", "plants", "trucks", "options")}
    client.put("/v1/fleets/alps", json=fleet).raise_for_status()
    day = Day(client, fleet="alps", date="2026-03-02", problem={"orders": [site("A", first)]})
    day.planned({"type": "order", "order": {"id": "A", "location": moved}})
    assert_driven(roads, day.trips().values(), "A", moved)

    # The undo brings back a site that the new plant has never been routed to.
    plant = near("Eschen", 6)
    news = {"plants": [{"id": "Q", "location": plant}], "orders": [{"id": "A", "plants": ["Q"]}]}
    day.planned({"type": "change", **news}, {"type": "undo", "event": 1})
    assert_driven(roads, day.trips().values(), "A", first, plant)

    # More new sites than a call has rounds of routing.
    added = [site(f"N{n}", near("Triesen", n), start="13:00", plants=["P"]) for n in range(12)]
    day.planned(*({"type": "order", "order": order} for order in added))
    planned = next(order for order in added if f"{order['id']}-1" in day.trips())
    assert_driven(roads, day.trips().values(), planned["id"], planned["location"])

    with away(roads.router):
        sql(roads.database_url, "DELETE FROM road_drives")
        version = day.planned({"type": "order", "order": {"id": "A", "volume": 16}})["version"]
        assert post(roads, f"{day.url}/previews", {"trip": "A-1"})["violations"] == []
        assert day.get("/report") and day.get("/risk")
        phoned = site("phoned", near("Balzers", 6), start="16:00")
        assert_problem(day.post({"type": "order", "order": phoned}), 503)
        assert day.get()["version"] == version
        day.planned({"type": "order", "order": phoned | {"travel_minutes": 15}})
        assert "phoned-1" in day.trips()


def test_a_site_that_is_put_off_the_map_during_its_pour_does_not_stop_the_day(roads):
    here = TOWNS["Schaan"]
    day = Day(roads.client, problem=by_road(site("A", here, volume=40), site("B", TOWNS["Eschen"])))
    day.planned({"type": "tick", "at": "09:20"})
    day.planned({"type": "order", "order": {"id": "A", "location": OFF_MAP}})
    assert any("no drive for order A" in warning for warning in day.get("/plan")["warnings"])
    day.planned({"type": "tick", "at": "09:50"})
    day.planned({"type": "undo", "event": 2})
    assert sum(t["volume"] for t in day.trips().values() if t["order"] == "A") == 40


def test_a_days_job_asks_for_drives_that_no_event_did(roads):
    day = Day(roads.client, problem=by_road(site("A", TOWNS["Schaan"])))
    forget = "UPDATE days SET request = request::jsonb - 'routed' WHERE id = %s"
    sql(roads.database_url, forget, day.planned()["id"])
    day.planned({"type": "tick", "at": "06:00"})
    assert_driven(roads, day.trips().values(), "A", TOWNS["Schaan"])


def test_a_newer_sheet_moves_a_site(roads):
    day, there = Day(roads.client, problem=by_road(site("A", TOWNS["Schaan"]))), near("Eschen", 7)
    sheet = f"Order,Volume,Start,Latitude,Longitude\nA,8,09:00,{there['lat']},{there['lon']}\n"
    changes = roads.client.post(f"{day.url}/imports", files={"file": ("new.csv", sheet)}).json()
    day.planned(*changes["events"])
    assert_driven(roads, day.trips().values(), "A", there)


def test_the_travel_of_a_request_can_stand_in_for_the_router(roads):
    pumped = [site(name, TOWNS[name], pump_reach=20) for name in ("Schaan", "Eschen")]
    request = by_road(
        *pumped,
        site("own", TOWNS["Balzers"], travel_minutes=7),
        site("lost", OFF_MAP),
        yards=[{"id": "Y", "location": TOWNS["Triesen"]}],
        pumps=[pump(start="Y")],
    )
    answer = post(roads, "/v1/travel", request)
    minutes = {(entry["from"], entry["to"]): entry["minutes"] for entry in answer["travel"]}
    assert (minutes["P", "own"], minutes["P", "lost"]) == (7, None)
    across = 1.4 * car_seconds(roads.router, TOWNS["Schaan"], TOWNS["Eschen"])
    assert minutes["Schaan", "Eschen"] * 60 == pytest.approx(across, abs=2)
    assert any("order lost" in warning for warning in answer["warnings"])

    job = solved(roads.client, request)
    routed = day_of(roads.client.get(f"/v1/jobs/{job['id']}/problem").json()).problem
    stated = day_of(request | {"travel": answer["travel"], "travel_source": "straight"}).problem
    for part, tables in (
        ("roads", "to_site from_site between"),
        ("pump_roads", "from_depot across"),
    ):
        for table in tables.split():
            ours, theirs = (getattr(getattr(each, part), table) for each in (routed, stated))
            assert ours.tolist() == theirs.tolist()


def assert_draws_routes(service):
    there = near("Schaan", 8)
    legs = {"legs": [{"from": VADUZ, "to": end} for end in (there, OFF_MAP, OFF_ROAD, there)]}
    answer = post(service, "/v1/travel/routes", legs)
    line, lost, far, again = (route["line"] for route in answer["routes"])
    assert line == again and len(line) > 2 and lost is None and far
    assert line[0] == pytest.approx(point_of(VADUZ), abs=0.002)
    assert line[-1] == pytest.approx(point_of(there), abs=0.002)
    assert "legs[1] has no route." in answer["warnings"]
    assert answer["warnings"][-1].startswith("legs[2].to is ")
    return legs, answer


def test_routes_are_drawn_and_each_tenant_has_its_own_cache(roads):
    legs, answer = assert_draws_routes(roads)
    with away(roads.router):
        assert post(roads, "/v1/travel/routes", legs) == answer
        rival = {"Authorization": "Bearer two"}
        assert_problem(roads.client.post("/v1/travel/routes", json=legs, headers=rival), 503)
    too_many = roads.client.post("/v1/travel/routes", json={"legs": legs["legs"] * 26})
    assert assert_problem(too_many, 422)["errors"][0]["path"] == "legs"
    assert_problem(httpx.post(f"{roads.url}/v1/travel/routes", json=legs, trust_env=False), 401)


def test_without_a_router_roads_are_refused_by_name(client):
    request = by_road(site("A", TOWNS["Schaan"]))
    for path, body, field in [
        ("jobs", request, "travel_source"),
        ("jobs", by_road(), "travel_source"),
        ("travel", request, "travel_source"),
        ("allocations", request, "travel_source"),
        ("checks", {"problem": request, "trips": []}, "problem.travel_source"),
        ("days", {"problem": request}, "problem.travel_source"),
    ]:
        (error,) = assert_problem(client.post(f"/v1/{path}", json=body), 422)["errors"]
        assert error["path"] == field and "POURPLAN_ROUTER_URL" in error["message"]
    assert_problem(client.post("/v1/travel/routes", json={"legs": []}), 409)
    assert "pourplan_router_up" not in metrics(client)
    imported = client.post("/v1/imports", files={"file": json.dumps(request).encode()})
    assert imported.json()["problem"]["travel_source"] == "roads"


def with_cache(service, work):
    """`work` gets a function that gives the cache of some settings, and the database."""

    async def run():
        database = Database(service.database_url)
        usual = {"router_url": "http://router.invalid", "router_kind": "osrm"}
        try:
            await work(lambda **s: RoadCache(database, Settings(**usual | s), "tests"), database)
        finally:
            await database.close()

    asyncio.run(run())


PAIRS = [((-33.87, 151.21), (number, -179.999999)) for number in (-90.0, 0.0, 0.000001, 90.0)]


def test_the_cache_tells_routers_and_maps_apart_and_keeps_the_first_answer(roads):
    async def work(cache_of, _):
        first = {PAIRS[1]: Drive(60.5, (1.0, 2.0)), PAIRS[2]: Drive(None, (1.0, float("inf")))}
        await cache_of().add_drives(first)
        assert await cache_of().add_drives({PAIRS[1]: Drive(99.0, (1.0, 2.0))}) == {
            PAIRS[1]: first[PAIRS[1]]
        }
        assert await cache_of(router_url="http://me:new@router.invalid/").drives(PAIRS) == first
        assert await cache_of().drives([PAIRS[1][::-1]]) == {}
        for other in (
            {"router_url": "http://router.invalid:5001"},
            {"router_kind": "valhalla"},
            {"router_map": "spring"},
        ):
            assert await cache_of(**other).drives(PAIRS) == {}
        await cache_of(router_map="spring").add_drives(first)
        moved = cache_of(router_map="spring", router_url="http://router.invalid:5001")
        assert await moved.drives(PAIRS) == first

    with_cache(roads, work)


def test_the_cache_expires_and_is_trimmed_to_its_limit(roads, monkeypatch):
    async def work(cache_of, database):
        sql(roads.database_url, "DELETE FROM road_drives")
        cache, drive = cache_of(), Drive(60.0, (0.0, 0.0))
        await cache.add_drives({PAIRS[0]: Drive(None, (0.0, 0.0))})
        for ends in PAIRS[1:]:
            await cache.add_drives({ends: drive})
        sql(roads.database_url, "UPDATE road_drives SET expires_at = expires_at - interval '2 h'")
        assert list(await cache.drives(PAIRS)) != [] and await cache.drives(PAIRS[:1]) == {}
        assert await cache.add_drives({PAIRS[0]: drive}) == await cache.drives(PAIRS[:1])

        monkeypatch.setitem(road_cache.MOST_ROWS, road_cache.road_drives, 2)
        assert await road_cache.trim(database)
        assert (await cache.drives(PAIRS)).keys() == {PAIRS[0], PAIRS[3]}
        sql(roads.database_url, "UPDATE road_drives SET expires_at = expires_at - interval '7 d'")
        await road_cache.trim(database)
        assert sql(roads.database_url, "TABLE road_drives") == []

    with_cache(roads, work)


def test_only_what_is_not_cached_is_asked_for_and_the_truck_factor_comes_after(roads):
    here, there = point_of(VADUZ), point_of(TOWNS["Schaan"])
    pairs = [(here, there), (there, here), (there, point_of(TOWNS["Eschen"]))]

    async def work(cache_of, _):
        with relaying(roads.router) as relay:
            settings, cache = {"router_url": relay.url, "router_kind": "osrm"}, cache_of()
            plain, slow = (RoadTimes.of(Settings(**settings, truck_factor=f)) for f in (1, 2))
            first = await plain.drives(pairs[:1], cache)
            relay.tables_left = 1
            with pytest.raises(RouterAway, match="502"):
                await slow.drives(pairs, cache)
            relay.tables_left = 2
            found = await slow.drives(pairs, cache)
        assert sorted(relay.pairs()) == sorted(pairs)
        assert found[pairs[0]].seconds == pytest.approx(2 * first[pairs[0]].seconds, abs=1)

    with_cache(roads, work)
