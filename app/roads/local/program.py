"""A router's program while it runs, and what it has printed."""

from __future__ import annotations

import os
import re
import tempfile
from pathlib import Path
from typing import Self

from app.processes.launcher import Command, start_tethered, wait_for_exit

_TAIL_BYTES = 4096
_LOG_PREFIX = re.compile(r"^\[[\dT:.-]+\] \[\w+\]")


class Program:
    """It is killed by `stop`, and when the thread that started it ends, however that ends."""

    def __init__(self, command: Command, folder: Path) -> None:
        self._output = tempfile.TemporaryFile()  # noqa: SIM115
        self._process = start_tethered(command, folder, self._output)

    def wait(self, seconds: float) -> int | None:
        """Its exit status, or None if it still runs after so long."""
        return wait_for_exit(self._process, seconds)

    def last_words(self, lines: int) -> str:
        # `pread` leaves alone the position in the file, at which the program writes.
        file = self._output.fileno()
        tail = os.pread(file, _TAIL_BYTES, max(0, os.fstat(file).st_size - _TAIL_BYTES))
        said = (_LOG_PREFIX.sub("", line) for line in tail.decode(errors="replace").splitlines())
        return "\n".join([line.strip() for line in said if line.strip(" .")][-lines:])

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._output.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.stop()
