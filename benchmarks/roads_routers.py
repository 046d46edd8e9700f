"""Real OSRM and Valhalla servers on loopback, with the limits that they have by default.

`make routers` installs their programs. To run one by hand:

python -m benchmarks.roads_routers valhalla MAP.osm.pbf --port 8002
"""

from __future__ import annotations

import json
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Self

import typer

from app.processes.launcher import Command, Daemon, run_program
from app.roads.local.osrm import find_osrm
from app.startup import CannotStart

VALHALLA = Path(sys.prefix, "valhalla/valhalla")
START_SECONDS = 120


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
        commands = list(find_osrm().preparation(file.resolve(), folder).values())
    else:
        config = _valhalla_config(folder, 0)
        commands = [[VALHALLA / "bin/valhalla_build_tiles", "-c", config, file.resolve()]]
    for command in commands:
        if (done := run_program(command, None)).returncode:
            raise RuntimeError(f"{command[0]} failed: {(done.stdout + done.stderr)[-2000:]}")


class Server:
    """On a prepared folder. It keeps its port while it is stopped, and may be started again."""

    def __init__(self, kind: str, folder: Path, port: int = 0) -> None:
        self.kind, self.folder = str(kind), folder
        self._reserved = socket.socket()
        self._reserved.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self._reserved.bind(("127.0.0.1", port))
        self.port: int = self._reserved.getsockname()[1]
        self.url = f"http://127.0.0.1:{self.port}"
        self.settings = {"router_url": self.url, "router_kind": self.kind}
        self._process: Daemon | None = None

    def start(self) -> None:
        """Returns once it takes connections."""
        log = self.folder / f"{self.port}.log"
        with log.open("ab") as output:
            self._process = subprocess.Popen(
                self._command(), stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
        deadline = time.monotonic() + START_SECONDS
        while self._process.poll() is None and time.monotonic() < deadline:
            with suppress(ConnectionError), socket.create_connection(("127.0.0.1", self.port)):
                return
            time.sleep(0.01)
        self.stop()
        raise RuntimeError(f"{self.kind} did not start: {log.read_text()[-2000:]}")

    def stop(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()

    def _command(self) -> Command:
        if self.kind == Kind.OSRM:
            return find_osrm().server(self.folder, self.port)
        return [VALHALLA / "bin/valhalla_service", _valhalla_config(self.folder, self.port)]

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *error: object) -> None:
        self.stop()
        self._reserved.close()


@contextmanager
def routing(kind: str, file: Path, port: int = 0) -> Iterator[Server]:
    with tempfile.TemporaryDirectory(prefix="pourplan-router-") as folder:
        prepare(kind, file, Path(folder))
        with Server(kind, Path(folder), port) as server:
            yield server


def _valhalla_config(folder: Path, port: int) -> Path:
    """Valhalla's defaults, but for its files and its address, which is every interface."""
    script = [sys.executable, "-P", VALHALLA / "valhalla_build_config.py"]
    config = json.loads(subprocess.check_output(script))
    config["mjolnir"] |= {"tile_dir": str(folder / "tiles"), "tile_extract": ""}
    config["httpd"]["service"]["listen"] = f"tcp://127.0.0.1:{port}"
    config.pop("statsd", None)
    path = folder / f"{port}.json"
    path.write_text(json.dumps(config))
    return path


def main(
    kind: Kind,
    file: Annotated[Path, typer.Argument(exists=True, dir_okay=False, help="An .osm.pbf.")],
    port: Annotated[int, typer.Option(help="0 takes a free one.")] = 0,
) -> None:
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    with routing(kind, file, port) as server, suppress(KeyboardInterrupt):
        print(f"POURPLAN_ROUTER_URL={server.url} POURPLAN_ROUTER_KIND={kind}", flush=True)
        signal.pause()


if __name__ == "__main__":
    typer.run(main)
