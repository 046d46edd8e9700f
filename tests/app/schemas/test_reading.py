import json

import pytest

from app.schemas.errors import MOST_ERRORS, InvalidInput
from app.schemas.limits import Limits
from app.schemas.reading import parse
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
        (b'{"name": "a",\n}', "", "line 2, column 1"),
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


def test_a_flood_of_errors_is_cut_short_and_counted():
    found = errors(json.dumps(request(*[order(volume=0)] * 300)).encode())
    assert len(found) == MOST_ERRORS + 1
    assert found[-1].message == "There are 100 more errors."
