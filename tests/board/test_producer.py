"""Drivers' hours, pumps and orders that are not firm, on a plan's page and in the live day."""

import re

import pytest
from playwright.sync_api import expect

from tests.app.small_requests import fleet, order, request, trip
from tests.board.visits import (
    FEW_STEPS,
    MARKUP,
    USUAL_RULES,
    bar_of,
    button,
    clock_time,
    open_job,
    press_for_plan,
    show_view,
)
from tests.service import solved

SITE = {
    "address": "Kaai 12, Gent",
    "contact": "Jan",
    "phone": "09 555 01 23",
    "reference": "PO-7731",
    "notes": "Gate B",
}


@pytest.fixture(scope="module")
def job(client):
    """One driver's long day: a pumped pour in two mixes, a will-call, and a plus load."""
    day = request(
        order("slab", pump_reach=24, max_gap_minutes=120, **SITE),
        {"id": "top", "volume": 4, "after": "slab", "unload_minutes": 20},
        order("call", start="13:00", status="will_call"),
        order("plus", start="16:00", plus_volume=4, max_gap_minutes=120),
        order("far", travel_minutes=200, status="will_call"),
        {"id": "held", "volume": 8, "status": "hold", "travel_minutes": 10},
        order("gone", status="cancelled"),
        plants=[{"id": "P", "prepare_minutes": 5}],
        trucks=fleet(1, driver="An Peeters"),
        pumps=[{"id": "B1", "reach": 32, "start": "P"}, {"id": "B2", "reach": 18}],
        options=FEW_STEPS,
        **USUAL_RULES,
    )
    made = solved(client, day)
    return made | {"plan": client.get(f"/v1/jobs/{made['id']}/plan").json()}


def entry(page, name):
    return page.locator(f'.order[data-order="{name}"]')


def breaks_of(plan):
    return [each for each in plan["trucks"][0]["segments"] if each["kind"] == "break"]


def as_hours(minutes):
    return f"{round(minutes) // 60}:{round(minutes) % 60:02}"


def test_the_chart_draws_every_segment_of_trucks_and_pumps_and_names_each_kind(page, job):
    plan = job["plan"]
    open_job(page, job)
    for name, (vehicle,) in [("T1", plan["trucks"]), ("Pump B1", plan["pumps"])]:
        drawn = page.get_by_role("group", name=name).locator(".track i")
        kinds = drawn.evaluate_all("parts => parts.map(part => part.classList[0])")
        assert sorted(kind.removeprefix("pump_") for kind in kinds) == sorted(
            each["kind"] for each in vehicle["segments"]
        )
    expect(page.get_by_role("group", name="T1")).to_contain_text("An Peeters")
    expect(page.get_by_role("group", name="Pump B2")).to_contain_text("Not used")
    legend = page.get_by_label("Legend")
    for name in ("Pre-trip checks", "Preparing", "Break", "Washout", "Pump waits", "Tentative"):
        expect(legend).to_contain_text(name)

    first = plan["pump_jobs"][0]
    pumping = page.locator('.bar[data-pump="B1"][data-order="slab"]')
    pumping.click()
    span = f"{clock_time(first['arrive'])}–{clock_time(first['leave'])}"
    expect(page.get_by_role("tooltip")).to_contain_text(f"On site{span}")
    expect(page.locator(".chosen dd")).to_have_text(list(SITE.values()))
    expect(page.locator(".chosen")).to_contain_text("pump B1")
    pours = (bar.locator(".pour") for bar in (pumping, bar_of(page, {"id": "slab-1"})))
    on_pump, on_truck = (pour.bounding_box()["x"] for pour in pours)
    assert on_pump == pytest.approx(on_truck, abs=1)


def test_tentative_loads_differ_in_outline_and_label_on_paper_too(page, job):
    open_job(page, job)
    page.emulate_media(media="print")
    assert {t["id"] for t in job["plan"]["trips"] if t["tentative"]} == {"call-1", "plus-2"}
    for load in job["plan"]["trips"]:
        bar, tentative = bar_of(page, load), load["tentative"]
        expect(bar).to_have_text(f"? {load['order']}" if tentative else load["order"])
        expect(bar.locator(".pour")).to_have_css("border-style", "dashed" if tentative else "none")


def test_orders_that_are_not_firm_are_shown_as_such_and_are_no_failure(page, job):
    open_job(page, job)
    for name, words in {
        "call": "Will-call",
        "far": "Will-call · no room",
        "held": "On hold",
        "gone": "Cancelled",
    }.items():
        expect(entry(page, name).locator(".badge")).to_have_text(words)
    expect(entry(page, "plus")).to_contain_text("8 m³ plus 4")
    expect(entry(page, "top")).to_contain_text("after slab")
    expect(page.locator(".badge.bad, .tile .short")).to_have_count(0)
    expect(page.locator(".tile", has_text="Orders served")).to_contain_text("4 of 4")
    expect(page.locator(".tile", has_text="Delivered")).to_contain_text("12 m³ tentative")
    show_view(page, "Orders")
    expect(page.get_by_role("group", name="held")).to_contain_text("on hold")
    expect(page.locator("main")).not_to_contain_text(re.compile("not served|NaN", re.I))


def test_an_order_that_waits_for_its_pump_says_so(page, client):
    orders = order(pump_reach=24), order("B", start="09:00", pump_reach=24)
    day = request(*orders, pumps=[{"id": "B1", "reach": 24}], options=FEW_STEPS)
    open_job(page, solved(client, day))
    expect(entry(page, "B")).to_contain_text("Pump B1 comes from order A at 09:30")


def test_a_held_order_with_no_start_keeps_the_load_that_has_left(page, client):
    held = {"id": "held", "volume": 16, "status": "hold", "travel_minutes": 20}
    left = trip("09:35", "10:00", id="held-1", order="held")
    day = request(order(), held, locked_trips=[left], options=FEW_STEPS)
    open_job(page, solved(client, day))
    expect(entry(page, "held")).to_have_text("held On hold16 m³ · 1 load")
    show_view(page, "Orders")
    expect(bar_of(page, left)).to_be_visible()


def test_hours_are_listed_by_driver(page, job):
    plan = job["plan"]
    (truck,), pace = plan["trucks"], f"{round(plan['summary']['volume_per_truck_hour'], 2):g}"
    assert truck["overtime_minutes"] > 0
    open_job(page, job)
    expect(page.locator(".tile", has_text="Per truck-hour")).to_contain_text(f"{pace} m³")
    expect(page.locator(".tile", has_text="Paid time")).to_contain_text("min overtime")
    show_view(page, "Drivers")
    rests = [f"{clock_time(each['start'])}–{clock_time(each['end'])}" for each in breaks_of(plan)]
    paid, overtime = as_hours(truck["paid_minutes"]), as_hours(truck["overtime_minutes"])
    times = clock_time(truck["call_in"]), clock_time(truck["finish"]), ", ".join(rests)
    expect(page.locator(".drivers tbody tr").first.locator("td")).to_have_text(
        ["T1", "An Peeters", *times, paid, paid, overtime, "5", "32 m³", pace]
    )


def test_run_sheets_carry_the_driver_the_site_the_breaks_and_what_is_tentative(page, job):
    plan = job["plan"]
    open_job(page, job)
    show_view(page, "Run sheets")
    truck, pump = (page.locator(".run-sheet").nth(n) for n in (0, 1))
    expect(truck.locator("h3")).to_contain_text("Truck T1 · An Peeters")
    starts = [t["load_start"] for t in plan["trips"]] + [b["start"] for b in breaks_of(plan)]
    expect(truck.locator("td:first-child")).to_have_text([*map(clock_time, sorted(starts))])
    expect(truck.locator("tr", has_text="Break until")).to_have_count(len(breaks_of(plan)))
    expect(truck.locator("tr", has_text="Tentative")).to_contain_text(["call", "plus"])
    expect(pump.locator("td:nth-child(2)")).to_have_text(["slab", "top"])
    for sheet in (truck, pump):
        expect(sheet.locator(".site dd")).to_have_text(list(SITE.values()))


def test_markup_in_the_details_of_orders_drivers_and_pumps_is_shown_as_text(page, client):
    day = request(
        order(pump_reach=24, **dict.fromkeys(SITE, MARKUP)),
        trucks=fleet(1, driver=MARKUP),
        pumps=[{"id": MARKUP, "reach": 32}],
        options=FEW_STEPS,
    )
    open_job(page, solved(client, day))
    for bar in page.locator(".bar").all():
        bar.click()
        expect(page.get_by_role("tooltip")).to_contain_text(MARKUP)
        expect(page.locator(".chosen dd")).to_have_text([MARKUP] * len(SITE))
        expect(page.locator("main img")).to_have_count(0)
    for view in ("Drivers", "Run sheets"):
        show_view(page, view)
        expect(page.get_by_role("tabpanel")).to_contain_text(MARKUP)
        expect(page.locator("main img")).to_have_count(0)
    button(page, "Edit").click()
    expect(page.get_by_label("Notes, row 1")).to_have_value(MARKUP)


def test_a_plan_from_before_work_rules_and_pumps_still_draws(page, client):
    old_job = solved(client, request(order(volume=16), options=FEW_STEPS))
    newer = re.compile("pump|paid|overtime|thin|tentative|plant_cost|truck_hour|driver|metadata")
    plan = client.get(f"/v1/jobs/{old_job['id']}/plan").json(
        object_hook=lambda part: {k: v for k, v in part.items() if not newer.search(k)}
    )
    page.route("**/v1/jobs/*/plan", lambda route: route.fulfill(json=plan))
    open_job(page, old_job)
    expect(page.locator(".bar:not(.tentative)")).to_have_count(2)
    expect(page.locator(".tile")).to_have_count(7)
    for view in ("Orders", "Plant bays", "Drivers", "Run sheets"):
        show_view(page, view)
        expect(page.locator("main")).not_to_contain_text(re.compile("NaN|undefined|null"))


def test_a_will_call_is_confirmed_an_order_held_and_another_released(new_page, client, job):
    page = new_page(refusals=[422])
    open_job(page, job)
    for name, action in [("call", "Confirm"), ("plus", "Hold"), ("held", "Release")]:
        entry(page, name).click()
        button(page.locator(".chosen"), action).click()
        button(page, "Close").click()
    button(page, "Re-plan").click()
    button(page, "Make the new plan").click()
    start = page.get_by_role("group", name="Release an order").locator("[name=start]")
    expect(start).to_have_attribute("aria-invalid", "true")
    start.fill("16")
    _, plan = press_for_plan(page, client, "Make the new plan")

    statuses = {each["id"]: each["status"] for each in plan["orders"]}
    assert [statuses[name] for name in ("call", "plus", "held")] == ["served", "on_hold", "served"]
    assert not any(load["tentative"] for load in plan["trips"])


def test_a_pump_goes_out_of_service_and_an_extra_one_takes_over(page, client, job):
    open_job(page, job)
    entry(page, "slab").click()
    button(page.locator(".chosen"), "Pump down").click()
    button(page, "Extra pump").click()
    page.get_by_label("Reach (m)").fill("36")
    sent, plan = press_for_plan(page, client, "Make the new plan")
    assert sent["pumps"][0]["out_of_service"]
    assert [each["pump"] for each in plan["pump_jobs"]] == ["Extra-1", "Extra-1"]
    expect(page.get_by_role("group", name="Pump B1").locator(".down")).to_have_count(1)


def test_a_quoted_will_call_is_booked_with_its_pump_and_its_address(page, client):
    pumps = [{"id": "B1", "reach": 18}, {"id": "B2", "reach": 32}]
    open_job(page, solved(client, request(pumps=pumps, options=FEW_STEPS)))
    button(page, "Quote").click()
    form = page.locator(".task")
    form.get_by_text("Address, contact and notes").click()
    typed = {"volume": "8", "start": "12", "travel_minutes": "15", "pump_reach": "24"}
    for name, text in (typed | {"plus_volume": "4"} | SITE).items():
        form.locator(f"[name={name}]").fill(text)
    form.get_by_role("combobox", name="Status").select_option(label="Will-call")
    button(page, "Find start times").click()
    expect(page.locator(".offer").first).to_contain_text("pump B2")
    sent, plan = press_for_plan(page, client, "Accept 12:00")

    asked = SITE | {"status": "will_call", "plus_volume": 4, "pump_reach": 24}
    assert asked.items() <= sent["orders"][-1].items()
    assert [(each["pump"], each["order"]) for each in plan["pump_jobs"]] == [("B2", "New-1")]
    expect(bar_of(page, {"id": "New-1-1"})).to_contain_class("tentative")
