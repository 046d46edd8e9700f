"""Starting processes of our own, and seeing that none is left behind."""

from __future__ import annotations

import asyncio
import ctypes
import gc
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)

_PR_SET_PDEATHSIG = 1


class CannotStart(Exception):
    """The message says why, and what to do, to whoever ran the command."""


def module_command(module: str, *arguments: str) -> list[str]:
    """`-P` keeps a folder named `app` in the working directory from being taken for ours."""
    return [sys.executable, "-P", "-m", module, *arguments]


def die_with_parent() -> None:
    """Have Linux kill this process when the thread that started it ends, whatever it is doing."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))


@contextmanager
def loading() -> Iterator[None]:
    """What is loaded here stays, so the collector need never stop to look through it."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def on_stop_signal(stop: Callable[[], object]) -> None:
    for number in STOP_SIGNALS:
        # Under `nohup` the hang-up is ignored, and must stay so.
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            asyncio.get_running_loop().add_signal_handler(number, stop)


def describe_exit(code: int | None) -> str:
    if code is not None and code < 0:
        return f"was killed by {signal.Signals(-code).name}"
    return f"exited with status {code}"
