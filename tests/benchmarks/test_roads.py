import asyncio
import re

from app.roads.road_times import RoadTimes
from app.settings import Settings
from benchmarks.planning import Planner
from benchmarks.roads_days import producers_day
from benchmarks.roads_driven import both_ways, errors_in_minutes, plan_and_drive
from benchmarks.roads_speed import time_fills
from tests import routers
from tests.tiny_map import ISLAND, TOWNS


def test_a_plan_on_straight_lines_is_late_beyond_the_river_and_one_on_the_roads_is_not(
    router_on, tiny_map
):
    roads = RoadTimes.of(Settings(**router_on("osrm", tiny_map).settings, roads_file=None))
    day = producers_day([TOWNS["Vaduz"]], [TOWNS["Schaan"], ISLAND], trucks=3, seed=0)
    days = both_ways(day, roads)
    (error,) = errors_in_minutes(days)
    assert error > 15
    figures = dict(plan_and_drive(days, Planner("search", 1, 0), 0.2, spread=0.2))
    straight, by_road = figures["exact", "straight"], figures["exact", "roads"]
    assert straight["late 15"] == straight["loads"] > 0
    assert by_road["loads"] > 0
    assert by_road["late 5"] == by_road["too old"] == by_road["unserved m³"] == 0


def test_the_fill_is_timed_through_a_service(tiny_map):
    routers.require("osrm")
    line = asyncio.run(time_fills("osrm", tiny_map, sites=3, plants=2, count=1))
    assert re.fullmatch(r"osrm +14 drives: straight .*, cold .*, cached .*", line)
