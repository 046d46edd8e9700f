"""Gets the timetable kernel into the fork server, so that no quote waits for it to load."""

from __future__ import annotations

import os
import select
import signal
import socket
from collections.abc import Callable
from functools import partial

from app.processes.child import bind_to_parent
from app.startup import loading

RETRY_SECONDS = 2.0
"""How often the cache is looked at while another process compiles the kernel."""

Fork = Callable[[Callable[[], object]], None]


class QuoteKernel:
    """The fork server never compiles, since every heavy call would wait for that.

    A quote that comes before the kernel is loaded loads or compiles it in its own process.
    """

    def __init__(self, fork: Fork | None) -> None:
        """`fork` runs a function in a new process. With None, a worker fills the cache."""
        self._fork, self._loaded, self._pause = fork, False, 0.0

    def load_while_idle(self, calls: socket.socket) -> None:
        """Returns once it is loaded, or as soon as a call waits."""
        while not self._loaded and not select.select([calls], [], [], self._pause)[0]:
            self._loaded, self._pause = _load_if_compiled(), RETRY_SECONDS
            if not self._loaded and self._fork:
                self._fork(partial(_compile, os.getpid()))
                self._fork = None


def _load_if_compiled() -> bool:
    with loading():
        import app.live.quotes  # noqa: F401
        from app.jobs.compiling import uncompiled

        return not uncompiled(["search"])


def _compile(parent: int) -> None:
    from app.jobs.warm_up import warm_up

    bind_to_parent(parent=parent)
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    warm_up(["search"])
