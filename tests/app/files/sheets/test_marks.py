"""The marks that people make in a sheet."""

import pytest

from tests.app.files.sample_files import BASE, imported, orders, planned, refused, sheet_with
from tests.app.files.saving import Merged, Struck, as_xlsx

HEADER = ["Order", "Customer", "Qty", "Time"]
FIRST = ["1", "Maes", 8, "08:00"]


def book(*rows, header=HEADER):
    return as_xlsx({"Orders": [header, *rows]})


def with_trucks(header, *rows):
    return as_xlsx({"Trucks": [["Truck", "Capacity", *header], *rows]})


def test_a_struck_row_that_is_written_again_counts_once():
    answer = imported(book([*map(Struck, FIRST)], ["1", "Maes", 12, "10:00"]))
    assert answer.problem["orders"] == [
        {"id": "1", "customer": "Maes", "volume": 12, "start": "10:00"}
    ]
    assert answer.warnings == ["Sheet Orders, row 2: This row is struck out, and is not read."]


def test_a_struck_row_needs_no_correcting_and_may_keep_its_number():
    answer = imported(book(FIRST, ["2", *map(Struck, ("Claeys", "lots", "never"))]))
    assert planned(answer) == {"1": (8, "08:00")}


@pytest.mark.parametrize("at", range(4))
def test_one_struck_cell_that_an_order_cannot_do_without_is_asked_about(at):
    error = refused(book([Struck(cell) if n == at else cell for n, cell in enumerate(FIRST)]))
    assert (error.row, error.column) == (2, "ABCD"[at])
    assert "could be withdrawn, or stand" in error.message


def test_any_other_struck_cell_is_left_out():
    answer = imported(book([*FIRST, Struck("P")], header=[*HEADER, "Plant"]))
    assert "plants" not in answer.problem["orders"][0]
    assert answer.reading.doubts[0].column == "E"


def test_a_volume_that_is_merged_over_two_orders_is_asked_about():
    error = refused(book(["1", "Maes", Merged(12), "08:00"], ["2", "Maes", None, "10:00"]))
    assert (error.row, error.column) == (3, "C")
    assert "the volume of each, or of all together" in error.message


@pytest.mark.parametrize(
    "mark", ['"', "''", "〃", "„", '-"-', "do.", "Ditto", "dto.", "idem", "same"]
)
def test_a_ditto_mark_is_the_cell_above(mark):
    found = orders(book(FIRST, ["2", mark, mark, "09:00"], ["3", mark, 4, mark]))
    assert [tuple(order.values()) for order in found[1:]] == [
        ("2", 8, "Maes", "09:00"),
        ("3", 4, "Maes", "09:00"),
    ]


def test_bare_ditto_marks_in_a_csv_file_do_not_swallow_a_row():
    found = orders('id,Customer,Qty,Time\n1,Maes,8,08:00\n2,",4,09:00\n3,",6,10:00\n4,",",2,11:00')
    assert [order["customer"] for order in found] == ["Maes", "Maes", "Maes", ","]


def test_a_ditto_mark_in_the_first_row_is_refused():
    assert "no row above it" in refused(book(["1", '"', 8, "08:00"])).message


@pytest.mark.parametrize(
    ("cell", "volume", "plus"),
    [
        ("12+", 12, 8),
        ("7,5 +", 7.5, 8),
        ("12 plus", 12, 8),
        ("12+3", 12, 3),
        ("12 + 2 loads", 12, 16),
        ("12 m³ + Rest", 12, 8),
        ("12+ m3", 12, 8),
        ("10 + 2 yd3", 7.646, 1.529),
    ],
)
def test_a_plus_is_one_load_unless_it_says_more(cell, volume, plus):
    (order,) = orders(sheet_with("Qty", cell))
    assert (order["volume"], order["plus_volume"]) == (volume, plus)


def test_a_plus_load_fits_the_site_and_may_have_a_column():
    found = orders("id,Qty,Time,Plus,Max Load\nA,8,08:00,yes,6\nB,8+,09:00,2,\nC,8,10:00,no,")
    assert [order.get("plus_volume") for order in found] == [6, 2, None]


@pytest.mark.parametrize(
    ("cell", "status", "start"),
    [
        *((word, "hold", None) for word in ("W/C", "will call", "TBD", "?", "auf Abruf", "n.t.b.")),
        ("Cancelled", "cancelled", None),
        ("10:00 W/C", "will_call", "10:00"),
        ("(TBC) 1:30 PM", "will_call", "13:30"),
    ],
)
def test_a_word_in_place_of_a_time_gives_the_status_with_a_warning(cell, status, start):
    answer = imported(sheet_with("On Job", cell))
    (order,) = answer.problem["orders"]
    assert (order["status"], order.get("start")) == (status, start)
    assert "order A0 is" in answer.warnings[0]


@pytest.mark.parametrize(
    ("base", "start"),
    [
        ({}, "09:00"),
        ({"plants": [{"id": "P", "opens": "06:30"}, {"id": "Q", "opens": "06:00"}]}, "06:00"),
        ({"plants": [{"id": "P", "opens": "06:30"}], "now": "10:12:30"}, "10:13"),
    ],
)
def test_asap_is_now_or_when_work_begins(base, start):
    answer = imported(sheet_with("On Job", "ASAP", "09:00"), base=BASE | base)
    assert planned(answer)["A0"] == (8, start)
    assert f"is read as {start}" in answer.warnings[0]


@pytest.mark.parametrize(
    ("header", "cell", "status"),
    [
        ("Cancelled", "x", "cancelled"),
        ("Storniert", "nein", None),
        ("On Hold?", "Y", "hold"),
        ("Notes", "CANCELLED", "cancelled"),
        ("Notes", "hold trucks at the gate", None),
        ("", "will call", "will_call"),
        ("Slump", "TBC", None),
        ("Confirmed", "N", "will_call"),
    ],
)
def test_a_status_may_stand_in_another_column(header, cell, status):
    assert orders(book([*FIRST, cell], header=[*HEADER, header]))[0].get("status") == status


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Notes", "cancelled - rain"),
        ("Customer", "Maes (storniert)"),
        ("Credit", "Hold"),
        ("Status", "C"),
        ("Status", "Delivered"),
    ],
)
def test_what_may_or_may_not_withdraw_an_order_is_asked_about(header, cell):
    error = refused(sheet_with(header, cell))
    assert (error.path, error.row, error.column) == ("orders[0].status", 2, "D")


def test_a_heading_gives_its_orders_their_status():
    rows = [FIRST, [], ["Will call"], ["2", "A", 4, "09:00"], ["Cancelled orders"], ["3", "B", 4]]
    assert [o.get("status") for o in orders(book(*rows))] == [None, "will_call", "cancelled"]
    error = refused(book(FIRST, [None, "Cancelled"], ["2", "A", 4, "09:00"]))
    assert "about the order above it, or head those below it" in error.message


def test_a_cancelled_order_with_no_volume_is_reported_and_left_out():
    answer = imported("id,Qty,Time,Status\nA,8,08:00,\nB,0,09:00,Cancelled\nC,cancelled,10:00,")
    assert [order["id"] for order in answer.problem["orders"]] == ["A"]
    assert [doubt.row for doubt in answer.reading.doubts if "left out" in doubt.message] == [3, 4]


@pytest.mark.parametrize(
    ("header", "working", "idle"),
    [
        ("Status", "OK", "In shop"),
        ("Zustand", None, "Werkstatt"),
        ("Available", "yes", "no"),
        ("Driver", "An", "IN SHOP"),
        ("Shift Start", "06:00", "down"),
        ("Start", "06:00", "shop"),
        ("Remarks", "new tyres", "in the shop until Friday"),
    ],
)
def test_a_truck_in_the_shop_is_out_of_service(header, working, idle):
    trucks = imported(with_trucks([header], ["11", 8, working], ["12", 8, idle])).problem["trucks"]
    assert [truck.get("out_of_service") for truck in trucks] == [None, True]


def test_a_struck_truck_is_left_out_and_an_unknown_state_is_asked_about():
    fleet = with_trucks([], ["11", 8], [Struck("12"), Struck(8)], ["13", "in shop"])
    assert imported(fleet).problem["trucks"] == [{"id": "11", "capacity": 8}]
    error = refused(with_trucks(["Status"], ["11", 8, "OK"], ["12", 8, "Gearbox"]))
    assert (error.path, error.row, error.column) == ("trucks[1].out_of_service", 3, "C")


def test_an_unknown_word_that_singles_out_an_order_or_a_truck_is_asked_about():
    assert refused(sheet_with("Status", "", "Pending")).path == "orders[1].status"
    assert refused(with_trucks(["Status"], ["11", 8], ["12", 8, "Brakes"])).row == 3


def test_a_mark_may_follow_an_id():
    assert refused(book(["1 CANCELLED", *FIRST[1:]])).path == "orders[0].status"
    (truck,) = imported(with_trucks([], ["12 (in shop)", 8])).problem["trucks"]
    assert truck["out_of_service"]


def test_a_short_code_is_no_mark():
    assert [order["mix"] for order in orders(sheet_with("Mix", "C30", "DO"))] == ["C30", "DO"]
    (truck,) = imported(with_trucks(["Radio"], ["HS", 8, "off"])).problem["trucks"]
    assert "out_of_service" not in truck


def test_a_struck_drive_in_a_matrix_is_reported():
    matrix = [[None, "P", "02"], ["1", Struck(20), 30]]
    answer = imported(as_xlsx({"Orders": [HEADER, FIRST], "Travel": matrix}))
    assert answer.problem["travel"] == [{"from": "02", "to": "1", "minutes": 30}]
    assert '"20" is struck through' in answer.warnings[0]
