"""Runs the steps that prepare a map, and shows how far they have come."""

from __future__ import annotations

import logging
import shutil
import signal
import time
from pathlib import Path

from app.processes.launcher import Command, describe_exit
from app.roads.local.map_file import MapFile
from app.roads.local.osrm import Osrm
from app.roads.local.program import Program
from app.settings import PREFIX
from app.startup import CannotStart

log = logging.getLogger(__name__)

LOG_SECONDS = 15.0
"""Between two lines of progress, where no terminal shows it."""
_FULL_DISK_BYTES = 10_000_000


def prepare(osrm: Osrm, file: MapFile, folder: Path) -> None:
    began = time.monotonic()
    osrm.link_inputs(file.path, folder)
    steps = osrm.preparation()
    for number, (doing, command) in enumerate(steps.items(), start=1):
        step = f"Preparing {file.path.name}, step {number} of {len(steps)}: {doing}"
        if failure := _run(step, command, folder):
            raise CannotStart(f"{file.path} could not be prepared. While {doing}, {failure}")
    if file.has_changed():
        raise CannotStart(f"{file.path} changed while it was prepared. Start again.")
    log.info("The map was prepared in %.0f s", time.monotonic() - began)


def _run(step: str, command: Command, folder: Path) -> str | None:
    """Returns why it failed, if it did."""
    # Imported here, so that a start with no map to prepare does not wait for them.
    from rich.console import Console
    from rich.text import Text

    log.info("%s", step)
    console = Console(stderr=True)
    began = logged = time.monotonic()
    with Program(command, folder) as program, console.status(Text(step)) as status:
        while (code := program.wait(0.5)) is None:
            progress = f"{step}. {time.monotonic() - began:.0f} s: {program.last_words(1)}"
            status.update(Text(progress, no_wrap=True, overflow="ellipsis"))
            if not console.is_terminal and time.monotonic() - logged >= LOG_SECONDS:
                log.info("%s", progress)
                logged = time.monotonic()
        return _failure(code, program.last_words(5), folder) if code else None


def _failure(code: int, last_words: str, folder: Path) -> str:
    if "no edges remaining" in last_words:
        return "OSRM found no road in it."
    if "PBF error" in last_words:
        cause = last_words.partition("PBF error: ")[2].partition("\n")[0]
        return f"OSRM found it damaged or cut short ({cause}). Download it again."
    if shutil.disk_usage(folder).free < _FULL_DISK_BYTES:
        return f"the disk of {folder} became full. {PREFIX}ROADS_DIR chooses another."
    if code == -signal.SIGKILL or "bad_alloc" in last_words:
        return f"OSRM {describe_exit(code)}, perhaps for want of memory. A smaller map needs less."
    return f"OSRM {describe_exit(code)}:\n{last_words}"
