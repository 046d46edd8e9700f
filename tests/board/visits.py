"""What a dispatcher does on the board, in the steps that several tests share."""

from playwright.sync_api import expect

from app.examples import example_data


def example(name, /, **changes):
    """Bounded by steps, so that the plan does not depend on the machine's speed."""
    options = {"engine": "search", "max_iterations": 300, "threads": 1, "time_limit_seconds": 60}
    return example_data(name) | {"options": options} | changes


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


def choose_file(page, name, text):
    file = {"name": name, "mimeType": "text/plain", "buffer": text.encode()}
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
