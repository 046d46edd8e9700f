"""OSRM's programs, from its makers' wheel, and their command lines.

Each command runs in the prepared map's folder, since OSRM takes no path with a space in it.
"""

from __future__ import annotations

import shlex
import sys
import sysconfig
from dataclasses import dataclass
from importlib import metadata, util
from pathlib import Path

from app.processes.launcher import Command, run_program
from app.settings import PREFIX
from app.startup import CannotStart

WHEEL = "osrm-bindings"
TESTED_VERSION = "26.10.0"
WHEEL_PYTHON = (3, 12)
"""The oldest Python that pip installs the wheel for. The programs in it need none."""

_SOURCE, _PROFILES, _GRAPH = "source.osm.pbf", "profiles", "map.osrm"
_OTHERWISE = f"run an OSRM or Valhalla server of your own, and set {PREFIX}ROUTER_URL"


@dataclass(frozen=True)
class Osrm:
    package: Path
    version: str

    def link_inputs(self, file: Path, folder: Path) -> None:
        (folder / _SOURCE).symlink_to(file.resolve())
        (folder / _PROFILES).symlink_to(self.package / "share/profiles")

    def preparation(self) -> dict[str, Command]:
        """The commands that follow `link_inputs`, in order, each by what it does."""
        extract = [f"--profile={_PROFILES}/car.lua", f"--output={_GRAPH}", _SOURCE]
        return {
            "reading the roads": [self._program("extract"), *extract],
            "dividing them into cells": [self._program("partition"), _GRAPH],
            "timing the cells": [self._program("customize"), _GRAPH],
        }

    def server(self, host: str, port: int) -> Command:
        """It logs no request, since those hold customers' places.

        With `--mmap` it starts again at once, and the routers of one map share their memory.
        """
        options = ["--algorithm=MLD", "--mmap=1", "--verbosity=WARNING"]
        return [self._program("routed"), *options, f"--ip={host}", f"--port={port}", _GRAPH]

    def _program(self, name: str) -> Path:
        return self.package / "bin" / f"osrm-{name}"


def find_osrm() -> Osrm:
    """Raises `CannotStart`, with what to do, unless the programs are installed and run."""
    try:
        package = Path(str(metadata.distribution(WHEEL).locate_file("osrm")))
    except metadata.PackageNotFoundError:
        raise CannotStart(_not_installed()) from None
    try:
        answer = run_program([package / "bin/osrm-routed", "--version"], None)
    except OSError as error:
        raise CannotStart(_does_not_run(package, str(error.strerror))) from error
    if answer.returncode:
        raise CannotStart(_does_not_run(package, answer.stderr.strip()))
    return Osrm(package, answer.stdout.strip())


def _not_installed() -> str:
    if util.find_spec("pip"):
        command = [sys.executable, "-m", "pip", "install"]
    else:
        command = ["uv", "pip", "install", "--python", sys.executable]
    command += ["--only-binary", ":all:", f"{WHEEL}=={TESTED_VERSION}"]
    if sys.version_info >= WHEEL_PYTHON:
        cause = "It comes with the `roads` extra, or by itself:"
    else:
        needed, ours = ("{}.{}".format(*version) for version in (WHEEL_PYTHON, sys.version_info))
        cause = (
            f"The `roads` extra brings it on Python {needed} and later, and nothing on this {ours}."
            "\nIts programs need no Python, though, and this installs them here:"
        )
        command += ["--python-version", needed, "--target", sysconfig.get_path("platlib")]
    return (
        f"--roads needs OSRM, which is not installed. {cause}\n\n    {shlex.join(command)}\n\n"
        f"If there is no wheel for this system, {_OTHERWISE}."
    )


def _does_not_run(package: Path, cause: str) -> str:
    return (
        f"OSRM's programs in {package} do not run: {cause}. "
        f"Uninstall {WHEEL} and install it again, or {_OTHERWISE}."
    )
