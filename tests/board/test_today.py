"""Opening on today, and starting a day from a job, the editor or a saved fleet.

Each test sets the browser's clock to a date of its own, far from any other test's days.
"""

import json

from playwright.sync_api import expect

from tests.app.small_requests import fleet, order, request
from tests.board.live_days import REPLAY, live_day, start_the_day, tell
from tests.board.visits import (
    FEW_STEPS,
    MARKUP,
    button,
    choose_file,
    open_job,
    sent_for_planning,
)
from tests.service import ended, solved

LUNCH = [{"start": "12:00", "end": "12:30"}]


def test_the_board_opens_on_the_day_that_is_today_in_its_own_zone(new_page, client):
    page = new_page(timezone_id="America/Los_Angeles")
    page.clock.set_fixed_time("2041-05-05T22:30:00Z")  # In Brussels it is the 6th.
    with live_day(client, request(name="Over", date="2041-05-05"), **REPLAY):
        page.goto("/")
        expect(page.get_by_role("region", name="Today")).to_contain_text("no live day yet")
        with live_day(client, request(name=MARKUP, date="2041-05-06"), **REPLAY) as today:
            page.clock.fast_forward(3000)  # It looks again by itself.
            page.wait_for_url(f"**/days/{today}")
            page.goto("/")
            expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)

            page.get_by_role("link", name="Days and plans").click()
            listed = page.locator(".day-list tr", has=page.get_by_text("Today", exact=True))
            expect(listed.get_by_role("link").first).to_have_text(MARKUP)
            page.goto("/days/today/trucks")
            page.get_by_role("link", name="T2").click()
            expect(page.get_by_role("heading", level=1)).to_have_text("Truck T2")
            assert page.url.endswith("/days/today/trucks/T2")
            page.close()


def test_tomorrow_starts_from_a_saved_fleet_without_todays_breakdowns(new_page, client):
    page = new_page(refusals=[422])
    page.clock.set_fixed_time("2042-05-05T09:00:00Z")
    trucks = fleet(3, downtime=LUNCH)
    in_repair = {"id": "T4", "capacity": 8}
    stated = [*trucks, in_repair | {"out_of_service": True}]
    page.goto("/home")
    choose_file(page, "day.json", json.dumps(request(trucks=stated, options=FEW_STEPS)))
    button(page, "Save fleet").click()
    page.get_by_label("Fleet name").fill("Gent/Noord")
    button(page, "Save").click()
    expect(page.get_by_role("dialog")).to_contain_text("no slash")
    page.get_by_label("Fleet name").fill("Gent #1?")
    button(page, "Save").click()
    expect(page.get_by_text("Saved as “Gent #1?”")).to_be_visible()

    button(page, "Start live day").click()
    today, problem = start_the_day(page, client)
    assert (today["date"], problem["orders"][0]["id"]) == ("2042-05-05", "A")
    down = {"type": "truck_down", "truck": "T1"}, {"type": "plant_down", "plant": "P"}
    down = [event | {"at": "11:00"} for event in down]
    assert len(tell(client, today["id"], *down)["outages"]) == 2

    page.get_by_role("link", name="Saved fleets").click()
    button(page, "Start a day from Gent #1?").click()
    page.get_by_label("Trips move on").select_option("tickets")
    tomorrow, problem = start_the_day(page, client)
    assert (tomorrow["date"], tomorrow["tracking"]) == ("2042-05-06", "tickets")
    assert (problem["trucks"], problem["plants"]) == ([*trucks, in_repair], [{"id": "P"}])
    assert not problem.get("orders")

    page.get_by_role("link", name="Days and plans").click()
    choose_file(page, "orders.csv", "Order No;Qty;Start Time;Travel (min)\n1;8;8:00;20\n")
    button(page, "Use the saved fleet “Gent #1?”").click()
    expect(page.locator(".setup")).to_have_count(0)
    sent = sent_for_planning(page)
    assert (sent["trucks"], sent["timezone"]) == ([*trucks, in_repair], "Europe/Brussels")

    page.on("dialog", lambda question: question.accept())
    page.get_by_role("link", name="Saved fleets").click()
    button(page, "Delete Gent #1?").click()
    expect(page.get_by_role("row", name="Gent #1?")).to_have_count(0)
    assert "Gent" not in client.get("/v1/fleets").text
    for day in (today, tomorrow):
        client.delete(f"/v1/days/{day['id']}")


def test_a_new_plan_from_a_replanned_job_leaves_out_what_befell_that_day(new_page, client):
    trucks = fleet(3, downtime=LUNCH)
    job = solved(client, request(order(volume=16), trucks=trucks, options=FEW_STEPS))
    late_order = order("B", start="2026-03-02T14:00:00+01:00")
    changes = [
        {
            "remove_trucks": ["T3"],
            "trucks": [{"id": "Hired", "capacity": 8}],
            "orders": [late_order],
        },
        {
            "now": "07:50",
            "lost_trips": ["A-1"],
            "trucks": [{"id": "T2", "downtime": [{"start": "10:00", "end": "11:00"}, *LUNCH]}],
            "plants": [{"id": "P", "downtime": [{"start": "09:00", "end": "09:30"}]}],
        },
    ]
    for change in changes:
        answer = client.post(f"/v1/jobs/{job['id']}/replan", json=change)
        job = ended(client, answer.raise_for_status().json())
    page = new_page(refusals=[404, 422])
    page.clock.set_fixed_time("2043-05-05T01:00:00Z")

    open_job(page, job)
    button(page, "Edit").click()
    sent = sent_for_planning(page)
    assert (sent["trucks"], sent["plants"]) == (trucks, [{"id": "P"}])
    assert sent["orders"] == [order(volume=16), late_order]
    assert not {"now", "locked_trips", "previous_trips", "lost_trips", "costs"} & sent.keys()
    button(page, "Go on from where it stood").click()
    expect(page.locator(".notice.info")).to_contain_text("goes on from an earlier plan at 07:50")
    assert sent_for_planning(page)["lost_trips"] == ["A-1"]

    open_job(page, job)
    button(page, "Start live day").click()
    day, problem = start_the_day(page, client)
    assert (day["date"], problem["trucks"]) == ("2043-05-05", trucks)
    assert problem["orders"] == [order(volume=16), order("B", start="14:00")]

    open_job(page, job)
    button(page, "Start live day").click()
    expect(page.get_by_role("dialog")).to_contain_text("That date has a live day")
    page.get_by_label("Date of the day").fill("2026-03-02")
    same_day, problem = start_the_day(page, client)
    assert [truck["id"] for truck in problem["trucks"]] == ["T1", "T2", "Hired"]

    client.delete(f"/v1/jobs/{job['parent']}").raise_for_status()
    open_job(page, job)
    button(page, "Edit").click()
    assert sent_for_planning(page)["trucks"] == [*fleet(2), {"id": "Hired", "capacity": 8}]
    for each in (day, same_day):
        client.delete(f"/v1/days/{each['id']}")
