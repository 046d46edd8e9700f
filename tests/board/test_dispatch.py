"""The dispatcher's page of a live day."""

import re

import pytest
from playwright.sync_api import expect

from tests.app.small_requests import fleet, order, request
from tests.board.dispatching import SMALL, load, middle, morning, open_day, row, trip_of
from tests.board.live_days import REPLAY, live_day, log_of, plan_of, tell
from tests.board.visits import MARKUP, button, clock_time, show_view

A_COST = re.compile(r"Costs nothing more|Costs [\d,]+ more|Saves [\d,]+")


@pytest.fixture
def today(client):
    with morning(client) as day:
        yield day


def choose_order(page, name):
    page.locator(f'.order[data-order="{name}"]').click()


def act(page, label):
    button(page.locator(".chosen"), label).click()


def test_two_dispatchers_see_each_others_changes_and_keep_what_they_typed(new_page, client, today):
    ann, bob = (open_day(new_page(), today) for _ in range(2))
    button(bob, "Take an order").click()
    bob.keyboard.type("Peet")

    load(ann, "A-1").click()
    act(ann, "Start loading")
    expect(load(bob, "A-1").locator(".stage-tag")).to_have_text("Loading")
    choose_order(ann, "B")
    act(ann, "Hold")
    expect(load(bob, "B-1")).to_have_count(0)
    bob.keyboard.type("ers")
    expect(bob.get_by_label("Customer")).to_have_value("Peeters")

    button(bob, "Close").click()
    choose_order(bob, "B")
    act(bob, "Release")
    expect(button(ann.locator(".chosen"), "Hold")).to_be_visible()
    act(bob, "Plus load")
    bob.get_by_label("More (m³)").fill("4")
    bob.keyboard.press("Enter")
    expect(ann.locator('.order[data-order="B"]')).to_contain_text("12 m³")
    assert plan_of(client, today)["summary"]["served_volume"] == 28


def test_a_drag_that_breaks_a_rule_is_refused_and_another_is_kept(page, client, today):
    before = trip_of(plan_of(client, today), "B-1")
    other = next(truck for truck in ("T1", "T2") if truck != before["truck"])
    open_day(page, today)
    form = page.get_by_role("form", name="Move a load")
    x, y = middle(load(page, "B-1"))

    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, middle(row(page, SMALL))[1], steps=3)
    expect(page.locator(".ghost")).to_contain_text("Breaks")
    page.mouse.up()
    expect(form.get_by_role("status")).to_contain_text(SMALL)
    expect(button(form, "Keep")).to_be_disabled()
    expect(button(form, "Force it")).to_be_visible()
    button(page, "Plant down").click()
    expect(page.get_by_label("Back at")).to_be_visible()
    expect(form).to_be_hidden()
    assert log_of(client, today) == []

    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 20, y, steps=2)
    # Another dispatcher's change redraws the load's row in the middle of the drag.
    tell(client, today, {"type": "order", "order": {"id": "B", "customer": "Maes"}})
    expect(load(page, "B-1")).to_contain_text("Maes")
    page.mouse.move(x + 40, middle(row(page, other))[1], steps=2)
    page.mouse.up()
    expect(form.get_by_role("status")).to_contain_text(A_COST)
    shown = form.get_by_label("Loads at").input_value()
    assert [event["type"] for event in log_of(client, today)] == ["order"]
    button(form, "Keep").click()

    expect(load(row(page, other), "B-1")).to_be_visible()
    after = trip_of(plan_of(client, today), "B-1")
    assert after["assigned"]
    assert clock_time(after["load_start"]) == shown > clock_time(before["load_start"])


def test_the_keyboard_moves_a_load_and_keeps_its_focus(page, client, today):
    tell(client, today, {"type": "assign", "trip": "B-1", "truck": "T1", "load_start": "10:35"})
    open_day(page, today)
    trucks = [each.get_attribute("data-truck") for each in page.locator("[data-truck]").all()]
    steps = trucks.index(SMALL) - trucks.index("T1")
    verdict = page.get_by_role("form", name="Move a load").get_by_role("status")
    load(page, "B-1").focus()

    for _ in range(steps):
        page.keyboard.press("Shift+ArrowDown")
    expect(verdict).to_contain_text("Breaks")
    page.keyboard.press("Enter")
    page.keyboard.press("Shift+ArrowUp")
    page.keyboard.press("Shift+ArrowRight")
    expect(verdict).to_contain_text(A_COST)
    assert len(log_of(client, today)) == 1
    page.keyboard.press("Enter")

    other = trucks[trucks.index(SMALL) - 1]
    expect(load(row(page, other), "B-1")).to_be_focused()
    assert clock_time(trip_of(plan_of(client, today), "B-1")["load_start"]) == "10:40"
    page.keyboard.press("Control+z")
    expect(load(row(page, "T1"), "B-1")).to_be_focused()


def test_a_phoned_order_is_quoted_as_it_is_typed_and_booked_at_the_time_offered(
    new_page, client, today
):
    page = open_day(new_page(locale="en-US", viewport={"width": 1280, "height": 640}), today)
    expect(page.locator(".axis .now")).to_have_text("Now 7:00 am")
    button(page, "Take an order").click()
    typed = {"Customer": MARKUP, "Volume (m³)": "16", "Start": "1:30 pm", "Drive (min)": "15"}
    for label, text in typed.items():
        page.get_by_label(label, exact=True).fill(text)
    expect(page.get_by_label("Start", exact=True)).to_have_value("1:30 pm")
    expect(button(page, "Accept 1:30 pm")).to_be_in_viewport(ratio=1)
    button(page, "Accept 1:45 pm").click()

    expect(page.locator(".order", has_text=MARKUP)).to_contain_text("1:45 pm · 16 m³ · 2 loads")
    [booking] = log_of(client, today)
    first = trip_of(plan_of(client, today), f"{booking['order']['id']}-1")
    assert clock_time(first["pour_start"]) == "13:45"
    button(page, "Take an order").click()
    expect(page.get_by_label("Customer")).to_be_empty()


def test_a_refused_order_says_why_at_its_box(new_page, client, today):
    page = open_day(new_page(refusals=[422]), today)
    button(page, "Take an order").click()
    page.get_by_label("Start", exact=True).fill("10")
    button(page, "Book as asked").click()
    expect(page.locator("[aria-invalid]:focus")).to_have_attribute("name", "volume")
    page.get_by_label("Order", exact=True).fill("A")
    button(page, "Book as asked").click()
    expect(page.locator(".task")).to_contain_text("There is already an order A.")
    assert log_of(client, today) == []


def test_undo_takes_back_ones_own_last_event_and_the_log_anyones(page, client, today):
    open_day(page, today)
    choose_order(page, "B")
    act(page, "Cancel order")
    expect(load(page, "B-1")).to_have_count(0)
    tell(client, today, {"type": "truck_down", "truck": "T3"})
    button(page, "Undo").click()
    expect(page.locator('.bar[data-order="B"]')).to_have_count(1)
    expect(row(page, "T3")).to_contain_text("Down")

    show_view(page, "Log")
    expect(page.locator(".event-log del")).to_have_text("Order B: Cancelled")
    page.get_by_role("row").filter(has_text="Truck T3 down").get_by_role("button").click()
    expect(page.locator(".event-log del")).to_have_count(2)
    assert plan_of(client, today)["outages"] == []


def test_each_alert_is_answered_by_its_own_button(page, client, today):
    first = trip_of(plan_of(client, today), "A-1")
    loading = {"type": "ticket", "trip": "A-1", "status": "loading", "at": first["load_start"]}
    tell(client, today, loading, {"type": "tick", "at": "07:48"})
    open_day(page, today)
    alerts = page.get_by_role("region", name="Alerts")
    overdue = alerts.locator('[data-code="overdue"]', has_text="A-1")
    expect(page.locator(".bar.overdue")).to_have_attribute("data-trip", "A-1")
    overdue.locator(".message").click()
    expect(page.locator(".chosen")).to_contain_text("“To job” is overdue")
    button(overdue, "It has now").click()
    expect(load(page, "A-1").locator(".stage-tag")).to_have_text("To job")
    expect(page.locator(".bar.overdue")).to_have_count(0)

    act(page, "Truck down")
    button(page, "Report it").click()
    expect(row(page, first["truck"])).to_contain_text("Down")
    expect(load(page, "A-1")).to_have_attribute("data-status", "lost")
    button(alerts.locator('[data-code="truck_down"]'), "It is back").click()
    expect(row(page, first["truck"])).not_to_contain_text("Down")
    expect(row(page, first["truck"]).locator("i.down")).to_have_count(0)
    assert log_of(client, today)[-1]["type"] == "truck_up"


def test_a_hidden_tab_lets_go_of_its_stream_and_catches_up_when_shown(page, client, today):
    set_hidden = """hidden => {
        Object.defineProperty(document, "hidden", { value: hidden, configurable: true });
        document.dispatchEvent(new Event("visibilitychange"));
    }"""
    open_day(page, today)
    with page.expect_event("requestfailed", lambda request: request.url.endswith("/stream")):
        page.evaluate(set_hidden, True)
    tell(client, today, {"type": "truck_down", "truck": "T3"})
    page.evaluate(set_hidden, False)
    expect(row(page, "T3")).to_contain_text("Down")


def test_a_large_fleet_is_narrowed_and_a_deleted_day_says_so(page, client):
    trucks = fleet(20)
    trucks[16]["driver"] = "Nele"
    with live_day(client, request(order(), trucks=trucks), **REPLAY) as day:
        tell(client, day, {"type": "truck_down", "truck": "T9", "at": "07:00"})
        rows = open_day(page, day).locator("[data-truck]")
        expect(rows).to_have_count(20)
        page.get_by_label("Trucks shown").select_option("Down (1)")
        expect(rows).to_have_attribute("data-truck", "T9")
        page.get_by_label("Find a truck or a driver").fill("nel")
        expect(page.get_by_text("No truck matches.")).to_be_visible()
        page.get_by_label("Trucks shown").select_option(index=0)
        expect(rows).to_have_attribute("data-truck", "T17")
    expect(page.get_by_text("This day has been deleted.")).to_be_visible()
