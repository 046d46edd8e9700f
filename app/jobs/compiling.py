"""Compile the kernels that the cache on disk lacks, in processes of their own.

That takes every core, and gives the compiler's memory back. Run as a module, this is one of those
processes. Each goes through the same steps, and passes over those that another is compiling.
"""

from __future__ import annotations

import fcntl
import importlib
import os
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from numba.core import event

from app.processes.child import bind_to_parent
from app.processes.launcher import run_in_parallel
from solvers.engines.registry import engines
from solvers.kernel_cache import cache_root
from solvers.run import usable_cores

MOST_COMPILERS = 4


class _Declined(BaseException):
    pass


class _CompileGuard(event.Listener):  # type: ignore[misc]
    """Before a kernel is compiled, asks `allow` with the folder that it would be cached in."""

    def __init__(self, allow: Callable[[Path], bool]) -> None:
        self._allow = allow

    def on_start(self, started: Any) -> None:
        dispatcher = started.data["dispatcher"]
        ours = dispatcher.py_func.__module__.startswith("solvers.")
        if ours and (folder := dispatcher.stats.cache_path) and not self._allow(Path(folder)):
            raise _Declined

    def on_end(self, ended: Any) -> None:
        pass


def _run_guarded(step: Callable[[], object], allow: Callable[[Path], bool]) -> bool:
    """Returns False if `allow` declined a kernel, which ends the step."""
    try:
        # A broken engine is reported later, when it is loaded for use.
        with event.install_listener("numba:compile", _CompileGuard(allow)), suppress(Exception):
            step()
    except _Declined:
        return False
    return True


def uncompiled(names: Sequence[str]) -> list[str]:
    """Load the engines that are cached, and name the others."""
    return [name for name in names if not _run_guarded(engines()[name].warm_up, lambda _: False)]


def compile_in_parallel(names: Sequence[str]) -> None:
    environment = {**os.environ, "POURPLAN_CACHE_DIR": str(cache_root())}
    count = min(usable_cores(), MOST_COMPILERS) if names else 0
    run_in_parallel("app.jobs.compiling", [str(os.getpid()), *names], environment, count)


def _steps(names: Sequence[str]) -> list[Callable[[], object]]:
    """What several engines build on comes first and apart, or one process would do it all."""
    steps: list[Callable[[], object]] = []
    proving = any(engines()[name].proves for name in names)
    if proving or "search" in names:
        search = importlib.import_module("solvers.engines.search.engine")
        steps += search.KERNELS
    if proving:
        steps.append(importlib.import_module("solvers.bounds.tighten").warm_up)
    return steps + [engines()[name].warm_up for name in names]


def _compile_unless_taken(step: Callable[[], object]) -> None:
    held: set[Path] = set()
    with ExitStack() as locks:

        def take(folder: Path) -> bool:
            if folder not in held:
                with suppress(BlockingIOError):
                    lock = locks.enter_context((folder / "compile.lock").open("ab"))
                    fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
                    held.add(folder)
            return folder in held

        _run_guarded(step, take)


if __name__ == "__main__":
    bind_to_parent(parent=int(sys.argv[1]))
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    for each in _steps(sys.argv[2:]):
        _compile_unless_taken(each)
