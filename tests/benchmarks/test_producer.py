import json

import pytest
from typer.testing import CliRunner

from benchmarks import producer
from benchmarks.cases import Case
from benchmarks.rules_speed import with_every_rule
from solvers.features import features_of
from tests.app.small_requests import order, pump, request
from tests.random_problems import PRODUCER_RULES


@pytest.fixture
def days(tmp_path):
    (days := tmp_path / "days").mkdir()
    (days / "day.json").write_text(json.dumps(request(order(), order("B", start="12:00"))))
    rules = {"work_rules": {"guarantee_minutes": 100}, "safety_minutes": 15, "min_load": 1}
    (tmp_path / "producer.json").write_text(json.dumps(rules))
    (tmp_path / "released.csv").write_text("case,cost\ndays/day,500\n")
    pumps = {"pumps": [pump()], "pump_reach": {"A": 24, "B": 42}}
    (tmp_path / "pumps.json").write_text(json.dumps({"day": pumps}))
    return days


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("costs", "days: 20.0% less, 0 unserved"),
        ("margins", "for 0.0% more"),
        ("pumps", "Order B needs a pump that reaches 42 m"),
    ],
)
def test_it_reports_what_the_plans_come_to(days, command, words):
    result = CliRunner().invoke(producer.cli, [command, str(days), "--time-limit=0.3"])
    assert words in result.output


def test_the_day_that_is_timed_has_every_rule(days):
    (days / "day.json").write_text(json.dumps(request(*(order(f"O{n}") for n in range(10)))))
    assert features_of(with_every_rule(Case(days / "day.json")).problem) >= PRODUCER_RULES.keys()
