"""Clients that are generated from the OpenAPI document, by the tools that `make test` installs."""

import csv
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from tests.service import not_installed

GENERATORS = Path(sys.prefix, "generators")

TYPESCRIPT = """
import type { components } from "./api";
type Schemas = components["schemas"];

export const day: Schemas["PlanRequest"] = {
  plants: [{ id: "plant" }],
  trucks: [{ id: "T1", capacity: 8 }],
  orders: [{ id: "slab", volume: 8, start: "08:00", max_age_minutes: null }],
  options: { seed: 1 },
};
export const news: Schemas["ReplanRequest"] = { orders: [{ id: "slab", volume: 9 }] };
export const quote: Schemas["QuoteRequest"] = { order: { volume: 8, start: "10:00" } };
export const check: Schemas["CheckRequest"] = { problem: day, trips: [] };
export const trips = (plan: Schemas["Plan"]): string[] => plan.trips.map((trip) => trip.pour_end);

// @ts-expect-error A truck needs its capacity.
export const truck: Schemas["Truck"] = { id: "T1" };
"""


@pytest.fixture
def run(client, tmp_path):
    """Runs a generator's command in a folder that holds the document."""
    (tmp_path / "openapi.json").write_text(client.get("/openapi.json").text)

    def run(command):
        tool, *arguments = command.split()
        if not (GENERATORS / tool).exists():
            not_installed(tool)
        env = os.environ | {"PATH": f"{GENERATORS / 'bin'}{os.pathsep}{os.environ['PATH']}"}
        done = subprocess.run(
            [GENERATORS / tool, *arguments], cwd=tmp_path, env=env, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stdout + done.stderr

    return run


def test_typescript_needs_only_the_fields_that_the_service_needs(run, tmp_path):
    run("node_modules/.bin/openapi-typescript openapi.json --output api.ts")
    (tmp_path / "caller.ts").write_text(TYPESCRIPT)
    run("node_modules/.bin/tsc --strict --noEmit --lib es2022 caller.ts")


def test_the_python_client_plans_a_day(run, tmp_path, monkeypatch, base_url):
    run(
        "bin/openapi-python-client generate --path openapi.json --meta none"
        " --output-path generated --fail-on-warning"
    )
    monkeypatch.syspath_prepend(tmp_path)
    from generated import Client, models
    from generated.api.files import get_plan_csv, get_plan_xlsx, get_template, import_file
    from generated.api.jobs import follow_job, get_job, get_plan, get_problem, submit_job
    from generated.api.the_live_day import get_risk, quote_order, replan_job
    from generated.types import File

    day = models.PlanRequest(
        date="2026-03-02",
        plants=[models.Plant(id="plant")],
        trucks=[models.Truck(id="T1", capacity=8), models.Truck(id="T2", capacity=8)],
        orders=[models.Order(id="slab", volume=16, start="08:00", travel_minutes=20)],
    )
    with Client(base_url, raise_on_unexpected_status=True, httpx_args={"trust_env": False}) as api:
        job = submit_job.sync(client=api, body=day).id
        events = follow_job.sync(job, client=api).splitlines()
        last = json.loads([line for line in events if line.startswith("data:")][-1][5:])
        assert models.Job.from_dict(last).status == models.Status.SUCCEEDED
        assert get_problem.sync(job, client=api).to_dict() == day.to_dict()
        plan = get_plan.sync(job, client=api)
        assert [(trip.id, trip.volume) for trip in plan.trips] == [("slab-1", 8), ("slab-2", 8)]

        assert len(list(csv.DictReader(io.StringIO(get_plan_csv.sync(job, client=api))))) == 2
        book = openpyxl.load_workbook(get_plan_xlsx.sync(job, client=api).payload)
        assert "slab-2" in {cell for sheet in book for row in sheet.values for cell in row}
        template = File(get_template.sync(client=api).payload, "template.xlsx")
        assert import_file.sync(client=api, body=models.ImportFileBody(template)).problem["orders"]

        assert get_risk.sync(job, client=api).orders[0].id == "slab"
        wanted = models.QuotedOrder(volume=8, start="13:00", travel_minutes=10)
        assert quote_order.sync(job, client=api, body=models.QuoteRequest(wanted)).offers

        # A field that is left out is not sent, so it is not cleared.
        more = models.ReplanRequest(orders=[models.OrderChange(id="slab", volume=20)])
        child = replan_job.sync(job, client=api, body=more).id
        assert get_job.sync(child, client=api, wait=80).summary.served_volume == 20

        day.orders[0].volume = -1
        assert submit_job.sync(client=api, body=day).errors[0].path == "orders[0].volume"
