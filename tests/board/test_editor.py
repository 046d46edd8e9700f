"""From a dispatcher's sheet to a plan."""

import csv
import json

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from app.examples import example_data
from app.schemas.resources import Order, Plant, Pump, Travel, Truck, WorkRules, Yard
from tests.board.visits import button, choose_file, download, press_for_plan, show_view

HEADER = "Order No;Customer;Qty;Start Time;Travel (min);Plant;Colour\n"


@pytest.fixture
def page(new_page):
    """The service tells of each error in a day with a 422."""
    return new_page(refusals=[422])


def open_tiny(page):
    page.goto("/home")
    button(page, "Open Two pours").click()
    expect(page.get_by_label("Order, row 1")).to_have_value("slab")


def test_a_sheet_with_an_error_is_corrected_planned_and_downloaded(page, client):
    rows = "007;<b>Maes</b>;12,5;8:00;20;;grey\n008;Café Réal;lots;1:30 PM;15;;red\n"
    page.goto("/home")
    choose_file(page, "monday.csv", HEADER + rows)
    cell = page.get_by_label("Volume (m³), row 2")
    expect(cell).to_have_attribute("aria-invalid", "true")
    expect(page.locator("td", has=cell)).to_contain_text("row 3, column C")
    expect(page.locator(".notice.warning")).to_contain_text("Colour")

    button(page, "Add the plant").click()
    with page.expect_response("**/checks"):
        page.get_by_role("textbox", name="Trucks").fill("3")
        page.get_by_label("Mix, row 1").fill("C25")
    button(page, "Add the trucks").click()
    button(page, "Plan the day").click()
    expect(cell).to_be_focused()
    cell.fill("6")
    expect(page.locator(".cell-error, .notice.error")).to_have_count(0)
    page.get_by_role("combobox", name="Goal").select_option(label="Fewest trucks")
    page.get_by_label("Planning time").select_option("2")
    request, _ = press_for_plan(page, client, "Plan the day")
    assert (request["objective"], request["options"]["time_limit_seconds"]) == ("min_fleet", 2)
    assert len(request["trucks"]) == 3
    assert [(o["id"], o["volume"], o["start"]) for o in request["orders"]] == [
        ("007", 12.5, "08:00"),
        ("008", 6, "13:30"),
    ]

    saved = download(page, "Download CSV")
    assert saved.suggested_filename == "monday.csv"
    loads = list(csv.reader(saved.path().read_text("utf-8-sig").splitlines()))[1:]
    assert ["<b>Maes</b>" in load for load in loads] == [True, True, False]
    with download(page, "Download Excel").path().open("rb") as workbook:
        assert any("Café Réal" in row for sheet in load_workbook(workbook) for row in sheet.values)


def test_an_error_of_the_sheet_ends_when_another_cell_corrects_it(page):
    open_tiny(page)
    choose_file(page, "day.csv", HEADER + "1;Maes;8;8:00;20;east;\n")
    expect(page.locator(".cell-error")).to_contain_text("east")
    show_view(page, "Plants")
    button(page, "Add plant").click()
    page.get_by_label("Plant, row 2").fill("east")
    expect(page.locator(".notice.error")).to_have_count(0)


def test_a_dropped_file_is_read_and_an_unreadable_one_is_named(page):
    drop = """([name, text]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], name));
        document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
    }"""
    open_tiny(page)
    page.evaluate(drop, ["broken.json", '{"orders": ['])
    expect(page.locator(".notice.error")).to_contain_text("broken.json could not be read")
    expect(page.get_by_label("Order, row 1")).to_have_value("slab")
    page.evaluate(drop, ["day.csv", HEADER + "1;Maes;8;8:00;20;;\n"])
    expect(page.get_by_label("Customer, row 1")).to_have_value("Maes")


def test_a_whole_request_takes_nothing_from_the_day_that_was_open(page):
    open_tiny(page)
    page.get_by_label("Unit").select_option("yd3")
    choose_file(page, "day.json", json.dumps(example_data("day")))
    expect(page.get_by_label("Volume (m³), row 1", exact=True)).to_have_value("120")


def test_edits_are_read_as_typed_and_outlast_a_reload_and_an_undo(page, client):
    open_tiny(page)
    page.get_by_label("Start, row 2").fill("1:15 pm")
    page.get_by_label("Volume (m³), row 2").fill("5,5")
    page.get_by_label("Turnaround slack (min)").fill("5")
    button(page, "Remove row 1").click()
    button(page, "Undo").click()
    page.reload()
    request, _ = press_for_plan(page, client, "Plan the day")
    slab, footing = example_data("tiny")["orders"]
    assert request["orders"] == [slab, footing | {"start": "13:15", "volume": 5.5}]
    assert request["buffer_minutes"] == 5


def test_every_field_of_the_model_has_a_column(page):
    models = {"orders": Order, "trucks": Truck, "plants": Plant, "yards": Yard, "travel": Travel}
    page.goto("/home")
    fields = page.evaluate("import('/board/js/forms/fields.js').then(module => module.FIELDS)")
    for kind, model in (models | {"pumps": Pump}).items():
        names = {field.alias or name for name, field in model.model_fields.items()}
        if "work_rules" in names:
            names |= {f"work_rules.{name}" for name in WorkRules.model_fields}
        unboxed = {"heading", "metadata", "work_rules"}
        assert {column["key"] for column in fields[kind]} == names - unboxed
