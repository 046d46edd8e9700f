"""What every process of the service needs as it starts."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import contextmanager


class CannotStart(Exception):
    """The message says why, and what to do, to whoever ran the command."""


@contextmanager
def loading() -> Iterator[None]:
    """For slow imports. What they create is never freed, so the garbage collector skips it."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()
