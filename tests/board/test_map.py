"""The map on a service with no router and no tiles, where nothing may leave its origin."""

from datetime import datetime, timedelta
from itertools import combinations

import pytest
from playwright.sync_api import expect

from tests.app.small_requests import pump
from tests.board.dispatching import load, middle, open_day, row
from tests.board.live_days import REPLAY, live_day, log_of, plan_of, tell
from tests.board.maps import (
    click_between,
    half_way,
    mark,
    set_time,
    share_of_way,
    show_map,
    site,
    valley_day,
)
from tests.board.visits import (
    MARKUP,
    button,
    open_job,
    press_for_plan,
    sent_for_planning,
    show_view,
)
from tests.service import solved
from tests.tiny_map import TOWNS

ABOUT_200_METRES = 0.002


@pytest.fixture(scope="module")
def job(client):
    day = valley_day(
        site("A", "Ruggell", customer=MARKUP, travel_minutes=20),
        site("B", "Balzers", start="11:00", pump_reach=24),
        site("Stale", "Planken", max_age_minutes=5),
        site("Held", "Eschen", status="hold"),
        site("Lost", None, start="14:00", travel_minutes=10),
        plants=[{"id": "P", "name": f"Works {MARKUP}", "location": TOWNS["Vaduz"]}],
        yards=[{"id": "Y", "location": TOWNS["Triesen"]}],
        pumps=[pump(start="Y")],
    )
    made = solved(client, day)
    return made | {"plan": client.get(f"/v1/jobs/{made['id']}/plan").json()}


def test_a_plan_is_drawn_from_the_services_own_files_and_names_stay_text(page, client, job):
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    open_job(page, job)
    assert not any("leaflet" in url for url in asked)
    show_map(page)

    looks = {"Plant": "plant", "Yard": "yard", "Order A": "served", "Order Stale": "short"}
    for words, look in (looks | {"Order Held": "withdrawn"}).items():
        expect(mark(page, words)).to_have_attribute("data-look", look)
    expect(page.locator(".map-label", has_text="Works")).to_have_text(f"Works {MARKUP}")
    expect(page.locator(".map-view").locator("img, .mark b")).to_have_count(0)
    expect(page.locator(".map-legend")).to_contain_text("Not served in full")
    expect(page.locator(".map-legend")).to_contain_text("Straight line: this day does not use")
    expect(page.locator(".leaflet-control-scale")).to_contain_text("km")
    page.get_by_text("1 place has no location").click()
    expect(button(page, "Order Lost")).to_be_visible()

    assert any("leaflet.js" in url for url in asked)
    assert all(url.startswith(str(client.base_url)) and "/travel" not in url for url in asked)
    assert client.get("/v1/map").json() == {"router": False, "tiles": None}
    assert client.get("/").headers["content-security-policy"].endswith("; img-src 'self'")
    refused = "text => { try { document.body.innerHTML = text } catch (e) { return e.name } }"
    # In a page of its own, since the browser logs each refusal as an error.
    with page.context.new_page() as other:
        other.goto(f"/jobs/{job['id']}?view=map")
        expect(mark(other, "Plant")).to_be_visible()
        assert [other.evaluate(refused, text) for text in ("<svg/>", "<b>")] == ["TypeError"] * 2


def test_vehicles_follow_the_time_and_the_choice_is_shared_with_the_chart(page, job):
    trip = next(each for each in job["plan"]["trips"] if each["order"] == "A")
    truck = f"Truck {trip['truck']}"
    open_job(page, job)
    row(page, trip["truck"]).locator(".row-head").click()
    show_map(page)
    expect(page.get_by_label("Truck or pump on the map")).to_have_value(truck)
    expect(page.locator(".route.straight.loaded")).to_be_visible()

    set_time(page, datetime.fromisoformat(trip["load_end"]) + timedelta(minutes=5))
    assert share_of_way(page, truck, "Plant", "Order A") == pytest.approx(0.25, abs=0.02)
    for _ in range(10):
        page.get_by_label("Time on the map").press("ArrowRight")
    assert share_of_way(page, truck, "Plant", "Order A") == pytest.approx(0.75, abs=0.02)
    expect(page.locator(".time-readout")).to_have_text("07:55")
    expect(page.locator(".time-words")).to_contain_text(f"{truck} · Taking a load to A")

    set_time(page, datetime.fromisoformat("2026-03-02T11:05+01:00"))
    expect(page.get_by_role("img", name="Pump B1 · Pouring at B")).to_be_attached()
    page.mouse.click(*middle(mark(page, "Order B")))
    expect(page.locator('.order[data-order="B"]')).to_have_attribute("aria-pressed", "true")
    expect(page.locator(".route.straight.pump")).to_be_visible()
    show_view(page, "Trucks")
    expect(load(page, "B-1")).to_contain_class("lit")
    expect(load(page, "A-1")).not_to_contain_class("lit")


def test_a_site_that_is_placed_on_a_finished_plan_leads_to_a_re_plan(new_page, client, job):
    page = new_page(refusals=[422])
    open_job(page, job)
    show_map(page)
    page.get_by_text("1 place has no location").click()
    button(page, "Order Lost").click()
    dialog = click_between(page, "Order A", "Plant")
    expect(dialog).to_contain_text("Its typed drive of 10 min still outranks this position.")
    dialog.get_by_label("Drop its typed drive").check()
    button(dialog, "Add to a re-plan").click()
    problem, _ = press_for_plan(page, client, "Make the new plan")
    placed = problem["orders"][-1]
    assert placed["location"] == pytest.approx(half_way("Ruggell", "Vaduz"), abs=ABOUT_200_METRES)
    assert "travel_minutes" not in placed

    # Edit takes the fleet as it was before any re-plan, but not a plant's wrong position.
    moved = {"plants": [{"id": "P", "location": TOWNS["Schaan"]}]}
    replan = client.post(f"/v1/jobs/{job['id']}/replan", json=moved).json()
    page.goto(f"/jobs/{replan['id']}")
    button(page, "Edit").click()
    assert sent_for_planning(page)["plants"][0]["location"] == TOWNS["Schaan"]


def test_labels_do_not_pile_up_on_a_phone_and_a_day_with_no_locations_says_so(new_page, client):
    crowd = [
        site(f"O{n}", None, customer="Hoch- und Tiefbau", status="hold")
        | {"location": {"lat": 47.1 + n % 11 / 100, "lon": 9.5 + n % 13 / 200}}
        for n in range(120)
    ]
    page = new_page(viewport={"width": 390, "height": 800})
    open_job(page, solved(client, valley_day(site("A", "Ruggell"), *crowd)))
    show_map(page)
    expect(page.locator(".mark[data-site]")).to_have_count(121)
    boxes = page.locator(".map-label:visible").evaluate_all(
        "labels => labels.map(label => label.getBoundingClientRect().toJSON())"
    )
    assert len(boxes) > 10
    for a, b in combinations(boxes, 2):
        across = min(a["right"], b["right"]) - max(a["left"], b["left"])
        down = min(a["bottom"], b["bottom"]) - max(a["top"], b["top"])
        assert min(across, down) <= 0
    assert page.evaluate("document.documentElement.scrollWidth") == 390

    nowhere = valley_day(site("A", None, travel_minutes=20), plants=[{"id": "P"}])
    open_job(page, solved(client, nowhere))
    show_view(page, "Map")
    expect(page.locator(".map-view")).to_contain_text("No plant or site has a location yet")
    button(page, "Plant P").click()
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("Type or paste this one's latitude")
    figures = dialog.get_by_label("Latitude, longitude")
    figures.fill("47.1, 9.5")
    expect(dialog.locator(".map-label")).to_have_text("P")
    figures.clear()
    dialog.get_by_role("application").press("Enter")
    middle_of_map = [float(degrees) for degrees in figures.input_value().split(",")]
    assert middle_of_map == pytest.approx([47.1, 9.5], abs=1e-4)


def test_a_live_map_follows_now_and_keeps_its_view_while_a_site_is_moved(page, client):
    with live_day(client, valley_day(), **REPLAY) as day:
        tell(client, day, {"type": "tick", "at": "07:00"})
        show_map(open_day(page, day))
        expect(page.locator(".time-readout")).to_have_text("07:00")
        tell(client, day, {"type": "tick", "at": "07:10"})
        expect(page.locator(".time-readout")).to_have_text("07:10")
        set_time(page, datetime.fromisoformat("2026-03-02T09:00+01:00"))

        page.locator('.order[data-order="B"]').click()
        button(page, "Move on the map").click()
        dialog = click_between(page, "Order A", "Plant")
        view = page.locator(".map-view")
        plant_was, site_was = middle(mark(view, "Plant")), middle(mark(view, "Order B"))
        button(dialog, "Keep").click()
        expect(page.locator(".last-action")).to_contain_text("Order B: Latitude, longitude 47.1")
        (event,) = log_of(client, day)
        there = pytest.approx(half_way("Ruggell", "Vaduz"), abs=ABOUT_200_METRES)
        assert event["order"] == {"id": "B", "location": there}
        plan_of(client, day)
        page.wait_for_function(
            "y => document.querySelector('[data-site=B]').getBoundingClientRect().y < y",
            arg=plant_was[1],
        )
        assert middle(mark(view, "Plant")) == plant_was
        expect(page.locator(".time-readout")).to_have_text("09:00")

        button(page, "Undo").click()
        page.wait_for_function(
            "y => document.querySelector('[data-site=B]').getBoundingClientRect().y > y",
            arg=plant_was[1],
        )
        assert middle(mark(view, "Order B")) == site_was
        button(view, "Now").click()
        expect(page.locator(".time-readout")).to_have_text("07:10")

        button(page, "Take an order").click()
        page.get_by_label("Volume (m³)").fill("8")
        page.get_by_label("Start", exact=True).fill("13:00")
        button(page.locator(".task"), "Place on the map").click()
        button(click_between(page, "Order A", "Plant"), "Keep").click()
        button(page, "Accept 13:00").click()
        expect(page.locator(".mark[data-site]")).to_have_count(3)
        assert log_of(client, day)[-1]["order"]["location"] == there
