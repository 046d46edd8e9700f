"""When an engine stops."""

from __future__ import annotations

import math
import time
from collections.abc import Callable

OPEN_ENDED_SECONDS = 60.0
"""A run with no time limit is shared out as if it had this one, so that its early stages end."""


class Stop:
    """Stop after `seconds` from now, after `iterations`, or on request, whichever comes first.

    An iteration is an engine's own unit of work, counted on each thread.
    """

    def __init__(
        self,
        seconds: float = math.inf,
        iterations: int | None = None,
        cancelled: Callable[[], bool] | None = None,
    ) -> None:
        self.seconds = seconds
        self.iterations = iterations
        self._cancelled = cancelled
        self._requested = False
        self._began = time.monotonic()

    def request(self) -> None:
        """Ask for a stop; safe from any thread."""
        self._requested = True

    @property
    def requested(self) -> bool:
        return self._requested or (self._cancelled is not None and self._cancelled())

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._began

    @property
    def remaining(self) -> float:
        return 0.0 if self.requested else max(0.0, self.seconds - self.elapsed)

    def reached(self, iterations_done: int = 0) -> bool:
        counted_out = self.iterations is not None and iterations_done >= self.iterations
        return counted_out or self.remaining <= 0

    def within(self, seconds: float) -> Stop:
        """A rule for one phase: it ends after `seconds`, or when this one does."""
        return Stop(min(seconds, self.remaining), self.iterations, lambda: self.requested)

    def restart(self) -> None:
        """Count the time from now, so that loading or compiling is not charged to it."""
        self._began = time.monotonic()
