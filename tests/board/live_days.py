"""Live days that the board's tests open through the API, and what becomes of them."""

from contextlib import contextmanager

from playwright.sync_api import expect

from tests.board.visits import FEW_STEPS, button

REPLAY = {"clock": "events", "tracking": "tickets"}


@contextmanager
def live_day(client, problem, **settings):
    """Its id, once it has a plan. It is deleted after, so that it is no other test's today."""
    body = {"problem": problem | {"options": FEW_STEPS}, "replan_seconds": 0.1} | settings
    answer = client.post("/v1/days", json=body)
    assert answer.status_code == 201, answer.text
    day = answer.json()["id"]
    try:
        plan_of(client, day)
        yield day
    finally:
        client.delete(f"/v1/days/{day}")


def plan_of(client, day):
    """The plan that covers every event."""
    client.get(f"/v1/days/{day}", params={"wait": 60})
    return client.get(f"/v1/days/{day}/plan").raise_for_status().json()


def tell(client, day, *events):
    answer = client.post(f"/v1/days/{day}/events", json={"events": events})
    assert answer.status_code == 202, answer.text
    return plan_of(client, day)


def log_of(client, day):
    events = client.get(f"/v1/days/{day}/events").json()["items"]
    return [event for event in events if event["type"] != "tick"]


def start_the_day(page, client):
    """Send the open form. Returns the new day and its request."""
    before = page.url
    button(page.get_by_role("dialog"), "Start the day").click()
    page.wait_for_url(lambda url: url != before and "/days/" in url)
    expect(page.locator(".title")).to_contain_text("Live")
    day = f"/v1/days/{page.url.rpartition('/')[2]}"
    return client.get(day).json(), client.get(f"{day}/problem").json()
