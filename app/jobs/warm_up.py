"""Load the engines, compiling first what the cache on disk lacks.

Compiling is left to two processes of its own, which halves the wait and gives its memory back.
Run as a module, this is one of them.
"""

from __future__ import annotations

import fcntl
import logging
import os
import signal
import subprocess
import sys
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from numba.core import event

from app.processes import die_with_parent, module_command
from solvers.engines.registry import engines
from solvers.jit import cache_root

log = logging.getLogger(__name__)

SLOWEST = "search"
"""It takes as long to compile as all the others together."""


def warm_up(names: Sequence[str]) -> bool:
    """Those named, or else all. Says whether each could be loaded."""
    wanted = list(names or engines())
    if _uncompiled(wanted):
        log.info(
            "Waiting for the engines to compile. This takes about a minute, once: "
            "they are then kept in %s",
            cache_root(),
        )
        began = time.monotonic()
        # Of several workers that start together one compiles, and the others find it done.
        with (cache_root() / "compile.lock").open("ab") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            _compile_side_by_side(_uncompiled(wanted))
        log.info("The engines were compiled in %.0f s", time.monotonic() - began)
    loaded = [_load(name) for name in wanted]
    return all(loaded)


def _load(name: str) -> bool:
    try:
        engines()[name].warm_up()
    except Exception:
        log.exception("Engine %s cannot be loaded. Jobs that ask for it will fail", name)
        return False
    return True


class _NotCached(BaseException):
    pass


class _Refusal(event.Listener):  # type: ignore[misc]
    """Turns the compiling of any function under `package` into `_NotCached`."""

    def __init__(self, package: str) -> None:
        self._package = package

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"].py_func.__module__.startswith(self._package):
            raise _NotCached

    def on_end(self, ended: Any) -> None:
        pass


def _uncompiled(names: Sequence[str], package: str = "solvers.") -> list[str]:
    """Warm the engines up as far as that compiles nothing of `package`; name those it would."""
    missing = []
    with event.install_listener("numba:compile", _Refusal(package)):
        for name in names:
            try:
                # A broken engine is reported when it is loaded in earnest.
                with suppress(Exception):
                    engines()[name].warm_up()
            except _NotCached:
                missing.append(name)
    return missing


def _compile_side_by_side(names: Sequence[str]) -> None:
    environment = {**os.environ, "POURPLAN_CACHE_DIR": str(cache_root())}
    shares = [n for n in names if n == SLOWEST], [n for n in names if n != SLOWEST]
    compilers = [
        subprocess.Popen(module_command("app.jobs.warm_up", *share), env=environment)
        for share in shares
        if share
    ]
    for compiler in compilers:
        compiler.wait()


def _compile(names: Sequence[str]) -> None:
    if SLOWEST in names:
        engines()[SLOWEST].warm_up()
    else:
        # Engines that build on the slowest leave it to the process that has it.
        _uncompiled(names, f"solvers.engines.{SLOWEST}.")


if __name__ == "__main__":
    die_with_parent()
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    _compile(sys.argv[1:])
