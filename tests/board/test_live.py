"""The live day: re-plan, lock, quote and risk."""

from datetime import UTC, datetime

from playwright.sync_api import expect

from tests.app.small_requests import order, request
from tests.board.visits import bar_of, button, clock_time, open_job, press_for_plan, show_view
from tests.service import solved

NOW = "09:00"


def test_a_truck_breaks_down_and_the_board_shows_what_changed(page, client, day):
    trips = day["plan"]["trips"]
    lost = next(trip for trip in trips if clock_time(trip["load_start"]) > "10:00")
    open_job(page, day)
    bar_of(page, lost).click()
    button(page.locator(".chosen"), "Truck broke down").click()
    page.get_by_label("Time now").fill(NOW)
    _, plan = press_for_plan(page, client, "Make the new plan")

    own = [trip for trip in plan["trips"] if trip["truck"] == lost["truck"]]
    assert all(clock_time(trip["load_start"]) < NOW for trip in own)
    changed = {change["trip"] for kind in plan["changes"].values() for change in kind}
    assert lost["id"] in changed
    drawn = changed & {trip["id"] for trip in plan["trips"]}
    expect(page.locator(".bar.changed")).to_have_count(len(drawn))
    expect(page.locator(".axis .now")).to_have_text(f"Now {NOW}")
    button(page, "See what changed").click()
    expect(page.get_by_role("tabpanel").locator("tbody tr")).to_have_count(len(changed))
    expect(page.locator("del", has_text=lost["truck"]).first).to_be_visible()
    page.get_by_role("link", name="The plan before").click()
    assert page.url.endswith(day["id"])


def test_a_lost_load_is_sent_again_and_a_smaller_one_is_shown(page, client):
    job = solved(client, request(order(volume=16), order("B", volume=8, start="12:00")))
    open_job(page, job)
    bar_of(page, {"id": "A-1"}).click()
    button(page.locator(".chosen"), "Load lost").click()
    page.get_by_label("Time now").fill("07:50")
    button(page.locator(".happenings"), "Change an order").click()
    form = page.get_by_role("group", name="Change an order")
    form.get_by_role("combobox").first.select_option("B")
    form.locator("[name=volume]").fill("5")
    _, plan = press_for_plan(page, client, "Make the new plan")

    assert "A-1" not in {trip["id"] for trip in plan["trips"]}
    assert plan["summary"]["served_volume"] == 21
    expect(page.locator(".notice.warning")).to_contain_text("Trip A-1 is lost")
    button(page, "See what changed").click()
    expect(page.get_by_role("row").filter(has_text="Resized")).to_contain_text("5 m³")


def test_a_quoted_order_is_accepted_as_offered(page, client, day):
    open_job(page, day)
    button(page, "Quote").click()
    form = page.locator(".task")
    typed = {"Customer": "Peeters", "Volume (m³)": "16", "Start": "14:30", "Drive (min)": "15"}
    for label, text in typed.items():
        form.get_by_label(label, exact=True).fill(text)
    with page.expect_response("**/quotes") as answer:
        button(page, "Find start times").click()
    offers = answer.value.json()["offers"]
    expect(page.locator(".offer > b")).to_have_text([clock_time(o["start"]) for o in offers])

    _, plan = press_for_plan(page, client, f"Accept {clock_time(offers[-1]['start'])}")
    booked = {trip["id"]: trip for trip in plan["trips"] if trip["order"] == "New-1"}
    for trip in offers[-1]["trips"]:
        for field in ("truck", "plant", "volume", "load_start", "pour_start"):
            assert booked[trip["id"]][field] == trip[field]
    expect(page.locator(".order", has_text="Peeters")).to_contain_text("16 m³")


def test_on_the_day_itself_the_time_now_follows_the_clock(page, day):
    page.clock.set_fixed_time(datetime(2026, 3, 3, 7, 10, tzinfo=UTC))
    open_job(page, day)
    button(page, "Re-plan").click()
    now = page.get_by_label("Time now")
    expect(now).to_have_value("08:10")
    page.clock.set_fixed_time(datetime(2026, 3, 3, 9, 30, tzinfo=UTC))
    expect(now).to_have_value("10:30")


def test_a_refused_quote_says_why_at_its_box(new_page, day):
    page = new_page(refusals=[422])
    open_job(page, day)
    button(page, "Quote").click()
    page.get_by_label("Start", exact=True).fill("10")
    button(page, "Find start times").click()
    expect(page.locator("[aria-invalid]:focus")).to_have_attribute("name", "volume")
    page.keyboard.type("8")
    page.get_by_label("Drive (min)").fill("200")
    page.keyboard.press("Enter")
    expect(page.locator(".offers")).to_contain_text("We cannot take it")
    expect(page.locator(".offers .notice").first).to_contain_text("90")


def test_every_kind_of_event_reaches_the_new_plan(page, client, day):
    trips = day["plan"]["trips"]
    locked = next(trip for trip in trips if trip["order"] == "4117")
    late = [trip for trip in trips if clock_time(trip["load_start"]) < NOW][-1]
    open_job(page, day)
    for trip, event in [(locked, "Lock"), (late, "Running late")]:
        bar_of(page, trip).click()
        button(page.locator(".chosen"), event).click()
    page.get_by_label("Time now").fill(NOW)

    def report(event, choice=None, **boxes):
        button(page.locator(".happenings"), event).click()
        form = page.get_by_role("group", name=event)
        if choice:
            form.get_by_role("combobox").first.select_option(choice)
        for name, text in boxes.items():
            form.locator(f"[name={name}]").fill(text)

    report("Plant down", "east", start="10:00", end="10:30")
    report("New order", volume="6", start="11", travel_minutes="10")
    report("Change an order", "4113", volume="40")
    report("Cancel an order", "4116")
    report("Extra truck", capacity="9")
    sent, plan = press_for_plan(page, client, "Make the new plan")

    volumes = {each["id"]: each["volume"] for each in sent["orders"]}
    assert (volumes["New-1"], volumes["4113"], volumes.get("4116")) == (6, 40, None)
    assert sent["plants"][2]["downtime"] == [{"start": "10:00", "end": "10:30"}]
    assert sent["trucks"][-1] == {"id": "Extra-1", "capacity": 9}
    now = {trip["id"]: trip for trip in plan["trips"]}
    assert now[late["id"]]["pour_end"] > late["pour_end"]
    assert now[locked["id"]]["locked"]
    assert now[locked["id"]]["pour_start"] == locked["pour_start"]
    bar_of(page, locked).click()
    expect(button(page.locator(".chosen"), "Unlock")).to_be_visible()


def test_the_risk_is_listed_by_order_and_leads_to_a_plan_with_slack(page, client, day):
    served = {trip["order"] for trip in day["plan"]["trips"]}
    open_job(page, day)
    show_view(page, "Risk")
    expect(page.locator(".risk tbody tr")).to_have_count(len(served))
    assert set(page.locator(".chance").all_inner_texts()) != {"0%"}
    for label in ("Drives vary by (%)", "Pours vary by (%)"):
        page.get_by_label(label).fill("0")
    button(page, "Simulate").click()
    expect(page.locator(".chance")).to_have_text(["0%"] * 3 * len(served))

    button(page, "Re-plan with more slack").click()
    sent, _ = press_for_plan(page, client, "Make the new plan")
    assert sent["buffer_minutes"] == 5
