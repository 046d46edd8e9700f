import json

import pytest

from app.parsing.documents import parse
from app.schemas.errors import InvalidInput
from app.schemas.limits import Limits
from app.schemas.request import PlanRequest
from tests.app.small_requests import order, request


def errors(data, limits=None):
    with pytest.raises(InvalidInput) as refusal:
        parse(PlanRequest, data, limits)
    return refusal.value.errors


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
)
def test_json_is_read_in_any_unicode_encoding(encoding):
    document = request(name="Café Réal 🚚")
    data = json.dumps(document, ensure_ascii=False).encode(encoding)
    assert parse(PlanRequest, data).as_sent() == document


@pytest.mark.parametrize(
    ("data", "path", "cause"),
    [
        (b"", "", "empty"),
        (b'{"name": "a",\n?}', "", "line 2, column 1"),
        (b"[]", "", "should be an object"),
        (b'{"name": "Caf\xe9"}', "", "Byte 14 is not valid UTF-8"),
        (b"[" * 100_000, "", "nested"),
        (b'{"a":' * 20 + b"[]" + b"}" * 20, "a" + ".a" * 16, "nested"),
        (b'{"speed_kmh": NaN}', "speed_kmh", "finite"),
        (b'{"speed_kmh": ' + b"9" * 5000 + b"}", "speed_kmh", "finite"),
        (b'{"orders": [{"id": "a\\u0000"}]}', "orders[0].id", "NUL"),
        (b'{"orders": [{"requires": ["\\ud800"]}]}', "orders[0].requires[0]", "surrogate"),
        (b'{"\\ud800": 1}', "\\ud800", "surrogate"),
        (b'{"costs": {"truck": 1, "truck": 2}}', "costs.truck", "more than once"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_document_that_cannot_be_read_or_stored_is_refused_with_its_cause(data, path, cause):
    (error,) = errors(data)
    assert error.path == path
    assert cause in error.message


def test_a_list_past_its_limit_is_refused_before_its_items_are_read():
    data = json.dumps(request(orders=[{}] * 4)).encode()
    assert errors(data, Limits(orders=3)) == [
        ("orders", "There are 4 entries, and the limit is 3.")
    ]


def test_reading_stops_at_the_first_hundred_errors():
    found = errors(json.dumps(request(*[order()] * 150, *[order(volume=0)] * 300)).encode())
    assert [error.path for error in found] == [f"orders[{n}].volume" for n in range(150, 250)]


def test_a_long_list_is_read_like_a_short_one():
    orders = [order(str(n)) for n in range(250)]
    travel = [{"from": "P", "to": n, "km": 2} for n in range(250)]
    sent = parse(PlanRequest, json.dumps(request(*orders, travel=travel)).encode()).as_sent()
    assert (sent["orders"], sent["travel"][-1]) == (orders, {"from": "P", "to": "249", "km": 2})

    travel[-1]["minuts"] = 4
    assert errors(json.dumps(request(*orders, travel=travel, trucks=[5] * 101)).encode())[0] == (
        "trucks[0]",
        "This should be an object.",
    )
    assert errors(json.dumps(request(*orders, travel=travel)).encode()) == [
        ("travel[249].minuts", "There is no such field. Did you mean minutes?")
    ]


SMALL = Limits(orders=4, trucks=4, travel=20, loads=10)


@pytest.mark.parametrize(
    ("fields", "path", "cause"),
    [
        ({"orders": [{}] * 5000}, "orders", "There are 5,000 entries, and the limit is 4."),
        ({"name": 'a "[{,\\', "x": [[[[]]]] * 99}, "x", "lists and objects, and the limit is 262"),
        ({"x": [[0] * 300] * 4}, "x", "values, and the limit is 1,050"),
        ({"costs": dict.fromkeys(map(str, range(201)))}, "costs", "201 fields"),
    ],
)
def test_a_document_is_counted_before_it_is_read(fields, path, cause):
    (error,) = errors(json.dumps(request(**fields)).encode(), SMALL)
    assert error.path == path
    assert cause in error.message


def test_brackets_and_commas_in_text_are_not_counted():
    document = request(*(order(name, customer='\\"[{,' * 100) for name in "ABCD"))
    assert parse(PlanRequest, json.dumps(document).encode(), SMALL).as_sent() == document


def test_a_vast_object_is_counted_and_colons_in_text_are_not():
    (error,) = errors(json.dumps(request(costs=dict.fromkeys(range(200_000)))).encode(), Limits())
    assert (error.path, "no object has more than 200" in error.message) == ("costs", True)
    document = request(*(order(str(n), customer=":" * 500) for n in range(400)))
    assert parse(PlanRequest, json.dumps(document).encode(), Limits()).as_sent() == document


def test_the_downtime_of_pumps_counts_towards_the_total():
    downtime = [{"start": "08:00", "end": "09:00"}] * 200
    pumps = [{"id": n, "reach": 24, "downtime": downtime} for n in range(251)]

    (error,) = errors(json.dumps(request(pumps=pumps)).encode(), Limits())

    assert error == ("pumps", "These have 50,200 entries under downtime, and the limit is 50,000.")
