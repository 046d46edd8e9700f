"""A plan on the screen and on paper. The browser is in Auckland, and the day in Brussels."""

import pytest
from playwright.sync_api import expect

from tests.app.small_requests import fleet, order, request
from tests.board.visits import (
    MARKUP,
    bar_of,
    button,
    clock_time,
    example,
    open_job,
    press_for_plan,
    show_view,
)
from tests.service import solved, submit

TRIP_BARS = ".bar[data-trip]"


def test_an_example_becomes_a_gantt_chart_with_its_own_address(page, client):
    page.goto("/home")
    _, plan = press_for_plan(page, client, "Plan Two pours")
    expect(page.locator(TRIP_BARS)).to_have_count(len(plan["trips"]))
    expect(page.locator(".bar i.pour")).to_have_count(3)
    expect(page.locator(".figures")).to_contain_text("22 m³")
    address = page.url

    page.get_by_role("link", name="Days and plans", exact=True).click()
    page.get_by_role("link", name="Two pours").first.click()
    assert page.url == address
    show_view(page, "Plant bays")
    page.reload()
    expect(page.get_by_role("tab", selected=True)).to_have_text("Plant bays")


def test_each_view_draws_every_trip_and_lights_up_the_chosen_order(page, day):
    trips = day["plan"]["trips"]
    open_job(page, day)
    page.locator('.order[data-order="4104"]').click()
    for view in ("Orders", "Plant bays", "Trucks"):
        show_view(page, view)
        expect(page.locator(TRIP_BARS)).to_have_count(len(trips))
        lit = page.locator(f"{TRIP_BARS}.lit").evaluate_all(
            "bars => bars.map(bar => bar.dataset.trip)"
        )
        assert set(lit) == {trip["id"] for trip in trips if trip["order"] == "4104"} != set()

    width = page.locator(".bar").first.bounding_box()["width"]
    button(page, "Zoom in").click()
    assert page.locator(".bar").first.bounding_box()["width"] > 1.4 * width
    button(page, "Whole day").click()
    assert page.locator(".bar").first.bounding_box()["width"] == pytest.approx(width)


def test_unserved_orders_come_first_with_the_figures_and_the_trucks_needed(page, day):
    plan = day["plan"]
    open_job(page, day)
    too_far = next(order for order in plan["orders"] if order["id"] == "4112")
    expect(page.locator(".attention .order", has_text="4112")).to_contain_text(
        too_far["reason"]["message"]
    )
    expect(page.locator(".order").first).to_contain_text("Not served")
    expect(page.locator(".tile", has_text="Trucks used")).to_contain_text(
        f"{plan['summary']['trucks_used']} of 20"
    )
    peak = max(step["trucks_busy"] for step in plan["plants"][0]["demand"])
    expect(page.locator(".demand figure").nth(1)).to_contain_text(f"Peak {peak} of")
    trips = plan["trips"]
    out = max(
        sum(o["load_start"] <= t["load_start"] < o["return_at"] for o in trips) for t in trips
    )
    expect(page.locator(".demand figure").first).to_contain_text(f"Peak {out} of")


def test_times_and_bars_stand_in_the_plans_zone(page, client):
    job = solved(client, example("tiny", timezone="Asia/Kathmandu"))
    open_job(page, job)
    bar = bar_of(page, {"id": "slab-1"})
    bar.hover()
    expect(page.get_by_role("tooltip")).to_contain_text("Pours08:00–08:20")
    eight = page.locator(".tick", has_text="08:00").bounding_box()
    assert bar.locator(".pour").bounding_box()["x"] == pytest.approx(eight["x"], abs=1.5)


def test_the_chart_is_worked_by_keyboard(page, day):
    open_job(page, day)
    page.get_by_role("tab", name="Trucks").focus()
    for _ in range(4):  # Past the three buttons that zoom.
        page.keyboard.press("Tab")
    for _ in range(len(day["plan"]["pumps"]) + 1):
        page.keyboard.press("ArrowDown")
    page.keyboard.press("End")
    truck = page.locator(f".row:has({TRIP_BARS})").nth(1).get_attribute("aria-label")
    last = [trip for trip in day["plan"]["trips"] if trip["truck"] == truck][-1]
    expect(bar_of(page, last)).to_be_focused()
    expect(page.get_by_role("tooltip")).to_contain_text(clock_time(last["pour_start"]))

    page.keyboard.press("Enter")
    expect(page.locator(".order.lit")).to_contain_text(last["order"])
    page.keyboard.press("Escape")
    expect(page.locator(".lit")).to_have_count(0)


def test_a_running_job_shows_its_plan_and_keeps_it_when_stopped(page, client, day):
    options = {"engine": "search", "threads": 1, "time_limit_seconds": 600}
    job = submit(client, example("day", options=options))
    try:
        page.goto(f"/jobs/{job['id']}")
        expect(page.locator(".progress")).to_contain_text("best cost")
        expect(page.locator(".bar").first).to_be_visible()
        button(page, "Stop and keep").click()
        expect(page.locator(".title .badge")).to_have_text("Stopped")
    finally:
        client.post(f"/v1/jobs/{job['id']}/cancel")
    plan = client.get(f"/v1/jobs/{job['id']}/plan").json()
    expect(page.locator(TRIP_BARS)).to_have_count(len(plan["trips"]))
    expect(button(page, "Re-plan")).to_be_enabled()


def test_markup_in_names_is_shown_as_text(page, client):
    request = example("tiny", name=MARKUP)
    request["orders"][0]["customer"] = request["plants"][0]["name"] = MARKUP
    request["trucks"][0]["id"] = request["orders"][1]["id"] = MARKUP
    open_job(page, solved(client, request))
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    page.locator(".order", has_text="slab").click()
    expect(page.locator(".chosen")).to_contain_text(f"slab {MARKUP}")
    bar_of(page, {"id": "slab-1"}).hover()
    expect(page.get_by_role("tooltip")).to_contain_text(MARKUP)
    for view in ("Orders", "Plant bays", "Run sheets", "Risk"):
        show_view(page, view)
        expect(page.get_by_role("tabpanel")).to_contain_text(MARKUP)
        expect(page.locator("main img")).to_have_count(0)
    button(page, "Edit").click()
    expect(page.get_by_label("Customer, row 1")).to_have_value(MARKUP)
    page.go_back()
    page.get_by_role("link", name="Days and plans", exact=True).click()
    expect(page.get_by_role("link", name=MARKUP)).to_be_visible()


def test_printing_gives_the_whole_chart_and_a_run_sheet_for_each_truck(page, day):
    open_job(page, day)
    button(page, "Zoom in").click()
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    plan = day["plan"]
    expect(page.locator(".run-sheet:visible")).to_have_count(len(plan["trucks"] + plan["pumps"]))
    work = page.locator(".run-sheet tbody tr", has_not_text="Break until")
    expect(work).to_have_count(len(plan["trips"] + plan["pump_jobs"]))
    expect(button(page, "Re-plan")).to_be_hidden()
    frame, chart = (page.locator(part).bounding_box() for part in (".gantt-window", ".sheet"))
    assert chart == pytest.approx(frame, abs=1)


def test_printing_unfolds_every_warning(page, client):
    notes = [f"Note {number} for the driver." for number in range(30)]
    open_job(page, solved(client, example("tiny", warnings=notes)))
    expect(page.get_by_text(notes[0])).to_be_hidden()
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator(".notice li:visible")).to_have_text(notes)
    assert page.locator(".bullets").evaluate("list => list.scrollHeight <= list.clientHeight")
    page.emulate_media(media="screen")
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    expect(page.get_by_text(notes[0])).to_be_hidden()


def test_a_break_after_midnight_is_drawn_on_the_night_that_it_was_planned_for(page, client):
    night = fleet(1, available_from="20:00", downtime=[{"start": "01:00", "end": "01:30"}])
    orders = order(start="23:00"), order("B", start="02:30")
    open_job(page, solved(client, request(*orders, trucks=night)))
    first, second = (page.locator(".bar").nth(n).bounding_box() for n in (0, 1))
    assert first["x"] < page.locator(".down").first.bounding_box()["x"] < second["x"]


def test_a_narrow_window_does_not_scroll_sideways(new_page, day):
    page = new_page(viewport={"width": 390, "height": 800})
    for address, part in [("/home", ".job-list"), (f"/jobs/{day['id']}", ".demand")]:
        page.goto(address)
        expect(page.locator(part)).to_be_visible()
        assert page.evaluate("document.documentElement.scrollWidth") == 390
