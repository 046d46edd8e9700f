"""The sheet as it was read, the choices above its columns, and a newer sheet for a live day."""

import pytest
from playwright.sync_api import expect

from tests.app.files.saving import Struck, as_xlsx
from tests.board.live_days import REPLAY, live_day, log_of, plan_of
from tests.board.visits import MARKUP, button, choose_file, example

EXPORT = "VBELN;KUNNR;LFIMG;LFUHR;Rate\n"


@pytest.fixture
def page(new_page):
    return new_page(refusals=[422])


def test_an_unknown_export_is_mapped_once_and_the_next_is_read_unaided(page):
    page.goto("/home")
    choose_file(page, "monday.csv", EXPORT + f"17;{MARKUP.replace(chr(34), '')};7,5;1:30;135\n")
    expect(page.locator(".notice.error")).to_contain_text("No header for orders")
    expect(page.locator(".sheet td").filter(has_text="<b>Maes</b>")).to_be_visible()
    for column, field in {"A": "Order", "B": "Customer", "C": "Volume", "D": "Start"}.items():
        page.get_by_label(f"Column {column},").select_option(label=field)
    button(page, "Read again").click()

    expect(page.locator(".sheet th.fault")).to_contain_text("a pour rate or a price")
    expect(page.locator(".sheet td.fault")).to_contain_text("01:30 or 13:30")
    page.get_by_label("Column D,").select_option(label="Start: 1:30 is afternoon")
    page.get_by_label("Column E,").select_option(label="Not read")
    button(page, "Read again").click()
    expect(page.get_by_label("Start, row 1")).to_have_value("13:30")
    expect(page.locator(".sheet summary")).to_contain_text("Read 1 order, 7.5 m3")

    page.goto("/home")
    choose_file(page, "tuesday.csv", EXPORT + "18;Claeys;12;2:15;135\n19;Moreau;6+;8:00;140\n")
    expect(page.get_by_label("Start, row 1")).to_have_value("14:15")
    expect(page.get_by_label("Customer, row 2")).to_have_value("Moreau")
    expect(page.locator(".sheet summary")).to_contain_text("Columns remembered")
    expect(page.locator(".sheet td.doubt")).to_contain_text("The plus is read as")

    button(page, "Forget my columns").click()
    expect(page.locator(".notice.error").first).to_contain_text("No header for orders")


def test_a_sheet_and_a_day_are_chosen_where_the_file_has_several(page):
    header = ["Order", "Qty", "Time"]
    days = [header, ["2 March 2026"], ["B", 8, "08:00"], ["3 March 2026"], ["C", 8, "09:00"]]
    page.goto("/home")
    choose_file(page, "week.xlsx", as_xlsx({"North": [header, ["A", 8, "08:00"]], "South": days}))
    page.get_by_label("Sheet of orders").select_option("South")
    expect(page.get_by_label("Order, row 2")).to_have_value("C")
    page.get_by_label("Orders for").select_option("2026-03-03")
    expect(page.get_by_label("Order, row 1")).to_have_value("C")
    expect(page.locator(".sheet tr.left_out")).to_contain_text("B")


def test_a_newer_sheet_shows_what_differs_and_is_applied_and_undone_as_events(page, client):
    rows = [
        ["Order", "Customer", "Qty", "Time", "Travel"],
        [*map(Struck, ("footing", None, 6, "09:30", 15))],
        ["wall", MARKUP, 8, "11:00", 20],
    ]
    with live_day(client, example("tiny"), **REPLAY) as day:
        page.goto(f"/days/{day}")
        expect(button(page, "Load a sheet")).to_be_visible()
        choose_file(page, "newer.xlsx", as_xlsx({"Orders": rows}))
        listed = page.locator(".differences")
        expect(listed).to_contain_text("Status: Firm → Cancelled")
        expect(listed).to_contain_text(MARKUP)
        expect(listed.get_by_label("Order slab")).not_to_be_checked()
        assert log_of(client, day) == []

        button(page, "Apply 2 changes").click()
        expect(page.locator(".last-action")).to_contain_text("2 changes from newer.xlsx")
        statuses = {order["id"]: order["status"] for order in plan_of(client, day)["orders"]}
        assert statuses == {"slab": "served", "footing": "cancelled", "wall": "served"}

        button(page.locator(".last-action"), "Undo").click()
        expect(page.locator(".last-action")).to_contain_text("Undone")
        assert [order["status"] for order in plan_of(client, day)["orders"]] == ["served"] * 2
