import pytest

from app.api.body_examples import BODY_EXAMPLES
from app.checking import run_check
from app.parsing.validation import validate
from app.schemas.checks import CheckRequest
from app.schemas.errors import InvalidInput
from tests.app.small_requests import order, plan_of, request, trip


def checked(problem, *trips):
    return run_check(validate(CheckRequest, {"problem": problem, "trips": list(trips)}))


def test_the_example_in_the_api_docs_is_a_valid_plan():
    example = BODY_EXAMPLES[CheckRequest]
    verdict = checked(example["problem"], *example["trips"])
    assert (verdict.valid, verdict.summary.orders_served) == (True, 2)


def test_a_plans_trips_can_be_pasted_in_and_cost_the_same():
    plan = plan_of(request(), trip("07:30", "08:03"))
    verdict = checked(request(), *plan.model_dump()["trips"])
    assert (verdict.valid, verdict.cost, verdict.summary) == (True, plan.cost, plan.summary)


def test_a_violation_names_its_trip_by_id_or_else_by_position():
    verdict = checked(request(order(volume=16)), trip("07:36"), trip("07:50", "08:20", id="two"))
    assert not verdict.valid
    assert [(found.code, found.trip) for found in verdict.violations] == [
        ("pour_before_arrival", 0),
        ("truck_overlap", "two"),
    ]


def test_no_trips_are_a_valid_plan_that_serves_nothing():
    verdict = checked(request(options={"engine": "of another day"}))
    assert (verdict.valid, verdict.cost) == (True, 9000)


@pytest.mark.parametrize(
    ("problem", "stated", "path"),
    [
        (request(), trip(truck="T9"), "trips[0].truck"),
        (request(), trip(pour_start="soon"), "trips[0].pour_start"),
        (request(order(volume=0)), trip(), "problem.orders[0].volume"),
        (request(order(plants=["Q"])), trip(), "problem.orders[0].plants[0]"),
        (request(order(start="2026-03-02T08:00"), date=None), trip(), "trips[0].load_start"),
    ],
)
def test_bad_input_has_its_path_in_the_body(problem, stated, path):
    with pytest.raises(InvalidInput) as refusal:
        checked(problem, stated)
    assert refusal.value.errors[0].path == path
