"""From the `roads_file` setting to a running router, and the settings that name it."""

from __future__ import annotations

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from app.roads.local.map_file import read_map_file
from app.roads.local.osrm import find_osrm
from app.roads.local.server import LOOPBACK, Server
from app.roads.local.store import prepared_map
from app.settings import Settings

log = logging.getLogger(__name__)


@contextmanager
def with_router(settings: Settings, host: str = LOOPBACK, port: int = 0) -> Iterator[Settings]:
    """The same settings, with a router that runs during the block in place of any `roads_file`.

    Entering blocks until the map is prepared and the router answers, or raises `CannotStart`.
    """
    if settings.roads_file is None:
        yield settings
        return
    file, osrm = read_map_file(settings.roads_file), find_osrm()
    with (
        prepared_map(osrm, file, settings.roads_dir) as prepared,
        Server(osrm.server, prepared.graph, host, port) as server,
        server.kept_running(),
    ):
        log.info("Routing on %s", file.path.name, extra={"url": server.url, "map": prepared.name})
        ours = {"router_url": server.url, "router_kind": "osrm", "router_map": prepared.name}
        yield settings.model_copy(update=ours | {"roads_file": None})


def prepare_ahead(settings: Settings) -> None:
    """Prepare the map of any `roads_file`, so that no later start waits for it."""
    if settings.roads_file is not None:
        file, osrm = read_map_file(settings.roads_file), find_osrm()
        with prepared_map(osrm, file, settings.roads_dir) as prepared:
            log.info("The prepared map is in %s", prepared.folder)
