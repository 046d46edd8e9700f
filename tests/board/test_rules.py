"""A producer's rules, pumps and order details in the editor."""

import json

import pytest
from playwright.sync_api import expect

from app.schemas.resources import WorkRules
from solvers.problem import PRESETS
from tests.app.small_requests import fleet, order, request
from tests.board.visits import (
    FEW_STEPS,
    USUAL_RULES,
    button,
    choose_file,
    sent_for_planning,
    show_view,
)
from tests.service import solved

SHEET = "Order No;Qty;Start Time;Travel (min)\n1;8;8:00;20\n"
RULE_KEYS = {"objective", "work_rules", "safety_minutes", "min_load", "load_sizing", "costs"}


@pytest.fixture
def page(new_page):
    """The service tells of each error in a day with a 422."""
    return new_page(refusals=[422])


def open_day(page, day):
    page.goto("/home")
    choose_file(page, "day.json", json.dumps(day))
    expect(page.get_by_label("Order, row 1", exact=True)).to_be_visible()


def add_plant_and_trucks(page):
    for step in ("Add the plant", "Add the trucks"):
        button(page, step).click()


def rules_of(day):
    return {key: day[key] for key in RULE_KEYS & day.keys()}


def type_in(page, row, **boxes):
    for name, text in boxes.items():
        page.locator(f'[data-index="{row - 1}"] [name="{name}"]').fill(text)


def test_a_new_day_has_the_usual_rules_in_boxes_that_can_be_changed_and_cleared(page):
    page.goto("/home")
    button(page, "type the orders in").click()
    expect(page.get_by_label("Longest shift (min)")).to_have_value("720")
    add_plant_and_trucks(page)
    assert rules_of(sent_for_planning(page)) == USUAL_RULES

    page.get_by_label("Safety margin (min)").fill("")
    page.get_by_label("Smallest load (m³)").fill("1,5")
    page.get_by_role("combobox", name="Loads").select_option("fitted")
    page.get_by_label("Cost of a paid minute").fill("2")
    for name in WorkRules.model_fields:
        page.locator(f'[name="work_rules.{name}"]').fill("")
    page.reload()
    changed = {"min_load": 1.5, "load_sizing": "fitted", "costs": {"paid_time": 2}}
    assert rules_of(sent_for_planning(page)) == {"objective": "producer"} | changed
    button(page, "Clear these rules").click()
    assert rules_of(sent_for_planning(page)) == {"objective": "producer"}


def test_an_imported_day_gets_the_usual_rules_only_on_request(page):
    page.goto("/home")
    choose_file(page, "day.csv", SHEET)
    add_plant_and_trucks(page)
    assert rules_of(sent_for_planning(page)) == {}
    open_day(page, request())
    assert rules_of(sent_for_planning(page)) == {}
    button(page, "Fill in the usual rules").click()
    expect(page.get_by_label("Break (min)")).to_be_visible()
    expect(page.get_by_role("combobox", name="Goal")).to_have_value("producer")
    assert rules_of(sent_for_planning(page)) == USUAL_RULES


def test_the_weights_with_a_box_show_the_goals_own_and_outlast_a_change_of_goal(page):
    open_day(page, request(costs={"travel": 9, "overtime": 2}))
    goal = page.get_by_role("combobox", name="Goal")
    for name, preset in PRESETS.items():
        goal.select_option(name)
        for weight in ("paid_time", "overtime", "thin_margin"):
            box = page.locator(f'[name="costs.{weight}"]')
            expect(box).to_have_attribute("placeholder", f"{getattr(preset, weight):g}")
    assert sent_for_planning(page)["costs"] == {"overtime": 2}
    goal.select_option("own")
    assert rules_of(sent_for_planning(page)) == {"costs": {"travel": 9, "overtime": 2}}


def test_pumps_and_the_new_columns_are_typed_in_and_follow_a_new_name(page):
    open_day(page, request(order(), order("B"), **USUAL_RULES))
    page.get_by_label("Show every column").check()
    type_in(page, 1, pump_reach="24", pump="B1", plus_volume="4", plant_costs="P: 2,5", phone="09")
    type_in(page, 2, after="A", start="", travel_minutes="", notes="Gate B↵Call first")
    page.get_by_label("Status, row 2").select_option(label="Will-call")
    type_in(page, 1, id="slab")
    show_view(page, "Trucks")
    page.get_by_label("Show every column").check()
    type_in(page, 1, driver="An", cost="60", **{"work_rules.max_shift_minutes": "none"})
    show_view(page, "Pumps")
    button(page, "Add pump").click()
    type_in(page, 1, reach="32", start="P", id="boom")
    show_view(page, "Plants")
    page.get_by_label("Show every column").check()
    type_in(page, 1, id="north", prepare_minutes="10")

    sent = sent_for_planning(page)
    pumped = {"pump_reach": 24, "pump": "boom", "plus_volume": 4, "phone": "09"}
    follows = {"after": "slab", "status": "will_call", "notes": "Gate B\nCall first"}
    assert sent["orders"] == [
        order("slab", plant_costs={"north": 2.5}, **pumped),
        {"id": "B", "volume": 8, "unload_minutes": 20} | follows,
    ]
    own = {"driver": "An", "cost": 60, "work_rules": {"max_shift_minutes": None}}
    assert sent["trucks"] == [fleet(1, **own)[0], fleet(2)[1]]
    assert sent["pumps"] == [{"id": "boom", "reach": 32, "start": "north"}]
    assert sent["plants"] == [{"id": "north", "prepare_minutes": 10}]
    expect(page.locator(".setup")).to_have_count(0)


def test_what_has_no_box_outlasts_an_edit_to_the_last_digit(page):
    metadata = {"erp": 2**63 - 1, "lines": [{"note": "<b>", "share": 0.1}, None]}
    held = {"id": "B", "volume": 8, "status": "hold", "notes": "One\r\nTwo"}
    day = request(
        order(metadata=metadata),
        held,
        trucks=fleet(1, metadata=metadata, work_rules={}),
        plants=[{"id": "P", "metadata": metadata}],
    )
    open_day(page, day)
    type_in(page, 1, volume="6")
    page.reload()
    sent = sent_for_planning(page)
    assert sent["orders"] == [order(metadata=metadata, volume=6), held]
    assert (sent["trucks"], sent["plants"]) == (day["trucks"], day["plants"])


def test_errors_in_rules_and_pumps_stand_at_their_boxes(page):
    trucks = fleet(1, work_rules={"start_minutes": 5})
    open_day(page, request(order(), trucks=trucks, pumps=[{"id": "B1", "reach": 24}]))
    page.locator(".rules h2").click()
    page.get_by_label("Break (min)").fill("30")
    missing = page.locator('.rules [name="work_rules.break_after_minutes"]')
    expect(missing).to_have_accessible_description(
        "Give this along with break_minutes, or neither."
    )
    button(page, "Plan the day").click()
    expect(missing).to_be_focused()
    missing.fill("360")

    for view, name, wrong, right in [
        ("Trucks", "work_rules.start_minutes", "400", "5"),
        ("Pumps", "start", "nowhere", "P"),
        ("Orders", "pump_reach", "far", "24"),
    ]:
        show_view(page, view)
        type_in(page, 1, **{name: wrong})
        expect(page.locator("[aria-invalid]")).to_have_attribute("name", name)
        expect(page.locator(".grid .cell-error")).to_have_count(1)
        type_in(page, 1, **{name: right})
    expect(page.locator("[aria-invalid], .notice.error")).to_have_count(0)


def test_a_fresh_day_keeps_the_pumps_and_rules_and_drops_what_was_under_way(page, client):
    pump = {"id": "B1", "reach": 32, "start": "P"}
    rules = {"objective": "producer", "work_rules": {"end_minutes": 20}, "costs": {"overtime": 2}}
    live = request(
        order(pump_reach=24, pump="B1"),
        now="07:00",
        pumps=[pump | {"heading": {"order": "A", "arrives": "07:15"}}],
        previous_pump_jobs=[{"pump": "B1", "order": "A", "pinned": True}],
        **rules,
    )
    open_day(page, live)
    button(page, "Plan the whole day afresh").click()
    expect(page.locator(".notice.info")).to_have_count(0)
    sent = sent_for_planning(page)
    assert (sent["pumps"], rules_of(sent)) == ([pump], rules)
    assert not {"now", "previous_pump_jobs"} & sent.keys()
    assert sent["orders"] == [order(pump_reach=24)]

    solved(client, live | {"name": "Monday", "options": FEW_STEPS})
    page.goto("/home")
    button(page, "type the orders in").click()
    button(page, "Use the plants, fleet and rules of “Monday”").click()
    expect(page.get_by_label("Washout at the end (min)")).to_have_value("20")
    sent = sent_for_planning(page)
    assert (sent["pumps"], rules_of(sent)) == ([pump], rules)
