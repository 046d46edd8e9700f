"""A limit on the processor time that reading a file may take.

A few kilobytes of workbook can hold millions of styles, empty cells or merged ranges. No list of
such things would be complete, so the time is limited instead.
"""

from __future__ import annotations

import signal
import threading
import time
from types import FrameType, TracebackType
from typing import Self

from app.schemas.errors import InvalidInput

LOOK_SECONDS = 0.05


class _Spent(BaseException):
    """No `Exception`, which the readers catch as the sign of a damaged file."""


class Budget:
    """Leaving its block late raises `InvalidInput`. It works by a signal, so on the main thread."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._left = seconds
        self._active = threading.current_thread() is threading.main_thread()

    def refund(self, seconds: float) -> None:
        """For useful work that was just done. It cannot be saved up."""
        self._left += seconds

    def __enter__(self) -> Self:
        if self._active:
            self._looked = time.thread_time()
            self._usual = signal.signal(signal.SIGPROF, self._look)
            signal.setitimer(signal.ITIMER_PROF, LOOK_SECONDS, LOOK_SECONDS)
        return self

    def __exit__(
        self, kind: type[BaseException] | None, *_: BaseException | TracebackType | None
    ) -> None:
        if self._active:
            self._active = False
            signal.setitimer(signal.ITIMER_PROF, 0)
            signal.signal(signal.SIGPROF, self._usual)
        if kind is _Spent:
            message = (
                f"The file takes more than {self._seconds:.2g} seconds to read, apart from its "
                "tables. Copy their values to a new workbook, or save them as CSV."
            )
            raise InvalidInput([("", message)]) from None

    def _look(self, number: int, frame: FrameType | None) -> None:
        before, self._looked = self._looked, time.thread_time()
        self._left = min(self._seconds, self._left - (self._looked - before))
        if self._active and self._left < 0:
            raise _Spent
