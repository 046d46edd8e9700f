"""The board on a service with a real router and a source of tiles."""

import math
import re
from datetime import datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.board.maps import (
    click_between,
    half_way,
    mark,
    set_time,
    show_map,
    site,
    tile_server,
    valley_day,
)
from tests.board.visits import MARKUP, await_plan, button, open_job, press_for_plan, show_view
from tests.service import Service, solved, submit
from tests.tiny_map import OFF_ROAD, TOWNS


@pytest.fixture(scope="module")
def tiles():
    with tile_server() as server:
        yield server


@pytest.fixture(scope="module")
def own_router(osrm):
    with osrm.another() as router:
        yield router


@pytest.fixture(scope="module")
def roads(own_router, tiles):
    source = {"tiles_url": tiles.origin + "/t/{z}/{x}/{y}.png", "tiles_credit": f"© {MARKUP}"}
    with Service(**own_router.settings, **source, router_retry_seconds=1) as service:
        yield service


@pytest.fixture
def page(new_page, roads, tiles):
    return new_page(roads.url, refusals=[503], tiles=tiles.origin)


def on_roads(*orders):
    return valley_day(*orders, travel_source="roads")


def tile_of(town, zoom):
    """By the formula of OpenStreetMap's tile names."""
    lat, lon = TOWNS[town].values()
    x, y = (lon + 180) / 360, (1 - math.asinh(math.tan(math.radians(lat))) / math.pi) / 2
    return f"/t/{zoom}/{int(x * 2**zoom)}/{int(y * 2**zoom)}.png"


def test_routes_follow_the_roads_over_tiles_and_both_are_credited(page, roads, tiles):
    job = solved(roads.client, on_roads())
    first_trip = roads.client.get(f"/v1/jobs/{job['id']}/plan").json()["trips"][0]
    open_job(page, job)
    show_map(page)
    page.locator('.order[data-order="A"]').click()
    route = page.locator(".route.road.loaded")
    expect(route).to_be_visible()
    assert route.get_attribute("d").count("L") > 2
    expect(page.locator(".map-legend")).to_contain_text("Route by road")
    expect(page.locator(".map-legend")).not_to_contain_text("Straight line")
    # At any time of its drive the truck is on the line that is drawn.
    distance = """([line, truck]) => {
        const { x, y, width, height } = truck.getBoundingClientRect();
        const points = Array.from({ length: Math.ceil(line.getTotalLength()) }, (_, along) =>
            line.getPointAtLength(along).matrixTransform(line.getScreenCTM()));
        const away = (point) => Math.hypot(point.x - x - width / 2, point.y - y - height / 2);
        return Math.min(...points.map(away));
    }"""
    leaves = datetime.fromisoformat(first_trip["load_end"])
    truck = page.locator('.mark.picked [data-look="loaded"]')
    for minutes in (3, 6, 9):
        set_time(page, leaves + timedelta(minutes=minutes))
        assert page.evaluate(distance, [route.element_handle(), truck.element_handle()]) < 3

    credit = page.locator(".map-credit")
    expect(credit).to_contain_text(f"© {MARKUP}")
    expect(credit.get_by_role("link", name="© OpenStreetMap contributors")).to_be_visible()
    expect(page.locator("img.leaflet-tile-loaded").first).to_be_visible()
    paths = {path for path, _ in tiles.asked}
    assert any(tile_of("Vaduz", zoom) in paths for zoom in range(10, 16))
    assert {headers["Referer"] for _, headers in tiles.asked} == {f"{roads.url}/"}
    policy = roads.client.get("/").headers["content-security-policy"]
    assert policy.endswith(f"; img-src 'self' {tiles.origin}")
    assert policy.count(tiles.origin) == 1


def test_the_editor_places_a_plant_and_a_site_and_shows_the_routers_notes(page, roads):
    job = solved(roads.client, on_roads(site("A", "Ruggell"), site("B", "Balzers", status="hold")))
    open_job(page, job)
    button(page, "Edit").click()
    expect(page.get_by_label("Drives that are not typed")).to_have_value("roads")
    button(page, "Place row 1 on the map").click()
    dialog = page.get_by_role("dialog")
    dialog.get_by_label("Latitude, longitude").fill("95, 9")
    button(dialog, "Keep").click()
    expect(dialog).to_contain_text("type a latitude from -90 to 90")
    dialog.get_by_label("Latitude, longitude").fill("{lat}, {lon}".format(**OFF_ROAD))
    expect(dialog).to_contain_text(re.compile(r"The nearest road is [\d.]+ km away"))
    button(dialog, "Keep").click()
    expect(page.get_by_label("Latitude, longitude, row 1")).to_be_focused()
    expect(page.locator(".notice.warning")).to_contain_text(re.compile(r"the router.*\bA\b.*road"))
    page.get_by_label("Latitude, longitude, row 1").fill("{lat}, {lon}".format(**TOWNS["Eschen"]))
    expect(page.locator(".notice.warning")).to_have_count(0)

    show_view(page, "Plants")
    button(page, "Place row 1 on the map").click()
    expect(mark(dialog, "Order B")).to_be_visible()
    button(click_between(page, "Order A", "Order B"), "Keep").click()
    problem, plan = press_for_plan(page, roads.client, "Plan the day")
    assert problem["travel_source"] == "roads"
    there = pytest.approx(half_way("Eschen", "Balzers"), abs=0.002)
    assert problem["plants"][0]["location"] == there
    assert plan["summary"]["orders_served"] == 1


def test_with_the_router_away_lines_are_marked_straight_and_a_failed_job_offers_ways_on(
    page, roads, own_router
):
    planned = solved(roads.client, on_roads(site("A", "Planken")))
    own_router.stop()
    try:
        page.goto(f"/jobs/{submit(roads.client, on_roads(site('A', 'Triesenberg')))['id']}")
        expect(page.locator(".notice.error")).to_contain_text(re.compile("failed.*router"))
        expect(button(page, "Try again")).to_be_visible()
        button(page, "Edit").click()
        expect(page.locator(".notice.warning")).to_contain_text("The roads could not be checked")
        page.go_back()
        button(page, "Plan on straight lines").click()
        await_plan(page)

        open_job(page, planned)
        show_map(page)
        expect(page.locator(".map-legend")).to_contain_text("Straight line: the router is away")
        expect(page.locator(".route.straight.context")).to_be_visible()
        expect(page.locator(".map-credit a")).to_be_hidden()
    finally:
        own_router.start()
    button(page, "Try again").click()
    expect(page.locator(".map-legend")).to_contain_text("Route by road")
    expect(page.locator(".map-notes")).to_be_empty()
