"""The commands that take `--roads`, as real processes with a real router."""

import os
import shutil
import signal
import socket
from urllib.parse import urlsplit

import httpx
import pytest

from app.roads.local.osrm import find_osrm
from tests import routers
from tests.jobs import checked_plan
from tests.service import Command, Service, eventually, is_alive, open_folder, solved
from tests.tiny_map import TOWNS

ACROSS_THE_RIVER = {
    "date": "2026-03-02",
    "travel_source": "roads",
    "plants": [{"id": "P", "location": TOWNS["Vaduz"]}],
    "trucks": [{"id": "T", "capacity": 8}],
    "orders": [{"id": "A", "volume": 8, "start": "08:00", "location": TOWNS["Schaan"]}],
    "options": {"engine": "search", "max_iterations": 1},
}


@pytest.fixture
def roads(tmp_path, tiny_map):
    routers.require("osrm")
    return {"roads_file": tiny_map, "roads_dir": tmp_path / "prepared maps"}


def router_of(command):
    (router,) = command.descendants("osrm-routed")
    return router


@pytest.fixture
def endless_last_step(roads, tmp_path):
    """The environment in which a command finds the real OSRM, but for a last step that hangs."""
    site, real = tmp_path / "site", find_osrm().package
    shutil.copytree(real, site / "osrm", copy_function=os.symlink)
    (site / "osrm_bindings-0.dist-info").mkdir()
    (site / "osrm_bindings-0.dist-info/METADATA").write_text("Name: osrm-bindings\nVersion: 0\n")
    (last := site / "osrm/bin/osrm-customize").unlink()
    last.write_text("#!/bin/sh\nexec sleep 600\n")
    last.chmod(0o755)
    return {"PYTHONPATH": str(site)}


def test_serve_plans_on_the_map_and_replaces_its_router_and_stops_it(roads):
    # The flag comes before the variable, which the workers must not inherit.
    flag, roads["roads_file"] = ("--roads", roads["roads_file"]), "missing.osm.pbf"
    with Service(*flag, **roads, preload_engines="search", api_keys="s3cret") as service:
        service.client.headers["Authorization"] = "Bearer s3cret"
        assert len(service.logged("Preparing tiny.osm.pbf, step")) >= 3
        first = router_of(service)
        assert {found.laddr.ip for found in first.net_connections()} == {"127.0.0.1"}
        assert "s3cret" not in str(first.environ())

        first.kill()
        service.await_log("The router was killed by SIGKILL")
        service.await_log("The router is back")
        plan = checked_plan(service.client, solved(service.client, ACROSS_THE_RIVER))
        # There and back in a straight line would take 12 minutes.
        assert plan["summary"]["travel_minutes"] > 40

        family = service.descendants()
        os.killpg(service.popen.pid, signal.SIGINT)
        assert service.finished() == 0
        eventually(lambda: not any(map(is_alive, family)))
        assert len(service.logged("The router was killed")) == 1


def test_a_preparation_that_is_stopped_or_killed_is_not_taken_for_done(roads, endless_last_step):
    for name, number, status in [("serve", signal.SIGTERM, 0), ("router", signal.SIGKILL, -9)]:
        with (
            open_folder() as data,
            Command(name, "--port", 0, **roads, data_dir=data, env=endless_last_step) as command,
        ):
            (step,) = eventually(lambda: command.descendants("sleep 600"))
            command.process.send_signal(number)
            assert command.finished() == status
            eventually(lambda: not is_alive(step))  # noqa: B023
            assert "Traceback" not in command.output
    assert list(roads["roads_dir"].glob("*/graph/map.osrm.partition"))

    with Command("router", "--port", 0, **roads) as command:
        url = command.await_log("Routing on")["url"]
        assert command.logged("The map was prepared")
        place = "{lon},{lat}".format(**TOWNS["Vaduz"])
        assert httpx.get(f"{url}/nearest/v1/driving/{place}", trust_env=False).is_success

        with Command("router", "--port", urlsplit(url).port, **roads) as second:
            assert second.finished() == 1
            assert "The router cannot listen on 127.0.0.1 port" in second.output
            assert not second.logged("Preparing")

        router = router_of(command)
        command.process.kill()
        eventually(lambda: not is_alive(router))


def test_a_worker_runs_a_router_of_its_own(roads, tmp_path):
    with Command("worker", "--data-dir", tmp_path, **roads, preload_engines="search") as worker:
        worker.await_log("Routing on tiny.osm.pbf")
        router = router_of(worker)
        worker.process.terminate()
        assert worker.finished() == 0
        assert not is_alive(router)


def test_serve_refuses_a_port_that_is_taken_before_it_prepares_the_map(roads):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        with Command("serve", "--port", taken.getsockname()[1], **roads) as service:
            assert service.finished() == 1
        assert not roads["roads_dir"].exists()
