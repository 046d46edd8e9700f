"""The key, the pages that need none, and the API's own documentation."""

import json

from playwright.sync_api import expect

from tests.board.visits import button, download
from tests.service import Service, ended


def test_the_board_asks_for_the_key_and_sends_it_with_everything(new_page):
    with Service("--workers", 0, api_keys="acme:the-right-key-0123456789") as service:
        page = new_page(service.url, refusals=[401])
        page.goto("/")
        prompt = page.get_by_role("dialog")
        prompt.get_by_label("Key", exact=True).fill("a-wrong-key")
        page.keyboard.press("Enter")
        expect(prompt).to_contain_text("That key was not accepted.")
        prompt.get_by_label("Key", exact=True).fill("the-right-key-0123456789")
        page.keyboard.press("Enter")

        assert download(page, "Download the template").path().read_bytes().startswith(b"PK")
        button(page, "Plan Two pours").click()
        expect(page.locator(".progress")).to_contain_text("Waiting for a free planner")
        page.reload()
        button(page, "Stop and keep").click()
        expect(page.locator("main")).to_contain_text("It was stopped before there was a plan.")
        assert page.evaluate("localStorage.length") == 0

        button(page, "Forget key").click()
        expect(prompt).to_be_visible()


def test_a_plan_that_is_not_there_says_so(new_page):
    page = new_page(refusals=[404])
    page.goto("/jobs/no-such-job")
    expect(page.get_by_role("heading", level=1)).to_have_text("There is no such plan")


def test_the_boards_files_are_revalidated_and_nothing_else_is_served(client):
    script = client.get("/board/js/main.js")
    assert script.headers["content-type"].startswith("text/javascript")
    again = client.get("/board/js/main.js", headers={"If-None-Match": script.headers["etag"]})
    assert again.status_code == 304
    assert "script-src 'self'" in client.get("/").headers["content-security-policy"]
    for name in ("__init__.py", "..%2Fsettings.py", "js"):
        assert client.get(f"/board/{name}").status_code == 404


def test_the_api_docs_run_their_example_from_try_it_out(page, client):
    page.goto("/docs")
    submit = page.locator(".opblock-post", has=page.locator('[data-path="/v1/jobs"]'))
    submit.locator(".opblock-summary-control").click()
    submit.get_by_role("button", name="Try it out").click()
    submit.get_by_role("button", name="Execute").click()
    answer = submit.locator(".live-responses-table tbody")
    expect(answer.locator(".response-col_status")).to_have_text("202")
    job = json.loads(answer.locator(".highlight-code code").inner_text())
    assert ended(client, job)["summary"]["orders_served"] == 2
