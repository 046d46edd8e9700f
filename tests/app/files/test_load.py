import json
from importlib.resources import files

import pytest

from app.examples import example_data
from app.files.template import template
from tests.app.files.sample_files import BASE, imported, orders, refused, upload
from tests.app.small_requests import day_of, order, request

SHEET = "id,volume,start\nA,8,08:00\nB,8,09:00"
CDPLIB = """MaxTimeLag:\t5
Vehicles:\t1
k0\t15\t12
Customers:\t1
c0\t20\t200\t1450
Stations:\t1
s0
Locations:\t4
v0\t0\t0
v1\t10\t0
s0\t3\t4
c0\t4\t5
-----------------------
timeHorizon: 1500
"""


def way(to, minutes):
    return {"from": "P", "to": to, "minutes": minutes}


def test_a_sheet_replaces_the_bases_orders_and_their_roads_and_keeps_the_rest():
    base = request(order(), order("gone"), travel=[way("A", 5), way("gone", 6)], speed_kmh=30)
    problem = imported(SHEET, base=base).problem
    assert [found["id"] for found in problem.pop("orders")] == ["A", "B"]
    assert problem == {name: base[name] for name in problem} | {"travel": [way("A", 5)]}
    assert problem.keys() == base.keys() - {"orders"}


def test_a_sheet_with_no_base_is_told_all_that_is_missing():
    errors = upload(SHEET, base=None).errors
    assert [error.path for error in errors] == ["plants", "trucks", "date"]
    assert all("base request" in error.message for error in errors)


def test_a_base_that_cannot_be_read_is_blamed():
    assert refused(SHEET, base={"name": float("nan")}).path == "base.name"


@pytest.mark.parametrize("junk", [None, 7, "x", [7], [{"id": []}], {"id": 1}])
def test_a_base_with_junk_for_a_list_is_refused_there(junk):
    for field in ("plants", "trucks", "yards", "travel", "volume_unit", "date"):
        assert upload(SHEET, base=BASE | {field: junk}).errors[0].path.startswith(field)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_json_is_told_by_what_it_holds(encoding):
    content = json.dumps(request(name="Café"), ensure_ascii=False).encode(encoding)
    assert imported(content, base=None, name="export.txt").problem == request(name="Café")


def test_a_cdplib_instance_is_read_as_its_paper_defines_it():
    problem = day_of(imported(CDPLIB, base=None, name="A_1.rmc").problem).problem
    (site,), (truck,), roads = problem.orders, problem.trucks, problem.roads
    assert (site.volume, site.start, site.finish_by, site.max_gap) == (20_000, 12_000, 87_000, 300)
    assert (truck.capacity, truck.unload_seconds, truck.available_from) == (15_000, 720, 0)
    assert [problem.depot_id(depot) for depot in (truck.start, truck.end)] == ["v0", "v1"]
    drives = roads.between[truck.start, 0], roads.to_site[0, 0], roads.from_site[0, truck.end]
    assert drives == (5 * 60, 2 * 60, 8 * 60)
    assert (problem.plants[0].load_time(15_000), problem.costs.travel) == (0, 0)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CDPLIB.replace("15\t12", "15"), "Line 3 of the CDPLib file: Expected id, capacity"),
        (CDPLIB.replace("v1", "v2"), "Locations has no line for v1"),
        (CDPLIB[:40], "Expected"),
    ],
)
def test_a_broken_cdplib_instance_is_refused(content, cause):
    assert cause in refused(content, base=None).message


def test_the_template_is_a_day_as_it_comes():
    answer = imported(template(), base=None)
    assert answer.warnings == []
    assert [found["id"] for found in answer.problem["orders"]] == ["0071", "0072", "0073"]
    assert all(day_of(answer.problem).problem.suppliers)


def test_the_template_and_the_example_day_have_the_same_producers_rules():
    filled_in, example = imported(template(), base=None).problem, example_data("day")
    for setting in ("objective", "work_rules", "safety_minutes", "min_load"):
        assert filled_in[setting] == example[setting]


def test_the_bundled_order_sheet_fits_the_bundled_day():
    content = files("app.examples").joinpath("orders.csv").read_bytes()
    assert len(orders(content, base=example_data("day"))) == 5
