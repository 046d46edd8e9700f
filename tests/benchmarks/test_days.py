import json

import pytest
import typer
import uvloop
from typer.testing import CliRunner

from benchmarks import day_faults, day_phoned, day_world
from benchmarks.cases import Case
from tests.app.small_requests import day_of, fleet, order, plan_of, request, trip

BRIEFLY = ["--first-limit=0.05", "--replan-seconds=0.01"]
PHONED = {"request": request(order(), order("B", start="10:00")), "calls": {"B": "09:45"}}


def run(module, tmp_path, case, *options):
    (path := tmp_path / "day.json").write_text(json.dumps(case))
    cli = typer.Typer()
    cli.command()(module.main)
    result = CliRunner().invoke(cli, [str(path), *BRIEFLY, *options], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return next(line for line in result.output.splitlines() if line.startswith("day #0")).split()[
        2:
    ]


def test_an_order_phoned_in_late_costs_its_wait_more_than_with_hindsight(tmp_path):
    cells = run(day_phoned, tmp_path, PHONED, "--hindsight-limit=0.05")
    assert cells == ["140", *["2/2", "160", "+14.3%", "0", "0"] * 2]


@pytest.mark.parametrize(
    ("trips", "valid"),
    [
        ([trip(), trip("09:45", "10:10", order="B")], 2),
        ([trip(truck="T2"), trip("09:45", "10:10", order="B")], 1),
        ([trip(), trip("09:35", "10:00", order="B")], 1),
    ],
)
def test_a_plan_that_rewrites_the_past_is_not_valid(tmp_path, trips, valid):
    (path := tmp_path / "day.json").write_text(json.dumps(PHONED))
    (known, calls), whole = day_phoned.split(Case(path)), PHONED["request"]
    steps = [(day_of(known), plan_of(known, trip())), (day_of(whole), plan_of(whole, *trips))]
    assert day_phoned.judge(steps, calls).valid == valid


def test_in_a_world_that_keeps_to_the_plan_a_live_day_gains_and_changes_nothing(tmp_path):
    still = "--spread=0", "--slow-share=0", "--batch-minutes=10"
    cells = run(day_world, tmp_path, request(order(volume=16)), *still)
    followed, live, (loads, changed, searches) = cells[:16:2], cells[1:16:2], cells[16:19]
    assert followed == live == ["0", "0", "0", "0", "16", "0", "2", "200"]
    assert (loads, changed, searches) == ("2", "0", "0")


def test_no_event_is_lost_or_doubled_while_an_api_and_a_worker_are_killed():
    orders = (order(name, volume=40) for name in "ABC")
    day = request(*orders, trucks=fleet(10), options={"max_iterations": 50})
    setup = day_faults.Setup(kills=1, workers=1, apis=1, seed=1, replan_seconds=0.2)
    verdict = uvloop.run(day_faults.run(day, setup))
    assert (verdict.lost, verdict.doubled, verdict.differing) == ([], [], {})
    assert verdict.numbered_in_turn
    assert verdict.events > 100
    assert verdict.facts > 25
    assert verdict.counts["repeated on purpose"] > 5
    assert verdict.counts["APIs killed"] == verdict.counts["workers killed"] == 1
