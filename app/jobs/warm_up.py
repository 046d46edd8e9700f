"""Load the engines before any job is taken, so that no time limit pays for it."""

from __future__ import annotations

import fcntl
import logging
import time
from collections.abc import Sequence

from app.jobs.compiling import compile_in_parallel, uncompiled
from solvers.engines.registry import engines
from solvers.kernel_cache import cache_root

log = logging.getLogger(__name__)


def warm_up(names: Sequence[str]) -> bool:
    """Those named, or else all. Says whether each could be loaded."""
    wanted = list(names or engines())
    if uncompiled(wanted):
        log.info(
            "Waiting for the engines to compile. This takes about a minute, once: "
            "they are then kept in %s",
            cache_root(),
        )
        began = time.monotonic()
        # Of several workers that start together one compiles, and the others find it done.
        with (cache_root() / "compile.lock").open("ab") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            compile_in_parallel(uncompiled(wanted))
        log.info("The engines were compiled in %.0f s", time.monotonic() - began)
    loaded = [_load(name) for name in wanted]
    return all(loaded)


def warm_up_search(names: Sequence[str]) -> bool:
    """What a worker needs to be ready: the search, or all of `names` where it must be compiled.

    Says whether the search, or without it the first of `names`, could be loaded.
    """
    wanted = list(names or engines())
    if "search" not in wanted or uncompiled(["search"]):
        warm_up(wanted)
    return _load("search" if "search" in wanted else wanted[0])


def _load(name: str) -> bool:
    try:
        engines()[name].warm_up()
    except Exception:
        log.exception("Engine %s cannot be loaded. Jobs that ask for it will fail", name)
        return False
    return True
