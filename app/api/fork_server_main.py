"""The fork server: it forks a process for each of the API's heavy calls.

It loads the code once, so a fork is ready in milliseconds, can be stopped at any moment, and
gives all its memory back. The API sends it one end of a new socket for each call.
"""

from __future__ import annotations

import gc
import os
import signal
import socket
import threading
import traceback
from collections.abc import Callable
from functools import partial

from app.api.quote_kernel import QuoteKernel
from app.configure import configure_child
from app.processes.child import bind_to_parent, socket_to_parent
from app.processes.framing import pack, unpack_blocking
from app.processes.signals import STOP_SIGNALS
from app.startup import loading

NICENESS = 2
"""Less urgent than the API, and more than a solver."""

COLLECT_EVERY = 1_000_000
"""New objects between garbage collections. A call makes many and frees few, so at the default
threshold it would do little but collect."""


def main(control: socket.socket) -> None:
    # While the API stops it still answers the calls that it has, so this process must stay.
    bind_to_parent(ignore=STOP_SIGNALS)
    # The kernel then reaps the forked processes.
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    settings = configure_child()
    os.nice(NICENESS)
    with loading():
        _load()
    gc.set_threshold(COLLECT_EVERY)
    kernel = QuoteKernel(None if settings.workers else partial(_fork, control))
    while True:
        kernel.load_while_idle(control)
        if not (descriptors := socket.recv_fds(control, 1, 1)[1]):
            return
        with socket.socket(fileno=descriptors[0]) as channel:
            _fork(control, partial(_answer, channel))


def _fork(control: socket.socket, work: Callable[[], object]) -> None:
    if os.fork() == 0:
        try:
            control.close()
            work()
        finally:
            os._exit(0)


def _load() -> None:
    """Import all that a call would, lazy parts of NumPy too, and fill the caches that it would."""
    import numpy.ma
    import numpy.random  # noqa: F401

    import app.api.routes
    import app.files.sheets.reading
    from app.conversion.day import to_day
    from app.discovery import discover
    from app.examples import example_data
    from app.schemas.request import PlanRequest

    list(discover(app.api.routes, "router"))
    to_day(PlanRequest.model_validate(example_data("day")))


def _answer(channel: socket.socket) -> None:
    from starlette.exceptions import HTTPException

    from app.conversion.routed import Unrouted
    from app.schemas.errors import InvalidInput
    from solvers.features import Declined

    channel.setblocking(True)
    with channel.makefile("rb") as stream:
        work, arguments = unpack_blocking(stream)
    threading.Thread(target=_exit_on_close, args=(channel,), daemon=True).start()
    try:
        channel.sendall(pack((work(*arguments), None)))
    except (InvalidInput, HTTPException, Declined, Unrouted) as refusal:
        channel.sendall(pack((None, refusal)))
    except Exception:
        channel.sendall(
            pack((None, RuntimeError(f"A forked process failed.\n{traceback.format_exc()}")))
        )


def _exit_on_close(channel: socket.socket) -> None:
    """The API closes its end when its caller hangs up, or when it dies."""
    try:
        channel.recv(1)
    finally:
        os._exit(0)


if __name__ == "__main__":
    main(socket_to_parent())
