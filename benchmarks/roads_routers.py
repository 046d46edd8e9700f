"""Real OSRM and Valhalla servers on loopback, with the limits that they have by default.

`make routers` installs their programs. To run one by hand:

python -m benchmarks.roads_routers valhalla MAP.osm.pbf --port 8002
"""

from __future__ import annotations

import json
import signal
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

from app.processes.launcher import Command, run_program
from app.processes.signals import exiting_on_stop_signal
from app.roads.local import preparing
from app.roads.local.map_file import read_map_file
from app.roads.local.osrm import find_osrm
from app.roads.local.server import LOOPBACK, Server
from app.startup import CannotStart

VALHALLA = Path(sys.prefix, "valhalla/valhalla")


class Kind(StrEnum):
    OSRM = "osrm"
    VALHALLA = "valhalla"


def is_installed(kind: str) -> bool:
    if kind == Kind.VALHALLA:
        return VALHALLA.exists()
    try:
        find_osrm()
    except CannotStart:
        return False
    return True


def prepare(kind: str, file: Path, folder: Path) -> None:
    if kind == Kind.OSRM:
        preparing.prepare(find_osrm(), read_map_file(file), folder)
        return
    config = _valhalla_config(folder, LOOPBACK, 0)
    done = run_program([VALHALLA / "bin/valhalla_build_tiles", "-c", config, file.resolve()], None)
    if done.returncode:
        raise RuntimeError(f"Valhalla failed: {(done.stdout + done.stderr)[-2000:]}")


class Router(Server):
    """On a prepared folder. Its `settings` name it to a service."""

    def __init__(self, kind: str, folder: Path, port: int = 0) -> None:
        command = find_osrm().server if kind == Kind.OSRM else partial(_valhalla_server, folder)
        super().__init__(command, folder, port=port)
        self.kind = str(kind)
        self.settings = {"router_url": self.url, "router_kind": self.kind}


@contextmanager
def routing(kind: str, file: Path, port: int = 0) -> Iterator[Router]:
    with tempfile.TemporaryDirectory(prefix="pourplan-router-") as folder:
        prepare(kind, file, Path(folder))
        with Router(kind, Path(folder), port) as router:
            yield router


def _valhalla_server(folder: Path, host: str, port: int) -> Command:
    return [VALHALLA / "bin/valhalla_service", _valhalla_config(folder, host, port)]


def _valhalla_config(folder: Path, host: str, port: int) -> Path:
    """Valhalla's defaults, but for its files and its address, which is every interface."""
    script: Command = [sys.executable, "-P", VALHALLA / "valhalla_build_config.py"]
    config = json.loads(subprocess.check_output(script))
    config["mjolnir"] |= {"tile_dir": str(folder / "tiles"), "tile_extract": ""}
    config["httpd"]["service"]["listen"] = f"tcp://{host}:{port}"
    config.pop("statsd", None)
    path = folder / f"{port}.json"
    path.write_text(json.dumps(config))
    return path


def main(
    kind: Kind,
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="An .osm.pbf.")],
    port: Annotated[int, typer.Option(help="0 takes a free one.")] = 0,
) -> None:
    with exiting_on_stop_signal(), routing(kind, file, port) as router:
        print(f"POURPLAN_ROUTER_URL={router.url} POURPLAN_ROUTER_KIND={kind}", flush=True)
        signal.pause()


if __name__ == "__main__":
    typer.run(main)
