import csv
import json
import re
from dataclasses import replace

import pytest
import typer
from typer.testing import CliRunner

from benchmarks import closing, run
from benchmarks.cases import find_cases
from benchmarks.report import Row, totals
from tests.app.small_requests import order, request


@pytest.fixture
def folder(tmp_path):
    days = tmp_path / "days"
    days.mkdir()
    for loads in (1, 2):
        (days / f"day-{loads}.json").write_text(json.dumps(request(order(volume=8 * loads))))
    (tmp_path / "trial.csv").write_text("case,cost\ndays/day-1,125\ndays/day-2,160\n")
    return days


def benchmark(*arguments):
    cli = typer.Typer()
    cli.command()(run.main)
    return CliRunner().invoke(cli, [*map(str, arguments), "--max-iterations=100", "--threads=1"])


def test_engines_run_side_by_side_beside_the_reference_figures(folder):
    out = folder.parent / "rows.csv"
    result = benchmark(folder, "--engine=search,best_fit", "--seeds=2", "--out", out)
    assert result.exit_code == 0, result.output
    rows = list(csv.DictReader(out.read_text().splitlines()))
    assert [(row["case"], row["engine"], row["seed"]) for row in rows] == [
        (case, engine, seed)
        for case in ("day-1", "day-2")
        for engine in ("search", "best_fit")
        for seed in "01"
    ]
    assert (rows[0]["cost"], rows[0]["trial"]) == ("100.0", "125.0")
    summary = result.stdout.split("days, search: 4 runs, 0 refused")[1]
    assert "total cost 300.0, volume 24.0" in summary
    assert "trial: total 285.0, geometric mean ratio 1.0000, better 2, worse 2 (day-2)" in summary


def test_a_day_with_fewer_trucks_or_dearer_driving_has_no_reference_figures(folder):
    result = benchmark(folder, "--engine=search", "--every-truck=9", "--travel-cost=2")
    assert result.exit_code == 0, result.output
    assert "trial" not in result.stdout
    assert re.search(r"day-1 +search +0 +feasible +140.0 +8.00 +1 ", result.stdout)


def test_cost_and_bound_are_plotted_against_the_time_limit(folder):
    cli, plot = typer.Typer(), folder.parent / "closing.svg"
    cli.command()(closing.main)
    result = CliRunner().invoke(cli, [f"{folder}/day-1.json", "--time-limit=1", f"--plot={plot}"])
    assert result.stdout.splitlines()[-1].split() == ["1", "100", "100", "0.0%"]
    assert "lower bound" in plot.read_text()


def test_a_plan_that_fails_the_checker_fails_the_run(folder, monkeypatch):
    def solve_too_early(*arguments, **keywords):
        result = real_solve(*arguments, **keywords)
        return replace(result, trips=[trip._replace(pour_start=0) for trip in result.trips])

    real_solve = run.solve
    monkeypatch.setattr(run, "solve", solve_too_early)
    result = benchmark(folder, "--engine=search", "--match=day-1")
    assert (result.exit_code, "INVALID" in result.stdout) == (1, True)


def test_a_sample_is_the_same_every_time_and_takes_from_each_set(tmp_path):
    for name in (f"{group}_{number}.rmc" for group in "AB" for number in range(20)):
        (tmp_path / name).touch()
    sample = find_cases([tmp_path], sample=3)
    assert sample == find_cases([tmp_path], sample=3)
    assert [case.path.name[0] for case in sample] == list("AAABBB")


def test_cdplib_is_scored_by_volume_and_its_gap_is_kinables():
    row = Row("A", "A_1", "auto", 0, "feasible", True, cost=30, lower_bound=20, served_volume=90)
    row = replace(row, references={"best_published": 95})
    assert (row.score, row.bound, row.gap) == (90, 100, 0.1)
    assert list(totals([row]))[-1].endswith("better 0, worse 1 (A_1)")
