import json
import signal
from pathlib import Path

import pytest
from openpyxl import load_workbook
from typer.testing import CliRunner

from app.cli import build_cli
from app.terminal import progress
from tests.app.files.sample_files import workbook
from tests.app.small_requests import day_of, order, request, trip

QUICK = "--engine search --max-iterations 50 --threads 1"
DAY = request(order(customer="[red]Café\x1b[2J"), order("far", travel_minutes=100), name="Monday")


@pytest.fixture
def pourplan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("day.json").write_text(json.dumps(DAY))

    def run(command, status=0):
        result = CliRunner().invoke(build_cli(), command.split(), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


def test_solve_prints_a_timetable_with_reasons_and_figures(pourplan):
    lines = pourplan(f"solve day.json {QUICK}").stdout.splitlines()
    assert lines[:2] == ["Monday", "Monday 2026-03-02, times in Europe/Brussels"]
    load, plant, _truck, *rest = lines[4].split()
    assert " ".join([load, plant, *rest[:-1]]) == "07:35 P 8 A 1 08:00 08:00 08:20 08:40"
    assert rest[-1] == "[red]Café\\x1b[2J"
    assert lines[6].startswith("Unserved (too_far_for_age): Order far is 100 minutes")
    assert lines[7] == "Served 1 of 2 orders, 8 of 16 m3. Loads: 1. Trucks: 1."
    assert lines[-1].startswith("Cost 9,100.00")


def test_the_json_of_solve_passes_check_at_the_same_cost(pourplan):
    printed = pourplan(f"solve day.json {QUICK} --json --out plan.json").stdout
    assert json.loads(printed) == json.loads(Path("plan.json").read_bytes())
    assert pourplan("check day.json plan.json").stdout.endswith("is valid, and costs 9,100.00.\n")


@pytest.mark.parametrize("name", ["orders.csv", "orders.xlsx"])
def test_a_sheet_is_planned_on_a_base_with_warnings_kept_out_of_the_json(pourplan, name):
    rows = [["Order No", "Qty", "On Job", "Travel", "Slump"], ["007", "8", "1:30 PM", "20", "S3"]]
    Path("orders.csv").write_text("\n".join(map(",".join, rows)))
    Path("orders.xlsx").write_bytes(workbook(Sheet1=rows))
    result = pourplan(f"solve {name} --base day.json {QUICK} --json --out plan.xlsx")
    (load,) = json.loads(result.stdout)["trips"]
    assert (load["order"], load["pour_start"]) == ("007", "2026-03-02T13:30:00+01:00")
    assert "(Slump): This column is not understood" in result.stderr
    assert load_workbook("plan.xlsx")["Loads"]["B2"].value == "007"


def test_check_lists_what_is_broken_and_exits_with_1(pourplan):
    Path("mine.json").write_text(json.dumps([trip("07:40")]))
    assert pourplan("check day.json mine.json", 1).stdout.splitlines()[0] == (
        "Broken (pour_before_arrival, trip 0): "
        "Load 1 of order A is poured 5 minutes before the truck is ready."
    )
    assert json.loads(pourplan("check day.json mine.json --json", 1).stdout)["valid"] is False


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("solve nothing.json", "nothing.json: No such file or directory."),
        ("solve bad.json", "bad.json cannot be used:\n  orders[0].volume: "),
        ("solve day.json --engine fast", "options.engine: There is no engine"),
        ("solve day.json --time-limit 0", "options.time_limit_seconds: "),
        ("solve day.json --base nothing.json", "nothing.json: No such file"),
        ("solve day.json --out day.json", "would overwrite"),
        ("solve day.json --out plan.pdf", "--out takes"),
        ("solve --example huge", "Give FILE"),
        ("check day.json day.json", "trips: This field is required."),
    ],
)
def test_bad_input_is_explained_and_exits_with_2(pourplan, command, said):
    Path("bad.json").write_text(json.dumps(request(order(volume=0))))
    result = pourplan(command, 2)
    assert said in result.stderr
    assert result.stdout == ""


@pytest.fixture
def usual_ctrl_c():
    """A test run that was started in the background inherits SIGINT ignored."""
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, inherited)


def test_ctrl_c_ends_the_search_and_keeps_the_best_plan(monkeypatch, usual_ctrl_c):
    def solve_until_interrupted(problem, stop, seed, start, show, **keywords):
        def interrupt_once(result):
            if not interrupted:
                interrupted.append(result)
                signal.raise_signal(signal.SIGINT)

        return real_solve(problem, stop, seed, start, interrupt_once, **keywords)

    interrupted, real_solve = [], progress.solve
    monkeypatch.setattr(progress, "solve", solve_until_interrupted)
    options = {"engine": "search", "time_limit_seconds": 3600, "threads": 1}
    plan = progress.solve_with_progress(day_of(DAY | {"options": options}))
    assert plan.summary.orders_served == 1
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize("command", ["solve", "check", "compare", "sweep"])
def test_the_help_shows_a_flag_without_a_value(pourplan, command):
    (line,) = [
        line for line in pourplan(f"{command} --help").stdout.splitlines() if "--json" in line
    ]
    assert line.split()[1][0].isupper() and "bool" not in line.lower()


@pytest.mark.parametrize("columns", ["Nr=id,Cubes=volume,Wann=start", "columns.json"])
def test_a_sheet_is_read_as_the_options_say(pourplan, columns):
    rows = [["Nr", "Cubes", "Wann", "Travel"], ["007", 8, "13:30", 20]]
    Path("week.xlsx").write_bytes(workbook(North=rows[:1], South=rows))
    Path("columns.json").write_text('{"Cubes": "volume", "Wann": "start"}')
    assert "B  Cubes   not read" in pourplan("import week.xlsx --base day.json", 2).stdout
    options = f"week.xlsx --base day.json --columns {columns} --sheet South --date 2026-03-05"
    shown = pourplan(f"import {options}")
    assert "B  Cubes   volume" in shown.stdout and "Read 1 order, 8 m3." in shown.stderr
    assert json.loads(pourplan(f"import {options} --json").stdout)["reading"]["volume"] == 8
    (load,) = json.loads(pourplan(f"solve {options} {QUICK} --json").stdout)["trips"]
    assert load["pour_start"].startswith("2026-03-05T13:30")
