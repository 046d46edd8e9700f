"""Work rules, pumps, statuses and safety margins on the command line."""

import json
from dataclasses import replace
from pathlib import Path

import pytest
from typer.testing import CliRunner

from app.cli import build_cli
from app.terminal import progress
from app.terminal.timetable import timetable
from solvers.checker import check
from tests.app.files.producers_day import DAY, PUMP_JOBS, TRIPS, producers_plan
from tests.app.small_requests import order, request

OPTIONS = {"options": {"engine": "search", "max_iterations": 200, "threads": 1}}
# From the near plant a load is 45 minutes old when it is poured, and from the cheap one 85.
TWO_PLANTS = request(
    order(plant_costs={"near": 15}),
    plants=[{"id": "near"}, {"id": "cheap"}],
    travel=[{"from": "cheap", "to": "A", "minutes": 60}],
)


@pytest.fixture
def pourplan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(command, day=DAY, status=0):
        Path("day.json").write_text(json.dumps(day | OPTIONS))
        result = CliRunner().invoke(build_cli(), command.split(), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return json.loads(result.stdout) if "--json" in command else result.stdout

    return run


def test_the_timetable_has_pumps_shifts_breaks_statuses_and_their_figures():
    lines = [" ".join(line.split()) for line in timetable(*producers_plan())]
    assert lines[3].endswith("(tentative) Maes")
    assert [line for line in lines[4:-1] if line] == [
        "Pump Order Arrive Leave",
        "B1 A 07:15 08:50",
        "Truck Call-in Finish Paid h Overtime h Driver Breaks",
        "T1 07:35 12:40 5.08 0.50 An 08:40-11:35",
        "On hold: Order C gets no new trip.",
        "Cancelled: Order D gets no new trip.",
        "Served 2 of 2 orders, 16 of 16 m3. Loads: 2. Trucks: 1.",
        "Sites wait 0 min, trucks wait 0 min and drive 80 min.",
        "Trucks carry 3.15 m3 a truck-hour. Drivers are paid 5.1 h, 0.5 h of it overtime.",
        "Tentative loads hold 8 m3. Pumps drive 40 min.",
        "Plant costs are 16.00. Thin margins add up to 10 min.",
    ]


def test_check_reads_the_pump_jobs_beside_the_trips(pourplan):
    Path("whole.json").write_text(json.dumps({"trips": TRIPS, "pump_jobs": PUMP_JOBS}))
    Path("trips.json").write_text(json.dumps(TRIPS))
    assert "The plan is valid" in pourplan("check day.json whole.json")
    assert "Broken (no_pump" in pourplan("check day.json trips.json", status=1)


def test_a_solved_day_passes_the_check_at_its_cost(pourplan):
    plan = pourplan("solve day.json --json --out plan.json")
    assert [(job["pump"], job["order"]) for job in plan["pump_jobs"]] == [("B1", "A")]
    assert pourplan("check day.json plan.json --json")["cost"] == plan["cost"]


@pytest.mark.parametrize("command", ["solve", "compare --engine search", "sweep --safety 0,5"])
def test_a_plan_to_go_on_from_comes_with_its_pump_jobs(pourplan, monkeypatch, command):
    def solve(*arguments, pump_jobs, **keywords):
        given.append(pump_jobs)
        return real_solve(*arguments, pump_jobs=pump_jobs, **keywords)

    given, real_solve = [], progress.solve
    monkeypatch.setattr(progress, "solve", solve)
    earlier = {"previous_trips": [TRIPS[0] | {"id": "A-1"}], "previous_pump_jobs": PUMP_JOBS}
    pourplan(f"{command} day.json", DAY | earlier)
    assert set(given) == {((0, 0),)}


def test_compare_names_the_rules_that_an_engine_declines(pourplan):
    found = pourplan("compare day.json --engine search --engine greedy --json")
    assert [row["engine"] for row in found["results"]] == ["search"]
    assert {"pumps", "work_rules"} <= set(found["refused"]["greedy"])


def test_a_wider_margin_buys_less_risk_at_a_higher_cost(pourplan):
    found = pourplan("sweep day.json --safety 0,6,30 --json", TWO_PLANTS)
    none, narrow, wide = rows = found["results"]
    assert [row["safety_minutes"] for row in rows] == [0, 6, 30]
    assert (narrow["cost"], narrow["other_cost"]) == (none["cost"] + 3, none["cost"])
    assert wide["cost"] == wide["other_cost"] == none["cost"] + 8 * 15 - 80
    assert none["over_age"] > 0.2 > 0.01 > wide["over_age"]
    assert (found["least_that_costs_least"], found["least_that_risks_least"]) == (0, 30)


def test_the_sweep_of_margins_prints_and_plots_cost_against_risk(pourplan):
    text = pourplan("sweep day.json --safety 0,30 --plot risk.svg", TWO_PLANTS)
    assert "Other cost  Thin  Cold joints  Over-age  Late starts" in text
    assert "Least risk: a margin of 30 min" in text
    assert text.endswith("changes the other costs by +40 (+22.2%).\n")
    chart = Path("risk.svg").read_text(encoding="utf-8")
    assert (chart.count("<circle"), ">30 min<" in chart) == (6, True)


def test_a_better_plan_from_another_margin_is_taken_over_at_this_ones_price(pourplan, monkeypatch):
    def solve_only_with_a_margin(problem, *arguments, **keywords):
        result = real_solve(problem, *arguments, **keywords)
        return result if problem.safety else replace(result, trips=(), verdict=check(problem, ()))

    real_solve = progress.solve
    monkeypatch.setattr(progress, "solve", solve_only_with_a_margin)
    day = request(order(volume=16, max_gap_minutes=10))
    rows = pourplan("sweep day.json --safety 0,30 --json", day)["results"]
    assert [(row["thin_margin_minutes"], row["cost"]) for row in rows] == [(0, 200), (20, 260)]


def test_a_sweep_of_margins_that_cost_nothing_says_so(pourplan):
    found = pourplan("sweep day.json --safety 5 --json", request(objective="max_volume"))
    assert "changes nothing" in found["warnings"][0]
