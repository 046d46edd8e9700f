"""Statuses, pumps, work rules and labels in sheets."""

from datetime import time

import pytest

from tests.app.files.sample_files import (
    BASE,
    imported,
    orders,
    refused,
    sheet_with,
    upload,
    workbook,
)

ORDERS = [["id", "volume", "start", "travel"], ["A", 8, "08:00", 20]]
RULES = {"max_shift_minutes": 720, "break_minutes": 30, "break_after_minutes": 360}


def truck_with(header, cell):
    return workbook(Trucks=[["id", "capacity", header], ["T1", 8, cell]])


@pytest.mark.parametrize(
    ("cell", "status"),
    [
        ("Will call", "will_call"),
        ("W/C", "will_call"),
        ("will_call", "will_call"),
        ("on hold", "hold"),
        ("ON_HOLD", "hold"),
        ("canceled", "cancelled"),
        ("Annulé", "cancelled"),
        ("Confirmed", "firm"),
    ],
)
def test_a_status_is_read_as_an_office_spells_it(cell, status):
    assert orders(sheet_with("Status", cell))[0]["status"] == status


@pytest.mark.parametrize("cells", [("Hold", "Done"), ("Firm", "cancled"), ("Firm", "Cancelled?")])
def test_where_an_order_may_not_be_firm_an_unknown_status_is_refused(cells):
    error = refused(sheet_with("Status", *cells))
    assert (error.path, error.row, error.column) == ("orders[1].status", 3, "D")


def test_only_an_order_that_follows_or_is_withdrawn_needs_no_start():
    sheet = "Customer,id,Qty,Time,Travel,Status,After\nMaes,A,8,08:00,20,,\nTotal,B,4,,,,A\n"
    sheet += "Total Gas,C,8,,20,On hold,\nClaeys,D,8,,20,Cancelled,\n"
    assert [order["id"] for order in orders(sheet)] == list("ABCD")
    error = refused(sheet + "Moreau,E,8,,20,Will call,")
    assert (error.path, error.row, error.column) == ("orders[4].start", 6, "D")


def test_a_missing_start_is_told_along_with_other_faults():
    errors = upload("id,Qty,Time\nA,lots,08:00\nB,8,").errors
    assert [(error.row, error.column) for error in errors] == [(2, "B"), (3, "C")]


def test_an_order_on_hold_since_another_day_does_not_set_the_date():
    sheet = "id,Qty,Date,Time,Status\nA,8,2026-02-10,08:00,Hold\nB,8,2026-03-04,08:00,"
    assert imported(sheet).problem["date"] == "2026-03-04"


def test_labels_stay_text_with_their_zeros():
    header = ["Order No", "Qty", "Time", "Tel.", "Reference", "Site Address", "Contact", "Remarks"]
    row = ["A", 8, "08:00", "0470 12 34 56", 42, "Kaai 12, Gent", "Jan", "Gate B\nRing first"]

    def with_zeros(sheet):
        sheet["E2"].number_format = "00000"

    assert orders(workbook(with_zeros, Orders=[header, row]))[0] == {
        "id": "A",
        "volume": 8,
        "start": "08:00",
        "phone": "0470 12 34 56",
        "reference": "00042",
        "address": "Kaai 12, Gent",
        "contact": "Jan",
        "notes": "Gate B\nRing first",
    }
    assert orders(sheet_with("Phone", "0470123456"))[0]["phone"] == "0470123456"


@pytest.mark.parametrize(
    "cell",
    [
        "P: 2; 02: 3.5",
        "north plant=2, 02=3.5",
        "p:2,02:3.5",
        '{"P": 2, "02": 3.5}',
        "P: 2\n02: 3,5",
    ],
)
def test_plant_costs_are_a_list_of_plants_and_figures(cell):
    book = workbook(Orders=[[*ORDERS[0], "Plant Costs"], [*ORDERS[1], cell]])
    assert orders(book)[0]["plant_costs"] == {"P": 2, "02": 3.5}


def test_plant_costs_follow_the_unit_of_the_sheets_volumes():
    (order,) = orders("id,Yards,Time,plant_costs\nA,10,08:00,P: 7.645549")
    assert order["volume"] * order["plant_costs"]["P"] == pytest.approx(76.45549, abs=0.01)


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("plant_costs", "2", "is not a list of plants and costs"),
        ("plant_costs", "P: 1; P: 2", "names P twice"),
        ("plant_costs", "P: 1; North plant: 2", "names one plant twice"),
        ("plant_costs", "Z: 1", "There is no plant Z"),
        ("plant_costs", "P: -1", "greater than or equal to 0"),
        ("metadata", "{erp: 1}", "not valid JSON"),
        ("metadata", '{"a":' * 15 + "1" + "}" * 15, "nested more than"),
        ("metadata", '{"a": "' + "x" * 2050 + '"}', "the limit is 2,048"),
        ("Pump Reach", "36 kg", "metres or feet"),
    ],
)
def test_a_bad_cell_is_refused_with_its_cause(header, cell, cause):
    error = refused(workbook(Orders=[[*ORDERS[0], header], [*ORDERS[1], cell]]))
    assert (error.row, error.column) == (2, "E")
    assert cause in error.message


def test_a_workbook_holds_pumps_drivers_and_metadata():
    answer = imported(
        workbook(
            Orders=[
                [*ORDERS[0], "Pump", "Boom", "Plus Qty", "metadata"],
                [*ORDERS[1], "B1", "100 ft", 4, '{"erp": "007"}'],
                ["B", 8, "12:00", 20, "no"],
            ],
            Trucks=[["Truck", "Capacity", "Driver", "Max Shift (h)"], ["T1", 8, "An", 10]],
            Plants=[["id", "name", "Prep Time"], ["P", "North plant", 10]],
            Pumps=[
                ["Pump", "Boom (m)", "Plant", "Shift Start", "Setup", "Downtime"],
                ["B1", 36, "north plant", "6:00 AM", "0:30", "12:00-12:30"],
            ],
        )
    )
    day, lunch = answer.problem, {"start": "12:00", "end": "12:30"}
    assert answer.warnings == []
    first, second = day["orders"]
    assert (first["pump"], first["pump_reach"], first["plus_volume"]) == ("B1", 30.48, 4)
    assert (first["metadata"], "pump" in second) == ({"erp": "007"}, False)
    rules = {"max_shift_minutes": 600}
    assert day["trucks"] == [{"id": "T1", "capacity": 8, "driver": "An", "work_rules": rules}]
    assert day["plants"][0]["prepare_minutes"] == 10
    pump = {"id": "B1", "reach": 36, "start": "P", "available_from": "06:00", "setup_minutes": 30}
    assert day["pumps"] == [pump | {"downtime": [lunch]}]


def test_a_csv_file_of_pumps_is_known_by_its_columns():
    assert imported("Pump,Reach\nB1,36").problem["pumps"] == [{"id": "B1", "reach": 36}]


@pytest.mark.parametrize(
    ("cell", "minutes"), [(480, 480), ("8 h", 480), ("8:30", 510), (time(8), 480), ("none", None)]
)
def test_a_trucks_own_rule_is_a_duration_or_none(cell, minutes):
    (truck,) = imported(truck_with("Overtime After", cell)).problem["trucks"]
    assert truck["work_rules"] == {"overtime_after_minutes": minutes}


def test_a_few_hours_are_not_taken_for_minutes_unless_the_header_says_so():
    error = refused(truck_with("Guarantee", 3))
    assert (error.path, error.column) == ("trucks[0].work_rules.guarantee_minutes", "C")
    assert "could be hours or minutes" in error.message
    (truck,) = imported(truck_with("guarantee_minutes", 3)).problem["trucks"]
    assert truck["work_rules"] == {"guarantee_minutes": 3}


@pytest.mark.parametrize("across", [False, True])
def test_each_rule_and_weight_in_the_settings_leaves_the_bases_others(across):
    rows = [["Objective", "Producer"], ["Max shift", "10 h"], ["Safety", 15], ["thin_margin", 5]]
    rows += [["Load sizing", "Fitted"], ["costs.overtime", 2], ["Paid time", 1.5]]
    book = workbook(Orders=ORDERS, Settings=list(zip(*rows, strict=True)) if across else rows)
    day = imported(book, base=BASE | {"work_rules": RULES, "costs": {"truck": 9}}).problem
    assert (day["objective"], day["load_sizing"]) == ("producer", "fitted")
    assert (day["safety_minutes"], day["work_rules"]) == (15, RULES | {"max_shift_minutes": 600})
    assert day["costs"] == {"truck": 9, "thin_margin": 5, "overtime": 2, "paid_time": 1.5}


def test_the_least_load_is_in_the_unit_that_a_later_setting_gives():
    settings = [["min_load", "2 yd3"], ["volume_unit", "yd3"], ["date", "2026-03-02"]]
    sheets = {"Trucks": [["id", "capacity"], ["T", 10]], "Plants": [["id"], ["P"]]}
    answer = imported(workbook(Orders=ORDERS, Settings=settings, **sheets), base=None)
    assert (answer.problem["min_load"], answer.warnings) == (2, [])


def test_rules_that_contradict_each_other_are_refused_at_their_cell():
    error = refused(workbook(Settings=[["break_minutes", 30], ["break_after_minutes", None]]))
    assert (error.path, error.row, error.column) == ("work_rules.break_after_minutes", 2, "B")
