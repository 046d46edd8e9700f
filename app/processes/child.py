"""The child's side of `launcher`: what a module does first when it is run as a process."""

from __future__ import annotations

import asyncio
import ctypes
import os
import signal
import socket
import sys
from collections.abc import Callable, Iterable
from typing import BinaryIO

_PR_SET_PDEATHSIG = 1


def bind_to_parent(*, ignore: Iterable[signal.Signals] = (), parent: int | None = None) -> None:
    """Have Linux kill this process when the thread that started it ends, whatever it is doing.

    Ctrl-C reaches the whole process group. A child whose parent decides when it ends must
    therefore `ignore` it. A parent may have ended already, while this process was starting. A child
    with no pipe or socket to tell it so must be given the `parent`'s process id.
    """
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
    if parent is not None and os.getppid() != parent:
        os._exit(1)
    for number in ignore:
        signal.signal(number, signal.SIG_IGN)


def on_parent_exit(stop: Callable[[], object]) -> None:
    """In place of `bind_to_parent`, for a child with pipes that must clean up before it ends.

    Its standard input closes when the parent stops it or ends, however the parent ends.
    """
    loop = asyncio.get_running_loop()

    def closed() -> None:
        loop.remove_reader(sys.stdin)
        stop()

    loop.add_reader(sys.stdin, closed)


def socket_to_parent() -> socket.socket:
    """For a child of `start_with_socket`."""
    return socket.socket(fileno=int(sys.argv[1]))


def pipe_to_parent() -> BinaryIO:
    """For a child of `start_with_pipes`.

    What is printed afterwards goes to standard error, so that it cannot land among the messages.
    """
    pipe = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    return pipe
