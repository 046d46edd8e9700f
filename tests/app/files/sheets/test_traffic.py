"""Rush hours, and the source of travel times, in sheets."""

import io
import json
from datetime import datetime, time

import pytest
from openpyxl import load_workbook
from openpyxl.styles import Font

from app.days.fleets import on_fleet, read_fleet
from app.files.template import template
from app.schemas.errors import InvalidInput
from app.schemas.limits import MOST_PERIODS, Limits
from tests.app.files.sample_files import BASE, imported, refused, upload, workbook

RUSH = [("07:00", "09:00", 1.5)]
HEADER = ["From", "To", "Factor"]


def periods(content, **others):
    found = imported(content, **{"name": "traffic.csv"} | others).problem.get("traffic", [])
    return [(period["start"], period["end"], period["factor"]) for period in found]


def spans(*cells, header="Period"):
    return "\n".join([f"{header};Factor", *(f"{cell};2" for cell in cells)])


def factor(cell, header="Factor"):
    return f"From;To;{header}\n7:00;9:00;{cell}"


def question(content, **others):
    error = upload(content, **others).errors[0]
    return error.row, error.column, error.message


@pytest.mark.parametrize(
    "sheet",
    [
        "start,end,factor\n07:00,09:00,1.5",
        "Time,Until,Multiplier\n7,9,1.5",
        "Rush hours\n\nPeriod,From,To,Delay\nMorning,7:00,9:00,50%",
        "Von;Bis;Faktor\n7.00 Uhr;9.00 Uhr;1,5-fach",
        "Zeitraum;Zuschlag (%)\nvon 7 bis 9 Uhr;50",
        "Plage horaire;Majoration\nde 7h à 9h;+50 %",
        "Franja horaria;Coeficiente\nde las 7 a las 9;1,5 veces",
        "Tijdvak;Vertraging %\nvan 7u tot 9u;50",
    ],
)
def test_a_file_of_traffic_is_known_by_its_columns_in_any_language(sheet):
    assert periods(sheet, name="export.csv") == RUSH


@pytest.mark.parametrize(
    "cell",
    [
        "1.5",
        "1,5",
        "1,500",
        "1.5E+00",
        "x1.5",
        "X 1,5",
        "1.5x",
        "×1.5",
        "1.5 times",
        "+50%",
        "'+50 %",
    ],
)
def test_a_factor_may_be_written_as_a_multiple_or_a_change(cell):
    assert periods(factor(cell)) == RUSH


def test_a_factor_that_makes_driving_faster_is_pointed_out():
    for cell in ("0.8", "-20%", "\u221220%"):
        answer = imported(factor(cell), name="traffic.csv")
        assert answer.problem["traffic"][0]["factor"] == 0.8
        assert "column C (Factor): This makes driving faster" in answer.warnings[0]


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("Factor", "50%", "could be a factor of 0.5 or 1.5"),
        ("Factor", "150%", "could be a factor of 1.5 or 2.5"),
        ("Factor %", "150", "could be a factor of 1.5 or 2.5"),
        ("Factor", "+0.5", "could be a factor or a change"),
        ("Factor", "+20 min", "is not a factor"),
        ("Factor", "50% slower", "is not a factor"),
        ("Factor", "15", "5"),
        ("Factor", "", "required"),
        ("Factor (speed)", "0.7", "is headed (speed)"),
        ("Delay", "20", "could be minutes or a percentage"),
        ("Delay (min)", "20", "is headed (min)"),
        ("Delay (%)", "0.5", "could be a percentage or a factor"),
        ("Delay", "x1.5", "could be the whole time, or what is added"),
    ],
)
def test_a_factor_that_could_mean_two_things_is_refused_at_its_cell(header, cell, cause):
    error = refused(factor(cell, header))
    assert (error.path, error.row, error.column) == ("traffic[0].factor", 2, "C")
    assert cause in error.message


def test_a_typed_percentage_is_not_taken_for_the_fraction_that_a_workbook_keeps():
    def saved(header):
        def as_percent(sheet):
            sheet["C2"].number_format = "0%"

        rows = [["From", "To", header], [time(7), time(9), 0.5], [time(22), time(23), 0.5]]
        return workbook(as_percent, Traffic=rows[: 2 + (header == "Factor")])

    assert periods(saved("Delay")) == RUSH
    assert '"50%" could be a factor of 0.5 or 1.5' in refused(saved("Factor")).message


@pytest.mark.parametrize(
    ("cells", "read"),
    [
        (["7:00-9:00", "16:00 \u2013 18:00"], "07:00 09:00 16:00 18:00"),
        (["7-9", "16-18", "22-0"], "07:00 09:00 16:00 18:00 22:00 24:00"),
        (["0700-0900", "from 4 pm to 6 pm"], "07:00 09:00 16:00 18:00"),
        (["5-7 AM", "11-1 PM", "4:00-6:00 PM"], "05:00 07:00 11:00 13:00 16:00 18:00"),
        (["6:00-7:00 PM"], "18:00 19:00"),
        (["7:30-9:00", "12:00-1:00", "3:30-6:00"], "07:30 09:00 12:00 13:00 15:30 18:00"),
        (["4 PM - 6"], "16:00 18:00"),
        (["2026-03-02 07:00 - 2026-03-03 09:00"], "07:00 2026-03-03T09:00"),
    ],
)
def test_a_period_may_stand_in_one_cell(cells, read):
    assert [end for *ends, _ in periods(spans(*cells)) for end in ends] == read.split()


@pytest.mark.parametrize(
    ("sheet", "row", "cause"),
    [
        (spans("7:00-9:00", "4:00-6:00"), 3, "4:00 could be 04:00 or 16:00"),
        (spans("4-6 PM", "6:30-8:00"), 3, "6:30 could be 06:30 or 18:30"),
        ("From,To,Factor\n6:00,7:00 PM,2", 2, "6:00 could be 06:00 or 18:00"),
        (spans("7:00"), 2, '"7:00" is not a period'),
        (spans("7-9 and 16-18"), 2, "is not a"),
        (spans("7:00-9:00", "8:00-10:00"), 3, "overlaps"),
        (spans("7:00-9:75"), 2, '"9:75" is not a time'),
        ("Day,Period,Factor\nSat,7-9,2", 1, "holds for every road on the day"),
        ("From,To,Factor\n7,9,2\nSaturday\n10,12,2", 3, "This names a day"),
        ("From,To,Factor,Delay\n7,9,2,50%", 2, "Two columns give the factor"),
        (workbook(Traffic=[["Period", "Factor"], [datetime(2026, 7, 9), 2]]), 2, "as text"),
        (workbook(Traffic=[HEADER, ["7:00", "9:00", datetime(2026, 5, 1)]]), 2, "as a date"),
    ],
    ids=lambda value: "workbook" if isinstance(value, bytes) else None,
)
def test_a_period_in_doubt_is_refused_at_its_row(sheet, row, cause):
    found, _, message = question(sheet)
    assert found == row
    assert cause in message


def test_the_user_settles_the_clock_and_what_a_column_is():
    assert periods(spans("4:00-6:00", header="Period (24h)")) == [("04:00", "06:00", 2)]
    assert periods(spans("4:00-6:00", header="Period (12h)")) == [("16:00", "18:00", 2)]
    assert periods("Day,Period,Factor\nMon,7-9,1.5", columns={"Day": None}) == RUSH
    assert periods("7:00,9:00,50%", columns={"A": "start", "B": "end", "C": "extra"}) == RUSH


def test_a_struck_row_is_left_out_and_a_struck_cell_is_asked_about():
    def saved(cells):
        def strike(sheet):
            for cell in sheet[cells][0]:
                cell.font = Font(strike=True)

        return workbook(strike, Traffic=[HEADER, ["7:00", "9:00", 1.5], ["16:00", "18:00", '"']])

    assert periods(saved("A3:C3")) == RUSH
    assert "is struck through, and the rest of its row is not" in refused(saved("B3:B3")).message


def test_only_a_sheet_that_is_plainly_of_traffic_is_read_as_that():
    rows = [HEADER, ["7:00", "9:00", 1.5]]
    for name in ("Stoßzeiten", "Traffic 2026", "Tabelle1"):
        assert periods(workbook(**{name: rows})) == RUSH
    assert periods(workbook(Assumptions=[["Rush hours"], *rows])) == RUSH
    orders = [["Order", "Qty", "Time", "Delay"], ["A", 8, "8:00", "no"]]
    answer = imported(workbook(Tráfico=orders, Overtime=rows, Traffic=[["Closed"], ["Bridge"]]))
    assert (len(answer.problem["orders"]), answer.problem.get("traffic", [])) == (1, [])
    assert answer.warnings[:2] == [
        "Sheet Overtime is not read. If it holds rush hours, call it Traffic.",
        "Sheet Traffic is not read. Traffic needs a start, an end and a factor.",
    ]


def test_a_table_has_no_more_periods_than_a_request():
    minutes = [f"{n // 60:02}:{n % 60:02}" for n in range(360, 362 + MOST_PERIODS)]
    cells = [f"{minutes[n]}-{minutes[n + 1]}" for n in range(MOST_PERIODS + 1)]
    assert len(periods(spans(*cells[:-1]))) == MOST_PERIODS
    assert refused(spans(*cells)).path == "traffic"


def test_a_sheet_replaces_the_bases_traffic_and_an_empty_one_leaves_it():
    base = BASE | {"traffic": [{"start": "16:00", "end": "18:00", "factor": 2}]}
    assert periods(factor("1.5"), base=base) == RUSH
    assert periods(workbook(Traffic=[HEADER]), base=base) == [("16:00", "18:00", 2)]


@pytest.mark.parametrize(
    ("name", "value", "source"),
    [("travel_source", "Roads", "roads"), ("Fahrzeitquelle", "Luftlinie", "straight")],
)
def test_the_source_of_travel_times_is_a_setting(name, value, source):
    problem = imported(workbook(Settings=[[name, value]])).problem
    assert problem.get("travel_source", "straight") == source
    error = refused(workbook(Settings=[[name, "satnav"]]))
    assert (error.path, error.column) == ("travel_source", "B")


def test_both_go_from_the_template_into_a_fleet_and_from_there_to_a_day():
    book, saved = load_workbook(io.BytesIO(template())), io.BytesIO()
    assert [cell.value for cell in book["Traffic"][1]] == ["start", "end", "factor"]
    book["Traffic"].append(["7:00", "9:00", "+50%"])
    (setting,) = (row for row in book["Settings"] if row[0].value == "travel_source")
    setting[1].value = "roads"
    book.save(saved)
    answer = imported(saved.getvalue(), base=None)
    assert answer.warnings == []
    of_the_day = {name: answer.problem.pop(name) for name in ("date", "orders")}
    fleet = read_fleet(json.dumps(answer.problem).encode(), Limits())
    day = on_fleet(fleet.json, of_the_day)
    assert day["traffic"] == [{"start": "07:00", "end": "09:00", "factor": 1.5}]
    assert day["travel_source"] == "roads"

    answer.problem["traffic"][0]["end"] = "2026-03-02T09:00"
    with pytest.raises(InvalidInput, match="A fleet has no dates"):
        read_fleet(json.dumps(answer.problem).encode(), Limits())
