"""What a dispatcher does on the board, in the steps that several tests share."""

from playwright.sync_api import expect

from app.examples import example_data

MARKUP = '<img src=x onerror="console.error(1)"><b>Maes</b> & "Zn"'
FEW_STEPS = {"engine": "search", "max_iterations": 300, "threads": 1, "time_limit_seconds": 60}
"""Bounded by steps, so that a plan does not depend on the machine's speed."""
USUAL_RULES = {
    "objective": "producer",
    "work_rules": {
        "start_minutes": 10,
        "end_minutes": 15,
        "guarantee_minutes": 180,
        "overtime_after_minutes": 480,
        "max_shift_minutes": 720,
        "break_minutes": 30,
        "break_after_minutes": 360,
    },
    "safety_minutes": 15,
    "min_load": 1,
}


def example(name, /, **changes):
    return example_data(name) | {"options": FEW_STEPS} | changes


def button(scope, name):
    return scope.get_by_role("button", name=name, exact=True)


def show_view(page, name):
    page.get_by_role("tab", name=name).click()


def open_job(page, job):
    page.goto(f"/jobs/{job['id']}")
    await_plan(page)


def await_plan(page):
    expect(page.locator(".title .badge")).to_have_text("Planned")
    expect(page.locator(".figures")).to_be_visible()


def press_for_plan(page, client, name):
    """Press the button that makes a new job. Returns that job's request and plan."""
    before = page.url
    button(page, name).click()
    page.wait_for_url(lambda url: url != before and "/jobs/" in url)
    await_plan(page)
    job = f"/v1/jobs/{page.url.rpartition('/')[2]}"
    return client.get(f"{job}/problem").json(), client.get(f"{job}/plan").json()


def sent_for_planning(page):
    """The day that the editor submits, having checked it. No job is made, and the editor stays."""
    page.route("**/v1/jobs", lambda route: route.fulfill(status=422, json={}), times=1)
    with page.expect_response("**/v1/jobs") as answer:
        button(page, "Plan the day").click()
    expect(button(page, "Plan the day")).not_to_have_attribute("aria-busy", "true")
    return answer.value.request.post_data_json


def choose_file(page, name, content):
    data = content.encode() if isinstance(content, str) else content
    file = {"name": name, "mimeType": "text/plain", "buffer": data}
    page.locator("input[type=file]").set_input_files(file)


def download(page, name):
    with page.expect_download() as saving:
        button(page, name).click()
    return saving.value


def bar_of(page, trip):
    return page.locator(f'.bar[data-trip="{trip["id"]}"]')


def clock_time(moment):
    """The hours and minutes of one of the plan's times, which are in the plan's zone."""
    return moment[11:16]
