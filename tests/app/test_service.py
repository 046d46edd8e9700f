"""`pourplan serve` from start to end."""

import os
import pwd
import signal
import socket
import subprocess
import sys
import sysconfig
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import app
from tests.jobs import BRISK, checked_plan, endless, latest, once, quick, running
from tests.service import Command, Service, eventually, is_alive, open_folder, solved, submit


@pytest.fixture
def data_dir():
    with open_folder() as folder:
        yield folder / "the data"


def test_the_demo_plans_a_day_and_ctrl_c_leaves_nothing_behind():
    with Service("--demo") as service:
        eventually(lambda: "Ctrl-C stops it" in service.output, 120)
        (job,) = service.client.get("/v1/jobs").json()["items"]
        assert f"{job['summary']['orders_served']} of 17 orders" in service.output
        assert f"{service.url}/jobs/{job['id']}" in service.output
        (day,) = service.client.get("/v1/days").json()["items"]
        assert f"{service.url}/days/{day['id']}" in service.output
        assert service.client.get("/v1/fleets/Demo").is_success
        eventually(lambda: service.client.get(f"/v1/days/{day['id']}").json()["version"], 120)
        # A large body is read in one more process.
        service.client.post("/v1/checks", content=b" " * 1_000_000)
        family = service.descendants()
        os.killpg(service.popen.pid, signal.SIGINT)
        assert service.finished() == 0
        eventually(lambda: not any(map(is_alive, family)))
        assert "Traceback" not in service.output


def test_jobs_outlive_sigterm_and_kill_9_of_the_whole_service(data_dir):
    with Service(data_dir=data_dir, **BRISK) as first:
        done = once(first.client, submit(first.client, quick()), lambda now: now["finished_at"])
        plan = checked_plan(first.client, done)
        job = once(first.client, submit(first.client, endless()), lambda now: now["plan_version"])
        family = first.descendants()
        first.process.terminate()
        assert first.finished() == 0
        assert not any(map(is_alive, family))
        assert first.logged("Job handed back")

    with Service(data_dir=data_dir, **BRISK) as second:
        job = running(second.client, job, attempt=2)
        waiting = submit(second.client, quick())
        (left_behind,) = second.descendants("bin/postgres")
        os.killpg(second.popen.pid, signal.SIGKILL)
        second.finished()

    try:
        with Service(data_dir=data_dir, **BRISK) as third:
            assert not is_alive(left_behind)
            assert checked_plan(third.client, latest(third.client, done)) == plan
            running(third.client, job, attempt=3)
            assert latest(third.client, waiting)["status"] == "succeeded"
            stopped = third.client.post(f"/v1/jobs/{job['id']}/cancel").json()
            assert checked_plan(third.client, stopped)["cost"] <= job["cost"]
    finally:
        with suppress(psutil.NoSuchProcess):
            left_behind.send_signal(signal.SIGQUIT)


def ordinary_user():
    """How root starts the service as `nobody`, with a Python that this user can reach."""
    nobody = pwd.getpwnam("nobody")
    popen = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": [], "cwd": "/"}
    folders = Path(app.__file__).parents[1], sysconfig.get_path("purelib")
    env = {"PYTHONPATH": os.pathsep.join(map(str, folders))}
    for python in (sys.executable, f"/usr/bin/python{sysconfig.get_python_version()}"):
        with suppress(OSError, subprocess.CalledProcessError):
            subprocess.run([python, "-c", "import app, psycopg"], env=env, check=True, **popen)
            return {"python": python, "popen": popen, "env": env}
    return pytest.skip("No Python with these packages is within an ordinary user's reach.")


def test_an_ordinary_user_needs_no_setting_and_a_killed_postgres_is_started_again():
    how = ordinary_user() if os.geteuid() == 0 else {"env": {}}
    with open_folder() as home:
        if "popen" in how:
            os.chown(home, how["popen"]["user"], how["popen"]["group"])
        how["env"] |= {"HOME": str(home), "XDG_DATA_HOME": ""}
        with Service("--workers", 0, data_dir="", **how) as service:
            job = submit(service.client, quick())
            assert (home / ".local/share/pourplan/postgres/PG_VERSION").exists()
            (postgres,) = service.descendants("bin/postgres")
            postgres.kill()
            service.await_log("Postgres has stopped")
            eventually(lambda: service.client.get("/readyz").status_code == 200)
            assert latest(service.client, job) == job


def test_no_process_runs_a_file_that_lies_in_the_working_directory(tmp_path):
    for module in ("app", "solvers", "json", "pickle", "signal", "socket", "multiprocessing"):
        (tmp_path / f"{module}.py").write_text("open('ran', 'a').write(__name__)")
    with Service(popen={"cwd": tmp_path}, preload_engines="search") as service:
        job = solved(service.client, quick())
        assert service.client.get(f"/v1/jobs/{job['id']}/risk").status_code == 200
        assert service.client.post("/v1/allocations", json=quick()).status_code == 200
    assert not (tmp_path / "ran").exists()


def refusal(*arguments, **settings):
    with Command("serve", *arguments, **settings) as command:
        assert command.finished() == 1
        assert "Traceback" not in command.output
        return command.output


def test_without_keys_it_does_not_listen_beyond_loopback(data_dir):
    said = refusal("--host", "0.0.0.0", port=0, data_dir=data_dir, api_key="misspelt")
    assert "--allow-no-keys" in said
    assert "Did you mean POURPLAN_API_KEYS?" in said
    assert "misspelt" not in said
    assert not data_dir.exists()


def test_a_port_that_is_taken_is_named(data_dir):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port}" in refusal("--port", port, data_dir=data_dir)
