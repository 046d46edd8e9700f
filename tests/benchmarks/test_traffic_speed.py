import json
from pathlib import Path

from benchmarks.traffic_speed import TRAFFIC, seconds_by_turn
from tests.app.small_requests import day_of, request


def test_each_pattern_of_traffic_is_valid_and_a_search_is_timed_for_each_turn():
    for periods in TRAFFIC.values():
        assert day_of(request(traffic=periods)).problem.traffic
    search = json.dumps(request(traffic=periods)), Path.cwd()
    assert len(seconds_by_turn({"jam": search}, turns=3)["jam"]) == 3
