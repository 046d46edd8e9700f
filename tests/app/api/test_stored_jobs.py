"""What comes back from the database: a caller's metadata, and a job of an earlier release."""

import json

import pytest

from tests.jobs import assert_problem, quick, sql
from tests.service import ended, solved

METADATA = {
    "z": 1,
    "a": {"whole": 2**64 + 1, "longest": 10**29 - 1, "floats": [0.1, 1.0, 1e22, 5e-324, -0.0]},
    "": [None, True, "", "é\u2028🚚\n\\u0000", {}],
    "plants": [0] * 201,
    "downtime": [{"start": "never"}],
    "orders": "none",
    "deep": json.loads("[" * 13 + "]" * 13),
}


def with_metadata(metadata):
    request = quick()
    for name in ("orders", "trucks", "plants"):
        request[name] = [item | {"metadata": metadata} for item in request[name]]
    return request


def test_metadata_comes_back_unchanged_from_a_job_and_its_replan(client):
    parent = solved(client, with_metadata(METADATA))
    child = ended(
        client, client.post(f"/v1/jobs/{parent['id']}/replan", json={"now": "07:45"}).json()
    )

    for job in (parent, child):
        for part in ("plan", "problem"):
            document = client.get(f"/v1/jobs/{job['id']}/{part}").json()
            for name in ("orders", "trucks", "plants"):
                assert json.dumps(document[name][0]["metadata"]) == json.dumps(METADATA)


@pytest.mark.parametrize(
    ("metadata", "path", "cause"),
    [
        ({"a": "\0"}, ".a", "NUL"),
        ({"a": ["\ud800"]}, ".a[0]", "surrogate"),
        ({"a": 10**29}, ".a", "Send this as text"),
        ({"a": float("nan")}, ".a", "finite"),
        ({"a": json.loads("[" * 14 + "]" * 14)}, ".a" + "[0]" * 13, "nested"),
        (dict.fromkeys(map(str, range(201)), 0), "", "201 fields"),
        ({"a": "é" * 1021}, "", "2,050 bytes"),
        ([], "", "should be an object"),
    ],
)
def test_metadata_that_would_not_come_back_is_refused_at_its_path(client, metadata, path, cause):
    body = json.dumps(with_metadata(metadata))

    errors = dict(
        map(dict.values, assert_problem(client.post("/v1/jobs", content=body), 422)["errors"])
    )

    assert cause in errors[f"orders[0].metadata{path}"]


EARLIER_FIELDS = {
    "summary": "served_volume unserved_volume orders_served site_wait_minutes truck_wait_minutes "
    "travel_minutes trucks_used",
    "trips": "id order sequence truck plant volume load_start load_end arrive pour_start pour_end "
    "wash_end return_to return_at locked",
    "orders": "id status delivered reason start late_minutes site_wait_minutes",
    "trucks": "id call_in finish segments",
    "plants": "id loads volume demand",
}


def as_stored_earlier(plan):
    def cut(name, item):
        return {field: item[field] for field in EARLIER_FIELDS[name].split()}

    kept = {name: value for name, value in plan.items() if name not in ("pumps", "pump_jobs")}
    lists = EARLIER_FIELDS.keys() - {"summary"}
    kept |= {name: [cut(name, item) for item in plan[name]] for name in lists}
    return kept | {"summary": cut("summary", plan["summary"])}


def test_a_job_of_an_earlier_release_is_read_replanned_quoted_and_simulated(service, client):
    job = solved(client, quick())
    address = f"/v1/jobs/{job['id']}"
    risk, plan = (
        client.get(f"{address}/risk").json(),
        as_stored_earlier(client.get(f"{address}/plan").json()),
    )
    sql(
        service.database_url,
        "UPDATE jobs SET plan = %s, summary = %s WHERE id = %s",
        json.dumps(plan),
        json.dumps(plan["summary"]),
        job["id"],
    )

    assert client.get(address).json()["summary"].items() >= plan["summary"].items()
    assert job["id"] in [listed["id"] for listed in client.get("/v1/jobs").json()["items"]]
    assert client.get(f"{address}/plan").json() == plan
    assert client.get(f"{address}/plan.xlsx").status_code == 200
    assert client.get(f"{address}/risk").json() == risk
    order = {"volume": 8, "start": "11:00", "travel_minutes": 10}
    assert client.post(f"{address}/quotes", json={"order": order}).json()["offers"]
    child = ended(client, client.post(f"{address}/replan", json={"now": "07:45"}).json())
    assert child["cost"] == plan["cost"]
