"""The solver process: it loads the engines once, then solves what its worker sends, one by one."""

from __future__ import annotations

import os
import queue
import socket
import sys
import threading

from app.configure import configure_child
from app.jobs.messages import Ready, Solve
from app.logs import current_job
from app.processes.child import bind_to_parent, socket_to_parent
from app.processes.framing import pack, unpack_blocking
from app.processes.signals import STOP_SIGNALS
from app.startup import loading

NICENESS = 12
"""Polls and heartbeats go first when a solve has every core."""


def main(channel: socket.socket) -> None:
    # On a stop signal it is the worker that decides what becomes of the job.
    bind_to_parent(ignore=STOP_SIGNALS)
    settings = configure_child()
    inbox: queue.SimpleQueue[tuple[Solve, threading.Event]] = queue.SimpleQueue()
    threading.Thread(target=_read, args=(channel, inbox), daemon=True).start()
    # Imported only now, so that a signal or a parent's death during it is already provided for.
    with loading():
        from app.jobs.solving import solve_job
        from app.jobs.warm_up import warm_up, warm_up_search

        if not warm_up_search(settings.preload_engines):
            # Not ready is better than ready to fail every job.
            sys.exit(1)
    os.nice(NICENESS)

    sending = threading.Lock()

    def send(message: object) -> None:
        with sending:
            channel.sendall(pack(message))

    send(Ready())
    with loading():
        warm_up(settings.preload_engines)
    while True:
        job, halted = inbox.get()
        current_job.set(job.job_id)
        send(solve_job(job, halted, send))


def _read(channel: socket.socket, inbox: queue.SimpleQueue[tuple[Solve, threading.Event]]) -> None:
    """Each job has its own flag, so that a halt which comes too late cannot stop the next."""
    halted = threading.Event()
    try:
        with channel.makefile("rb") as stream:
            while True:
                message = unpack_blocking(stream)
                if isinstance(message, Solve):
                    halted = threading.Event()
                    inbox.put((message, halted))
                else:
                    halted.set()
    finally:
        # The worker has closed the socket, or died.
        os._exit(0)


if __name__ == "__main__":
    main(socket_to_parent())
