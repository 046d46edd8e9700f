"""A real browser on the real service. Every test also fails on a console error or a foreign URL."""

import re
import shutil
from contextlib import ExitStack, contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.board.visits import example
from tests.service import not_installed, solved

PATIENCE_MS = 60_000
BROWSERS = ("chromium", "chromium-browser", "google-chrome")
REFUSAL = re.compile(r"Failed to load resource: the server responded with a status of (\d+)")


# A module's scope, because Playwright keeps an event loop running in this thread until it stops.
@pytest.fixture(scope="module")
def browser():
    path = next(filter(None, map(shutil.which, BROWSERS)), None)
    if path is None:
        not_installed("Chromium")
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


@pytest.fixture
def new_page(browser, base_url):
    """`refusals` are the statuses that the test brings about, which Chromium itself logs.

    `tiles` is the one other origin that the page may ask.
    """
    with ExitStack() as pages:
        yield lambda url=base_url, refusals=(), tiles=None, **options: pages.enter_context(
            _watched_page(browser, url, refusals, tiles, options)
        )


@pytest.fixture
def page(new_page):
    return new_page()


@pytest.fixture(scope="session")
def day(client):
    """A finished job of the example day, with its plan."""
    job = solved(client, example("day"))
    return job | {"plan": client.get(f"/v1/jobs/{job['id']}/plan").json()}


@contextmanager
def _watched_page(browser, url, refusals, tiles, options):
    faults = []

    def on_console(message):
        refusal = REFUSAL.match(message.text)
        if message.type == "error" and not (refusal and int(refusal[1]) in refusals):
            faults.append(f"{message.text} at {message.location['url']}")

    def on_request(request):
        if not request.url.removeprefix("blob:").startswith(
            (f"{url}/", f"{tiles or url}/", "data:")
        ):
            faults.append(f"It asked for {request.url}")

    usual = {
        "viewport": {"width": 1440, "height": 900},
        "timezone_id": "Pacific/Auckland",
        "locale": "en-GB",
    }
    with browser.new_context(base_url=url, **usual | options) as context:
        context.set_default_timeout(PATIENCE_MS)
        page = context.new_page()
        page.on("console", on_console)
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("request", on_request)
        yield page
    assert not faults
