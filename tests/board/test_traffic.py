"""Periods of traffic and the source of driving times, wherever the board carries a day."""

import json
import re
from datetime import datetime

import pytest
from playwright.sync_api import expect

from tests.board.dispatching import open_day
from tests.board.live_days import REPLAY, live_day, log_of, start_the_day
from tests.board.maps import set_time, share_of_way, show_map, site, valley_day
from tests.board.visits import (
    button,
    choose_file,
    open_job,
    press_for_plan,
    sent_for_planning,
    show_view,
)
from tests.service import solved

RUSH = {"start": "07:00", "end": "07:40", "factor": 2}


@pytest.fixture
def page(new_page):
    return new_page(refusals=[422])


def add_period(scope, period, suffix=""):
    for label, key in (("From", "start"), ("Until", "end")):
        scope.get_by_label(label + suffix, exact=True).fill(period[key])
    scope.locator("[name=factor]").last.fill(str(period["factor"]))


def test_traffic_is_typed_with_errors_at_its_fields_and_shades_the_plan(page, client):
    page.goto("/new")
    day = valley_day(site("A", "Ruggell", travel_minutes=30))
    choose_file(page, "day.json", json.dumps(day))
    expect(page.get_by_label("Order, row 1", exact=True)).to_have_value("A")
    source = page.locator("[name=travel_source]")
    source.select_option("Real roads")
    expect(source).to_have_accessible_description(re.compile("router"))
    source.select_option("Straight lines")
    show_view(page, "Traffic")
    for row, period in enumerate([RUSH, {"start": "7:30", "end": "9", "factor": 7}], start=1):
        button(page, "Add period").click()
        add_period(page, period, f", row {row}")
    factor = page.get_by_label("Driving times ×, row 2")
    expect(factor).to_have_attribute("aria-invalid", "true")
    factor.fill("1,5")
    expect(page.locator(".grid .cell-error")).to_contain_text("It overlaps row 1")
    button(page, "Remove row 2").click()
    problem, plan = press_for_plan(page, client, "Plan the day")
    assert problem["traffic"] == [RUSH]

    band, hour = page.locator(".axis .traffic"), page.locator(".tick", has_text="07:00")
    expect(band).to_have_text("× 2")
    assert band.bounding_box()["x"] == pytest.approx(hour.bounding_box()["x"], abs=1)
    expect(page.locator(".gantt .legend")).to_contain_text("Slow traffic")

    # Twenty minutes of the rush cover a third of the road, and twenty more the rest.
    (trip,) = plan["trips"]
    assert (trip["load_end"][11:16], trip["arrive"][11:16]) == ("07:20", "08:00")
    show_map(page)
    set_time(page, datetime.fromisoformat("2026-03-02T07:40+01:00"))
    assert share_of_way(page, "Truck", "Plant", "Order A") == pytest.approx(1 / 3, abs=0.02)


def test_traffic_comes_along_to_a_re_plan_another_date_and_a_borrowed_fleet(page, client):
    dated = {"start": "2026-03-02T16:00", "end": "2026-03-02T18:00", "factor": 1.5}
    open_job(page, solved(client, valley_day(traffic=[dated])))
    button(page, "Re-plan").click()
    button(page, "Traffic").click()
    button(page, "Add period").click()
    second = page.get_by_role("group", name="Period 2")
    add_period(second, RUSH | {"factor": 9})
    button(page, "Make the new plan").click()
    expect(second.locator("[name=factor]")).to_have_attribute("aria-invalid", "true")
    second.locator("[name=factor]").fill("2")
    problem, _ = press_for_plan(page, client, "Make the new plan")
    assert [period["factor"] for period in problem["traffic"]] == [1.5, 2]

    page.goto("/new")
    choose_file(page, "orders.csv", "id,volume,start,travel_minutes\nZ,8,09:00,20\n")
    expect(page.get_by_label("Order, row 1", exact=True)).to_have_value("Z")
    page.get_by_role("button", name="Use the plants, fleet and rules").click()
    expect(page.get_by_role("tab", name="Traffic")).to_contain_text("2")
    on_any_date = [{"start": "16:00", "end": "18:00", "factor": 1.5}, RUSH]
    assert sent_for_planning(page)["traffic"] == on_any_date

    page.go_back()
    page.go_back()
    button(page, "Start live day").click()
    page.get_by_label("Date of the day").fill("2031-05-06")
    day, problem = start_the_day(page, client)
    client.delete(f"/v1/days/{day['id']}")
    assert problem["traffic"] == on_any_date


def test_traffic_is_reported_on_a_live_day_and_undone(page, client):
    with live_day(client, valley_day(), **REPLAY) as day:
        button(open_day(page, day), "Traffic").click()
        add_period(page, RUSH)
        button(page, "Report it").click()
        expect(page.locator(".last-action")).to_contain_text("Traffic: 07:00–07:40 × 2")
        expect(page.locator(".axis .traffic")).to_have_text("× 2")
        assert [period["factor"] for period in log_of(client, day)[0]["traffic"]] == [2]
        button(page, "Undo").click()
        expect(page.locator(".axis .traffic")).to_have_count(0)
