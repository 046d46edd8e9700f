import pytest

from app.api.body_examples import BODY_EXAMPLES
from app.checking import read_plan, run_check
from app.parsing.validation import validate
from app.schemas.checks import CheckRequest
from app.schemas.errors import InvalidInput
from tests.app.small_requests import order, plan_of, pump, request, trip

PUMPED = request(order(pump_reach=24), order("B"), pumps=[pump(start="P"), pump("short", reach=20)])
JOB = {"pump": "B1", "order": "A"}


def checked(problem, *trips, **more):
    return run_check(validate(CheckRequest, {"problem": problem, "trips": list(trips), **more}))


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


@pytest.mark.parametrize(
    ("jobs", "codes"),
    [([JOB], []), ([], ["no_pump"]), ([JOB | {"pump": "short"}], ["pump_too_short"])],
)
def test_a_pump_job_needs_only_its_pump_and_its_order(jobs, codes):
    verdict = checked(PUMPED, trip(id="A-1"), pump_jobs=jobs)
    assert [(found.code, found.trip) for found in verdict.violations] == [(c, "A-1") for c in codes]


def test_a_plans_pump_jobs_can_be_pasted_in_and_cost_the_same():
    plan = plan_of(PUMPED, trip(), pump_jobs=[JOB])
    given = read_plan(plan.model_dump_json().encode()).model_dump()
    verdict = checked(PUMPED, *given["trips"], pump_jobs=given["pump_jobs"])
    assert (verdict.valid, verdict.cost, verdict.summary) == (True, plan.cost, plan.summary)
    assert verdict.summary.pump_travel_minutes == 40


def test_a_job_for_an_order_with_no_trips_costs_nothing():
    assert checked(PUMPED, pump_jobs=[JOB]).cost == checked(PUMPED).cost


@pytest.mark.parametrize(
    ("jobs", "path", "cause"),
    [
        ([JOB | {"pump": "B9"}], "pump_jobs[0].pump", "no pump B9"),
        ([JOB | {"order": "Z"}, JOB], "pump_jobs[0].order", "no order Z"),
        ([JOB | {"order": "B"}], "pump_jobs[0].order", "needs no pump"),
        ([JOB, JOB | {"pump": "short"}], "pump_jobs[1].order", "An earlier job"),
        ([{"pump": "B1"}], "pump_jobs[0].order", "required"),
    ],
)
def test_a_bad_pump_job_is_one_error_at_its_path(jobs, path, cause):
    with pytest.raises(InvalidInput) as refusal:
        checked(PUMPED, trip(), pump_jobs=jobs)
    (error,) = refusal.value.errors
    assert error.path == path and cause in error.message


def test_a_bad_trip_and_a_bad_pump_job_are_listed_at_once():
    with pytest.raises(InvalidInput) as refusal:
        checked(PUMPED, trip(truck="T9"), pump_jobs=[JOB | {"pump": "B9"}])
    assert [error.path for error in refusal.value.errors] == ["trips[0].truck", "pump_jobs[0].pump"]


def test_a_lost_trip_keeps_its_place_in_the_numbering():
    lost = trip("07:00", "07:30") | {"status": "lost"}
    early = trip("07:40", "08:00")
    assert {found.trip for found in checked(request(), lost, early).violations} == {1}
    with pytest.raises(InvalidInput) as refusal:
        checked(request(), lost, early | {"truck": "nobody"})
    assert refusal.value.errors[0].path == "trips[1].truck"
