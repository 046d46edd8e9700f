import pytest

from tests.app.live.mornings import REQUEST, clock
from tests.service import ended, solved, submit

NEW_ORDER = {"volume": 20, "start": "10:00", "travel_minutes": 15}


@pytest.fixture(scope="module")
def parent(client):
    return solved(client, REQUEST)


def plan_of(client, job):
    return client.get(f"/v1/jobs/{job['id']}/plan").json()


def replanned(client, parent, changes):
    answer = client.post(f"/v1/jobs/{parent['id']}/replan", json=changes)
    assert answer.status_code == 202, answer.text
    assert answer.headers["Location"] == f"/v1/jobs/{answer.json()['id']}"
    job = ended(client, answer.json())
    assert (job["status"], job["parent"]) == ("succeeded", parent["id"])
    return job


def decisions(trips):
    return {t["id"]: (t["truck"], t["plant"], t["load_start"], t["pour_start"]) for t in trips}


def test_a_breakdown_is_replanned_and_replanned_again(client, parent):
    before = plan_of(client, parent)["trips"]
    broken = before[0]["truck"]

    child = replanned(client, parent, {"now": "07:50", "remove_trucks": [broken]})
    grandchild = replanned(client, child, {"now": "08:20"})

    plan = plan_of(client, child)
    assert decisions(t for t in plan["trips"] if t["truck"] == broken) == decisions(before[:1])
    assert {change["trip"] for change in plan["changes"]["reassigned"]} >= {
        trip["id"] for trip in before[1:] if trip["truck"] == broken
    }
    assert plan["summary"]["unserved_volume"] == 0
    assert plan_of(client, grandchild)["cost"] <= plan["cost"]
    problem = client.get(f"/v1/jobs/{child['id']}/problem").json()
    verdict = client.post("/v1/checks", json={"problem": problem, "trips": plan["trips"]}).json()
    assert (verdict["valid"], verdict["cost"]) == (True, plan["cost"])


def test_with_everything_locked_it_does_not_use_its_time_limit(client, parent):
    # It is far longer than the test waits for the plan.
    changes = {"now": "23:00", "options": {"time_limit_seconds": 3600}}

    plan = plan_of(client, replanned(client, parent, changes))

    assert plan["quality"] == "optimal"
    assert decisions(plan["trips"]) == decisions(plan_of(client, parent)["trips"])
    assert not any(plan["changes"].values())


def test_a_replan_sent_twice_with_one_key_is_one_job(client, parent):
    def send():
        url, key = f"/v1/jobs/{parent['id']}/replan", {"Idempotency-Key": parent["id"]}
        return client.post(url, json={"now": "23:00"}, headers=key).json()["id"]

    assert send() == send()


def test_an_offer_is_accepted_as_it_stands(client, parent):
    asked = {"order": NEW_ORDER, "now": "08:10"}
    offers = client.post(f"/v1/jobs/{parent['id']}/quotes", json=asked).json()["offers"]
    assert [clock(offer["start"]) for offer in offers][:3] == ["10:00", "10:15", "09:45"]
    offer = offers[2]

    # The order as it was first asked for does as well as the offer's own.
    for order in (offer["order"], NEW_ORDER | {"id": "quote"}):
        changes = {"now": "08:10", "orders": [order], "locked_trips": offer["trips"]}
        plan = plan_of(client, replanned(client, parent, changes))

        assert decisions(t for t in plan["trips"] if t["order"] == "quote") == decisions(
            offer["trips"]
        )
        assert plan["cost"] <= plan_of(client, parent)["cost"] + offer["extra_cost"] + 1e-6
        assert plan["warnings"] == []


def test_a_quote_with_no_offer_gives_the_reason(client, parent):
    asked = {"order": NEW_ORDER | {"travel_minutes": 100}}

    answer = client.post(f"/v1/jobs/{parent['id']}/quotes", json=asked).json()

    assert (answer["offers"], answer["reason"]["code"]) == ([], "too_far_for_age")


def test_risk_is_seeded_and_zero_spread_gives_the_plan_back(client, parent):
    def risk(**query):
        return client.get(f"/v1/jobs/{parent['id']}/risk", params=query).json()

    calm = risk(travel_spread=0, unload_spread=0)

    assert calm["orders"] == [
        {"id": order["id"], "late_start": 0, "cold_joint": 0, "over_age": 0}
        | dict.fromkeys(["wait_p50_minutes", "wait_p90_minutes"], order["site_wait_minutes"])
        for order in plan_of(client, parent)["orders"]
    ]
    assert risk() == risk() != risk(seed=1)
    assert risk(travel_spread=1)["summary"]["over_age"] > risk()["summary"]["over_age"]


@pytest.mark.parametrize(
    ("route", "body", "path"),
    [
        ("replan", {"now": "nine"}, "now"),
        ("replan", {"orders": [{"id": "C", "volume": 5}]}, "orders[0].start"),
        ("replan", {"options": {"engine": "none"}}, "options.engine"),
        ("replan", {"options": {"time_limit_seconds": 1e6}}, "options.time_limit_seconds"),
        ("quotes", {"order": NEW_ORDER | {"id": "A"}}, "order.id"),
        ("quotes", {"order": NEW_ORDER | {"plants": ["Z"]}}, "order.plants[0]"),
        ("risk?travel_spread=-1", None, "travel_spread"),
        ("risk?travel_spread=nan", None, "travel_spread"),
        ("risk?sprad=1", None, "sprad"),
    ],
)
def test_bad_input_names_its_field(client, parent, route, body, path):
    answer = client.request(
        "POST" if body else "GET", f"/v1/jobs/{parent['id']}/{route}", json=body
    )

    assert answer.status_code == 422
    assert [error["path"] for error in answer.json()["errors"]] == [path]


def test_a_job_that_has_not_ended_cannot_be_replanned(client):
    orders = [NEW_ORDER | {"id": f"O{n}", "travel_minutes": 5 + n} for n in range(30)]
    options = {"engine": "search", "time_limit_seconds": 60, "threads": 1}
    job = submit(client, REQUEST | {"orders": orders, "travel": [], "options": options})

    answer = client.post(f"/v1/jobs/{job['id']}/replan", json={})
    client.delete(f"/v1/jobs/{job['id']}")

    assert answer.status_code == 409
    assert client.post(f"/v1/jobs/{job['id']}/replan", json={}).status_code == 404


def test_an_offer_names_its_pump_and_can_be_accepted(client):
    orders = [order | {"pump_reach": 24} for order in REQUEST["orders"]]
    pumps = [{"id": name, "reach": 32, "start": "P"} for name in ("B1", "B2", "B3")]
    rules = {"start_minutes": 10, "break_minutes": 30, "break_after_minutes": 360}
    job = solved(client, REQUEST | {"orders": orders, "pumps": pumps, "work_rules": rules})
    asked = {"now": "07:30", "order": NEW_ORDER | {"pump_reach": 24}}

    offer = client.post(f"/v1/jobs/{job['id']}/quotes", json=asked).json()["offers"][0]
    accepted = {"now": "07:30", "orders": [offer["order"]], "locked_trips": offer["trips"]}
    child = replanned(client, job, accepted)

    before, after = (
        {given["order"]: given["pump"] for given in plan_of(client, each)["pump_jobs"]}
        for each in (job, child)
    )
    assert (after["A"], after["quote"]) == (before["A"], offer["pump"])
    assert plan_of(client, child)["summary"]["unserved_volume"] == 0
    assert len(client.get(f"/v1/jobs/{child['id']}/risk").json()["orders"]) == 3
