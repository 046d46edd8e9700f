"""The pages of the drivers and the batcher, the report, and the browser's habit with times."""

import re
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.app.small_requests import fleet, order, request
from tests.board.live_days import REPLAY, live_day, log_of, plan_of, tell
from tests.board.visits import MARKUP, bar_of, button, clock_time

PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}


@pytest.fixture
def two_plants(client):
    """An afternoon with two loads from the north and one from the south."""
    problem = request(
        order(volume=16, start="13:00", plants=["north"], mix="C30/37", customer=MARKUP),
        order("B", start="14:00", plants=["south"], requires=["belt"], status="will_call"),
        plants=[{"id": "north"}, {"id": "south"}],
        trucks=[
            *fleet(2, start="north"),
            {"id": "S/1 é", "capacity": 8, "start": "south", "features": ["belt"]},
        ],
    )
    with live_day(client, problem, **REPLAY, notice_minutes=0) as day:
        yield day


def test_a_drivers_tap_reaches_the_board_once_and_can_be_undone(two_plants, new_page, client):
    first = tell(client, two_plants, {"type": "tick", "at": "12:35"})["trips"][0]
    board, phone = new_page(), new_page(**PHONE)
    board.goto(f"/days/{two_plants}")
    expect(bar_of(board, first)).to_have_accessible_name(re.compile("Planned"))
    phone.goto(f"/days/{two_plants}/trucks/{first['truck']}")
    expect(phone.get_by_role("region", name="This load")).to_contain_text(MARKUP)
    assert phone.evaluate("document.documentElement.scrollWidth") == 360

    button(phone, "Start loading").evaluate("button => { button.click(); button.click(); }")
    expect(bar_of(board, first)).to_have_accessible_name(re.compile("Loading"))
    expect(button(phone, "Left the plant")).to_be_enabled()
    tickets = [(e["trip"], e["truck"], e["status"]) for e in log_of(client, two_plants)]
    assert tickets == [(first["id"], first["truck"], "loading")]

    button(phone, "Undo").tap()
    expect(bar_of(board, first)).to_have_accessible_name(re.compile("Planned"))
    expect(button(phone, "Start loading")).to_be_visible()

    phone.goto(f"/days/{two_plants}/trucks")
    phone.get_by_role("link", name="S/1 é").tap()
    expect(phone.get_by_role("region", name="This load")).to_contain_text("Not confirmed")


def test_taps_outlast_a_lost_connection_and_keep_their_times(new_page, client):
    start = datetime.now(UTC) + timedelta(minutes=40)
    problem = request(order(start=start.isoformat()), date=str(start.date()), trucks=fleet(1))
    with live_day(client, problem, tracking="tickets") as day:
        phone = new_page(**PHONE, refusals=[503])
        phone.clock.set_system_time(start + timedelta(hours=3))  # The phone's clock is wrong.
        phone.goto(f"/days/{day}/trucks/T1")

        def lose_the_answer(route):
            route.fetch()
            route.fulfill(status=503, json={})

        phone.route("**/events", lose_the_answer)
        button(phone, "Start loading").tap()
        button(phone, "Left the plant").tap()
        expect(phone.locator(".receipt")).to_contain_text("Not sent yet (2)")
        phone.reload()
        expect(button(phone, "Arrived on job")).to_be_visible()
        (stored,) = log_of(client, day)
        back_at = datetime.fromisoformat(client.get(f"/v1/days/{day}").json()["now"])

        phone.unroute_all(behavior="wait")
        phone.evaluate("dispatchEvent(new Event('online'))")
        expect(phone.locator(".receipt .sent")).to_be_visible()
        loading, left = log_of(client, day)
        assert (loading, left["status"]) == (stored, "to_job")
        assert datetime.fromisoformat(loading["at"]) < datetime.fromisoformat(left["at"]) <= back_at
        assert plan_of(client, day)["trips"][0]["status"] == "to_job"
        assert phone.evaluate("localStorage.length") == 0
        phone.close()


def test_the_batchers_list_has_each_plants_next_loads_and_follows_the_day(two_plants, page, client):
    first, second, _ = tell(client, two_plants, {"type": "tick", "at": "12:30"})["trips"]
    page.goto(f"/days/{two_plants}/batcher")
    north, south = (page.locator("section", has_text=name) for name in ("north", "south"))
    rows = north.locator("tbody tr")
    times = [clock_time(trip["load_start"]) for trip in (first, second)]
    expect(rows.locator("td:first-child")).to_have_text(times)
    cells = [times[0], "in 5 min", first["truck"], "C30/37", "8 m³", f"A {MARKUP}"]
    expect(rows.first.locator("td")).to_contain_text(cells)
    expect(south.locator("tbody tr")).to_contain_text("Not confirmed")

    tell(client, two_plants, {"type": "tick", "at": "12:42"})
    expect(rows.first).to_contain_text("7 min late")
    button(page, f"Start loading: {first['id']}").click()
    expect(page.locator(".receipt .sent")).to_be_visible()
    assert plan_of(client, two_plants)["trips"][0]["status"] == "loading"
    left = {"type": "ticket", "trip": first["id"], "status": "to_job", "at": "12:47"}
    tell(client, two_plants, left, {"type": "plant_down", "plant": "south", "until": "13:15"})
    expect(rows).to_have_count(1)
    expect(rows).to_have_attribute("data-trip", second["id"])

    page.get_by_role("link", name="south").click()
    expect(page.locator("section .title")).to_have_text("southDown until 13:15")


def test_the_report_sets_what_happened_beside_the_first_plan(two_plants, page, client):
    page.clock.install()
    page.goto(f"/days/{two_plants}/report")
    so_far = page.get_by_role("region", name="The day").get_by_role("row", name="So far")
    expect(so_far).to_contain_text("0 of 0")
    stages = {"loading": "12:35", "pouring": "13:25", "washing": "13:45"}
    tickets = ({"type": "ticket", "trip": "A-1", "status": s, "at": at} for s, at in stages.items())
    tell(client, two_plants, *tickets)
    page.clock.fast_forward(3000)  # A report rests so long before it is fetched again.
    expect(so_far.locator("td")).to_contain_text(["0 of 1", "1", "8 m³", "25 min"])
    cells = page.get_by_role("region", name="By order").locator("tbody tr").first.locator("td")
    expect(cells).to_contain_text([MARKUP, "13:25plan 13:00", "25 min", "1plan 2"])
    button(page, "Expected").click()
    expect(cells.nth(3)).to_have_text("2")


@pytest.mark.parametrize(
    ("locale", "loads", "pour", "message"),
    [
        ("en-US", "12:35 pm", "1:00 pm", "From 12:05 am-1:30 pm, or 2026-03-02 11:00 pm."),
        ("nl-BE", "12:35", "13:00", "From 00:05-13:30, or 2026-03-02T23:00:00+01:00."),
    ],
)
def test_times_follow_the_browsers_habit(two_plants, new_page, locale, loads, pour, message):
    page = new_page(locale=locale)
    page.goto(f"/days/{two_plants}/batcher")
    expect(page.locator("tbody td").first).to_have_text(loads)

    twice = """async (text) => {
        const { inHabit } = await import("/board/js/lib/clock.js");
        return inHabit(inHabit(text));
    }"""
    assert page.evaluate(twice, "From 00:05-13:30, or 2026-03-02T23:00:00+01:00.") == message
    advice = "Write 2026-10-25T02:30:00+02:00 or 2026-10-25T02:30:00-01:00."
    assert page.evaluate(twice, advice) == advice

    page.get_by_role("link", name="Days and plans").click()
    button(page, "Open Two pours").click()
    start = page.get_by_label("Start, row 2")
    start.fill("13h")
    start.blur()
    expect(start).to_have_value(pour)
