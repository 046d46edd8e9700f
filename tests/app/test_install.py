"""A first start, from a wheel that is installed away from the checkout."""

import subprocess
import sys
from datetime import datetime
from pathlib import Path

import httpx

import app
from tests.jobs import assert_problem, checked_plan
from tests.service import Command, ended, open_folder, submit

CHECKOUT = Path(app.__file__).parents[1]


def install(folder):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=CHECKOUT, check=True)
    (wheel,) = folder.glob("*.whl")
    subprocess.run([sys.executable, "-m", "zipfile", "-e", wheel, folder / "site"], check=True)
    return folder / "site"


def seconds_between(earlier, later):
    return (datetime.fromisoformat(later) - datetime.fromisoformat(earlier)).total_seconds()


def test_it_says_what_it_waits_for_and_then_serves_and_solves():
    with open_folder() as folder:
        site = install(folder)
        env = {"PYTHONPATH": str(site), "PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": ""}
        away = {"env": env, "popen": {"cwd": folder}}
        # The engine that is quickest to compile.
        settings = {"cache_dir": folder / "cache", "preload_engines": "best_fit", "port": 0}
        with Command("serve", "--data-dir", folder / "data", **away, **settings) as service:
            url = service.await_log("Listening")["url"]
            with httpx.Client(base_url=url, timeout=90, trust_env=False) as client:
                readiness = client.get("/readyz")
                if not service.logged("Worker ready"):
                    assert "compile" in assert_problem(readiness, 503)["detail"]
                request = client.get("/v1/examples/tiny").json()
                options = {"engine": "best_fit", "time_limit_seconds": 60, "max_iterations": 20}
                job = submit(client, request | {"options": options})
                service.await_log("Waiting for the engines to compile")
                service.await_log("Ready")
                done = ended(client, job)
                assert (done["status"], done["attempt"]) == ("succeeded", 1)
                assert checked_plan(client, done)["summary"]["served_volume"] == 22
                # The job is charged with no time from before the compiling ended.
                compiled = service.await_log("The engines were compiled")["time"]
                since = seconds_between(compiled, done["finished_at"])
                assert done["progress"]["elapsed_seconds"] <= since
                for address in ("/readyz", "/", "/board/js/main.js", "/docs", "/openapi.json"):
                    assert client.get(address).status_code == 200
        # Python has left its byte code beside each module that it ran.
        for package in ("app/jobs", "solvers/engines", "migrations/versions"):
            assert (site / package / "__pycache__").exists()
