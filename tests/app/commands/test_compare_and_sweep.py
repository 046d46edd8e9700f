import json
from unittest.mock import Mock

import pytest
from typer.testing import CliRunner

from app.cli import build_cli
from solvers.engines.registry import engines
from solvers.stop import Stop

# A round trip takes 40 minutes and a pour 20, so two trucks keep the site busy; one leaves it
# idle for 20 minutes, which is more than its largest gap.
REQUEST = {
    "name": "Slab",
    "date": "2026-03-02",
    "plants": [{"id": "P", "load_minutes": 0}],
    "trucks": [{"id": "T1", "capacity": 8, "unload_minutes": 20}],
    "orders": [
        {"id": "A", "volume": 24, "start": "08:00", "travel_minutes": 10, "max_gap_minutes": 15}
    ],
    "options": {"engine": "best_fit", "time_limit_seconds": 5, "max_iterations": 20, "threads": 1},
}
FLEET = [REQUEST["trucks"][0] | {"id": f"T{number}"} for number in range(30)]


@pytest.fixture
def pourplan(tmp_path):
    def run(command, *flags, status=0, **changes):
        path = tmp_path / "day.json"
        path.write_text(json.dumps(REQUEST | changes))
        result = CliRunner().invoke(build_cli(), [command, str(path), *map(str, flags)])
        assert result.exit_code == status, result.output
        if status:
            return " ".join(result.stderr.replace("│", " ").split())
        return json.loads(result.stdout) if "--json" in flags else result.stdout

    return run


def test_compare_runs_every_engine_cheapest_first(pourplan):
    found = pourplan("compare", "--json", "--time-limit", 0.3, trucks=FLEET[:3])
    assert {row["engine"] for row in found["results"]} == engines().keys()
    costs = [row["cost"] for row in found["results"]]
    assert costs == sorted(costs)
    assert costs[0] == 2 * 60 + 6 * 10


def test_compare_prints_a_row_an_engine_and_says_why_others_did_not_run(pourplan):
    flags = ["--engine", "search", "--engine", "greedy"]
    lines = pourplan("compare", *flags, trucks=FLEET[:2], now="06:00").splitlines()
    assert lines[0].split()[:2] == ["Engine", "Cost"]
    assert lines[1].split()[:2] == ["search", "180"]
    assert lines[-1] == "greedy does not take now."


@pytest.mark.parametrize(
    "command", [["compare", "--engine", "greedy", "--engine", "priority"], ["sweep"]]
)
def test_a_request_to_stop_ends_the_whole_series(pourplan, monkeypatch, command):
    monkeypatch.setattr(Stop, "restart", Stop.request)
    assert len(pourplan(*command, "--json", trucks=FLEET)["results"]) == 1


@pytest.mark.parametrize(
    "command", [["compare", "--engine", "greedy", "--engine", "priority"], ["sweep"]]
)
def test_ctrl_c_between_two_runs_keeps_the_results_so_far(pourplan, monkeypatch, command):
    monkeypatch.setattr(Stop, "restart", Mock(side_effect=[None, KeyboardInterrupt]))
    assert len(pourplan(*command, "--json", trucks=FLEET)["results"]) == 1


def test_sweep_adds_copies_of_the_last_truck_and_plots_what_varies(pourplan, tmp_path):
    text = pourplan("sweep", "--trucks", "1:3", "--plot", tmp_path / "fleet.svg")
    assert f"Served volume (m3)\n1 |  0\n2 | {'#' * 50} 24\n3 | {'#' * 50} 24\n" in text
    assert text.endswith("to serve every order: 2 trucks, with 0 min of site wait.\n")
    assert (tmp_path / "fleet.svg").read_text(encoding="utf-8").count("<circle") == 3


def test_sweep_finds_the_fewest_trucks_without_trying_every_size(pourplan):
    found = pourplan("sweep", "--json", trucks=FLEET)
    assert found["least_that_serves_most"] == 2
    assert [row["trucks"] for row in found["results"]] == [1, 2, 5, 10, 15, 20, 25, 30]


def test_sweep_says_how_many_trucks_it_takes_when_the_fleet_is_too_small(pourplan):
    broken_down = [FLEET[0] | {"out_of_service": True}]
    found = pourplan("sweep", "--json", trucks=broken_down)
    assert [row["trucks"] for row in found["results"]] == [1, 2, 3, 4]
    assert found["least_that_serves_most"] == 3


def test_sweep_names_the_wait_at_the_smallest_fleet_and_the_fleet_that_costs_least(pourplan):
    orders = [REQUEST["orders"][0] | {"max_gap_minutes": 60}]
    text = pourplan("sweep", "--trucks", "1,5", orders=orders)
    assert f"Site wait (minutes)\n1 | {'#' * 50} 40\n5 |  0\n" in text
    assert text.splitlines()[-2:] == [
        "Smallest fleet found to serve every order: 1 truck, with 40 min of site wait.",
        "Lowest cost: 2 of the first 5 trucks, with 0 min of site wait.",
    ]


def test_sweep_looks_closely_at_the_fleet_that_costs_least(pourplan):
    orders = [REQUEST["orders"][0] | {"max_gap_minutes": 60}]
    found = pourplan("sweep", "--json", trucks=FLEET, orders=orders)
    assert (found["least_that_serves_most"], found["least_that_costs_least"]) == (1, 2)


def test_sweep_varies_the_largest_gap_but_never_below_an_orders_least(pourplan):
    orders = [REQUEST["orders"][0] | {"min_gap_minutes": 5}]
    rows = pourplan("sweep", "--max-gap", "20,0,19.5", "--json", orders=orders)["results"]
    served = [(row["max_gap_minutes"], row["served_volume"]) for row in rows]
    assert served == [(0, 0), (19.5, 0), (20, 24)]


def test_sweep_says_when_no_value_serves_everything(pourplan):
    assert "the most (24 m3 stay unserved)" in pourplan("sweep", "--max-gap", "5:15:5")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("compare --engine fastest", "There is no engine 'fastest'"),
        ("compare --time-limit 0", "options.time_limit_seconds"),
        ("sweep --engine fastest", "There is no engine 'fastest'"),
        ("sweep --trucks 1 --max-gap 5", "not both"),
        ("sweep --trucks 1 --safety 5", "goes with neither"),
        ("sweep --safety 5,1e9 --engine search", "safety_minutes"),
        ("sweep --safety 0,5", "best_fit does not take safety_margin"),
        ("sweep --measure over_age", "is measured with --safety"),
        ("sweep --trucks 0:3", "a whole number of trucks"),
        ("sweep --trucks 1.5", "a whole number of trucks"),
        ("sweep --trucks 1-3", "is not FROM:TO"),
        ("sweep --trucks 3:1", "goes upward"),
        ("sweep --max-gap 1:3:0", "goes upward"),
        ("sweep --max-gap 0:1e300:1e-300", "more than 200 values"),
        ("sweep --max-gap nan", "finite"),
        ("sweep --max-gap 5,1e9", "orders[0].max_gap_minutes"),
        ("sweep --plot fleet.png", ".svg"),
    ],
)
def test_bad_arguments_are_refused_with_their_cause(pourplan, arguments, message):
    assert message in pourplan(*arguments.split(), status=2)
