"""Which drives a day asks of the router, and what it makes of the answers."""

import math
import pickle

import pytest

from app.conversion.day import to_day
from app.conversion.routed import Drive, Unrouted, point_of, with_drives, without_unused_places
from app.parsing.validation import validate
from app.schemas.limits import Limits
from app.schemas.request import PlanRequest
from solvers.problem import NO_ROAD
from tests.app.roads.days_by_road import by_road, site
from tests.app.small_requests import day_of, pump, refusals

AT = {name: {"lat": 47 + number / 100, "lon": 9.5} for number, name in enumerate("PQYABCD")}
NAMES = {point_of(location): name for name, location in AT.items()}


def stated(*orders, plants="P", **fields):
    sites = (site(each, AT[each]) if isinstance(each, str) else each for each in orders)
    return by_road(*sites, plants=[{"id": p, "location": AT[p]} for p in plants], **fields)


def asked(document):
    """Each drive as the letters of its ends."""
    with pytest.raises(Unrouted) as lack:
        day_of(document)
    return sorted(NAMES[a] + NAMES[b] for a, b in pickle.loads(pickle.dumps(lack.value)).pairs)


def routed(document, off_road=None, **seconds):
    """The document as it is stored. A drive that is not named takes 600 s."""
    points, metres = {name: point for point, name in NAMES.items()}, off_road or {}
    found = {
        (points[a], points[b]): Drive(seconds.get(a + b, 600), (metres.get(a, 9), metres.get(b, 9)))
        for a, b in asked(document)
    }
    return with_drives(validate(PlanRequest, document), found).as_sent()


def test_each_way_is_asked_for_and_no_drive_between_sites():
    assert asked(stated("A", "B", plants="PQ")) == sorted(
        ["PQ", "QP", "PA", "AP", "QA", "AQ", "PB", "BP", "QB", "BQ"]
    )
    roads = day_of(routed(stated("A"), PA=500, AP=700)).problem.roads
    assert (roads.to_site.tolist(), roads.from_site.tolist()) == ([[500]], [[700]])


def test_what_is_stated_comes_first_and_is_not_asked_for():
    own = site("B", AT["B"], travel_minutes=7), site("C", AT["C"], distance_km=4)
    travel = [{"from": "P", "to": "A", "minutes": 3}, {"from": "Q", "to": "P", "minutes": None}]
    document = stated("A", *own, plants="PQ", travel=travel)
    assert asked(document) == ["AQ", "QA"]
    roads = day_of(routed(document)).problem.roads
    assert roads.to_site.tolist() == [[180, 420, 360], [600, 420, 360]]
    assert roads.from_site.tolist() == [[180, 600], [420, 420], [360, 360]]
    assert roads.between.tolist() == [[0, NO_ROAD], [NO_ROAD, 0]]


def test_only_a_pump_drives_from_a_yard_to_a_site_or_between_sites():
    pumped = [site(name, AT[name], pump_reach=20, travel_minutes=9) for name in "AB"]
    yards = [{"id": "Y", "location": AT["Y"]}]
    document = stated(*pumped, site("C", AT["C"], travel_minutes=9), yards=yards, pumps=[pump()])
    assert asked(document) == sorted(["PY", "YP", "AY", "BY", "CY", "YA", "YB", "AB", "BA"])
    pump_roads = day_of(routed(document, AB=100, BA=200, YB=300)).problem.pump_roads
    assert pump_roads.across.tolist() == [[0, 100], [200, 0]]
    assert pump_roads.from_depot.tolist() == [[540, 540], [600, 300]]


def test_an_order_that_goes_on_with_a_pour_has_its_drives():
    document = stated("A", {"id": "top", "volume": 2, "after": "A"})
    assert asked(document) == ["AP", "PA"]
    roads = day_of(routed(document, PA=500, AP=700)).problem.roads
    assert (roads.to_site.tolist(), roads.from_site.tolist()) == ([[500, 500]], [[700], [700]])


def test_sites_at_one_position_share_their_drives_and_one_with_none_has_no_road():
    document = stated("A", site("twin", AT["A"]), site("here", AT["P"]), site("nowhere", None))
    assert asked(document) == ["AP", "PA"]
    assert day_of(routed(document)).problem.roads.to_site.tolist() == [[600, 600, 0, NO_ROAD]]


def test_a_site_that_moves_loses_its_times_and_the_others_keep_theirs():
    document = routed(stated("A", "B"), PA=100, PB=200)
    document["orders"][0]["location"] = AT["C"]
    assert asked(document) == ["CP", "PC"]
    kept = without_unused_places(routed(document, PC=300))
    assert sorted(NAMES[point_of(place)] for place in kept["routed"]) == ["B", "C", "P"]
    assert day_of(kept).problem.roads.to_site.tolist() == [[300, 200]]


def test_straight_lines_take_nothing_from_the_router():
    straight = stated("A", travel_source="straight")
    expected = day_of(straight).problem.roads.to_site.tolist()
    document = routed(stated("A"), PA=1) | {"travel_source": "straight"}
    assert day_of(document).problem.roads.to_site.tolist() == expected != [[1]]


def test_a_day_with_nothing_to_route_still_needs_a_router_to_be_set():
    assert asked(stated()) == []
    assert to_day(with_drives(validate(PlanRequest, stated()), {})).request.routed == []


def test_places_far_from_a_road_or_with_no_route_are_named():
    cut_off = dict.fromkeys(["PB", "BP", "QB", "BQ", "PC", "CP", "QC", "CQ"])
    metres = {"A": 1240, "B": math.inf, "D": 500}
    day = day_of(routed(stated(*"ABCD", plants="PQ"), metres, **cut_off))
    assert [warning.split(". ")[0] for warning in day.warnings] == [
        "The position of order A is 1.2 km from the nearest road on the router's map",
        "The router has no drive for order B, which is off the router's map",
        "The router finds no route between order C and plant P, plant Q",
    ]
    assert day.problem.roads.to_site[0].tolist() == [600, NO_ROAD, NO_ROAD, 600]


def test_a_plant_that_is_cut_off_is_named_once():
    cut_off = {ends: None for other in "PABC" for ends in ("Q" + other, other + "Q")}
    (warning,) = day_of(routed(stated(*"ABC", plants="PQ"), **cut_off)).warnings
    assert "between plant Q and plant P, order A, order B, order C." in warning


def test_a_bad_request_is_refused_before_the_router_is_asked():
    assert list(refusals(stated(site("A", AT["A"], plants=["nowhere"])))) == ["orders[0].plants[0]"]
    assert refusals(stated("A", "B"), Limits(travel=3)) == {
        "travel_source": "This makes 4 drives by road, and the limit is 3."
    }


@pytest.mark.parametrize(
    ("change", "path"),
    [
        ({"to": [2]}, "routed[0].to"),
        ({"to": [-1]}, "routed[0].to[0]"),
        ({"seconds": []}, "routed[0]"),
        ({"seconds": [-5]}, "routed[0].seconds[0]"),
    ],
)
def test_times_that_were_edited_wrongly_are_refused(change, path):
    document = routed(stated("A"))
    document["routed"][0] |= change
    assert list(refusals(document)) == [path]
