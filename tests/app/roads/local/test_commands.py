"""The commands that take `--roads`, as real processes with a real router."""

import os
import signal
import socket
from contextlib import suppress
from urllib.parse import urlsplit

import httpx
import psutil
import pytest

from tests import routers
from tests.jobs import checked_plan
from tests.service import Command, Service, eventually, is_alive, solved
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


def frozen_while_it_prepares(command):
    """OSRM's first program, stopped, so that the preparation cannot end before the test acts."""

    def extracting():
        for process in command.descendants("osrm-extract"):
            with suppress(psutil.NoSuchProcess):
                if process.name() == "osrm-extract":
                    process.suspend()
                    return process
        return None

    return eventually(extracting, pause=0.001)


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


def test_a_preparation_that_is_stopped_or_killed_is_not_taken_for_done(roads, road_map):
    roads["roads_file"] = road_map
    for number, status in [(signal.SIGTERM, 0), (signal.SIGKILL, -signal.SIGKILL)]:
        with Command("router", "--port", 0, **roads) as command:
            extracting = frozen_while_it_prepares(command)
            command.process.send_signal(number)
            assert command.finished() == status
            eventually(lambda: not is_alive(extracting))  # noqa: B023
            assert "Traceback" not in command.output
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
