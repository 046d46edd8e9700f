"""The signals that ask a process to stop."""

from __future__ import annotations

import asyncio
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def on_stop_signal(stop: Callable[[], object]) -> None:
    for number in _heeded():
        asyncio.get_running_loop().add_signal_handler(number, stop)


@contextmanager
def exiting_on_stop_signal() -> Iterator[None]:
    """For code that blocks, where no event loop could hear the signal. It raises `SystemExit`."""
    before = {number: signal.signal(number, lambda *_: sys.exit(0)) for number in _heeded()}
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)


def _heeded() -> list[signal.Signals]:
    """Under `nohup` the hang-up is ignored, and must stay so."""
    nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    return [number for number in STOP_SIGNALS if not (nohup and number == signal.SIGHUP)]
