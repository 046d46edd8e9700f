"""A pytest plugin with real OSRM and Valhalla servers on loopback, at their default limits.

`osrm`, `valhalla`, and `router`, which is each in turn, serve Liechtenstein if POURPLAN_SHARED has
it, and otherwise the tiny map. `tiny_router` always serves the tiny map. `TOWNS` are on both.
"""

from contextlib import ExitStack
from functools import cache

import pytest

from benchmarks import roads_routers
from benchmarks.roads_places import places_on_roads
from benchmarks.roads_routers import is_installed, prepare
from tests.app.small_requests import shared_files
from tests.service import not_installed
from tests.tiny_map import write_tiny_map

KINDS = ("osrm", "valhalla")


class Router(roads_routers.Router):
    """Has `url`, `kind`, and `settings` for a `Service`."""

    def __init__(self, kind, folder, file):
        super().__init__(kind, folder)
        self.file = file

    def places(self, count, seed=0):
        """Up to 200 different `{"lat", "lon"}` on its map's roads."""
        return places_on_roads(self.file, count, seed)

    def another(self):
        """A second server on the same map, for a test to `stop` and `start`. Use it in a `with`."""
        return Router(self.kind, self.folder, self.file)


def require(kind):
    """Skips the test if the router's programs are not installed, but fails it in CI."""
    if not is_installed(kind):
        not_installed(kind)


@pytest.fixture(scope="session")
def tiny_map(tmp_path_factory):
    return write_tiny_map(tmp_path_factory.mktemp("map") / "tiny.osm.pbf")


@pytest.fixture(scope="session")
def road_map(tiny_map):
    return next(iter(shared_files("maps/liechtenstein.osm.pbf")), tiny_map)


@pytest.fixture(scope="session")
def router_on(tmp_path_factory):
    """`router_on(kind, file)` is the session's one server of that kind on that map."""
    with ExitStack() as running:

        @cache
        def started(kind, file):
            require(kind)
            folder = tmp_path_factory.mktemp(kind)
            prepare(kind, file, folder)
            return running.enter_context(Router(kind, folder, file))

        yield started


@pytest.fixture(scope="session")
def osrm(router_on, road_map):
    return router_on("osrm", road_map)


@pytest.fixture(scope="session")
def valhalla(router_on, road_map):
    return router_on("valhalla", road_map)


@pytest.fixture(scope="session", params=KINDS)
def router(request, router_on, road_map):
    return router_on(request.param, road_map)


@pytest.fixture(scope="session", params=KINDS)
def tiny_router(request, router_on, tiny_map):
    return router_on(request.param, tiny_map)
