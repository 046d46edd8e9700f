"""The solver process: it loads the engines once, then solves what its worker sends, one by one."""

from __future__ import annotations

import os
import pickle
import queue
import signal
import socket
import sys
import threading

from app.jobs.messages import HEADER, Ready, Solve, pack
from app.logs import configure_logs, current_job
from app.processes import STOP_SIGNALS, die_with_parent, loading
from app.settings import Settings

NICENESS = 12
"""Polls and heartbeats go first when a solve has every core."""


def main(channel: socket.socket) -> None:
    die_with_parent()
    # Ctrl-C reaches the whole process group. The worker decides what becomes of the job.
    for number in STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    settings = Settings()
    configure_logs(settings.log_level, settings.log_format)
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

    speaking = threading.Lock()

    def send(message: object) -> None:
        with speaking:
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
            while header := stream.read(HEADER.size):
                message = pickle.loads(stream.read(*HEADER.unpack(header)))
                if isinstance(message, Solve):
                    halted = threading.Event()
                    inbox.put((message, halted))
                else:
                    halted.set()
    finally:
        os._exit(0)


if __name__ == "__main__":
    main(socket.socket(fileno=int(sys.argv[1])))
