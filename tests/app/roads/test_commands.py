"""The commands take times by road from the router that the settings name, with no database."""

import json
from datetime import datetime

import pytest
from typer.testing import CliRunner

from app.cli import build_cli
from tests.app.roads.days_by_road import by_road, car_seconds, relaying, site
from tests.receiver import receiving
from tests.routers import require
from tests.tiny_map import OFF_MAP, TOWNS

DAY = by_road(site("A", TOWNS["Schaan"]), site("lost", OFF_MAP))


@pytest.fixture
def pourplan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(command, status=0, day=DAY, **settings):
        (tmp_path / "day.json").write_text(json.dumps(day))
        names = {"router_url", "router_kind", "roads_file", *settings}
        env = {f"POURPLAN_{name.upper()}": str(settings.get(name, "")) for name in names}
        result = CliRunner().invoke(build_cli(), command.split(), env=env, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run


def seconds_to_site(plan):
    leaves, arrives = (datetime.fromisoformat(plan["trips"][0][n]) for n in ("load_end", "arrive"))
    return (arrives - leaves).total_seconds()


def test_every_command_uses_the_router(pourplan, router):
    settings = router.settings | {"truck_factor": 2}
    plan = json.loads(pourplan("solve day.json --json --out plan.json", **settings).stdout)
    own = car_seconds(router, TOWNS["Vaduz"], TOWNS["Schaan"])
    assert seconds_to_site(plan) == pytest.approx(2 * own, abs=3)
    for command, cost_in in {
        "check day.json plan.json": lambda found: found["cost"],
        "compare day.json --engine search": lambda found: found["results"][0]["cost"],
        "sweep day.json --trucks 1,2": lambda found: found["results"][0]["cost"],
    }.items():
        output = pourplan(f"{command} --json", **settings).stdout
        assert cost_in(json.loads(output)) == pytest.approx(plan["cost"])
        assert "no drive for order lost" in output


def test_a_command_can_run_its_own_router_on_a_map(pourplan, tiny_map, router_on, tmp_path):
    require("osrm")
    result = pourplan("solve day.json --json", roads_file=tiny_map, roads_dir=tmp_path / "maps")
    own = car_seconds(router_on("osrm", tiny_map), TOWNS["Vaduz"], TOWNS["Schaan"])
    assert seconds_to_site(json.loads(result.stdout)) == pytest.approx(1.4 * own, abs=2)


def test_without_a_router_that_answers_nothing_is_planned(pourplan):
    assert "travel_source: Times by road need a router" in pourplan("solve day.json", 2).stderr
    with receiving() as server:
        server.answers["/locate"].append(503)
        result = pourplan("solve day.json", 2, router_url=server.url, router_kind="valhalla")
    assert "status 503" in result.stderr


def test_a_day_on_straight_lines_sends_nothing(pourplan, osrm):
    with relaying(osrm) as relay:
        day = DAY | {"travel_source": "straight"}
        pourplan("solve day.json", day=day, router_url=relay.url, router_kind="osrm")
    assert relay.calls == []
