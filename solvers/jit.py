"""How hot loops are compiled, and where the machine code is kept."""

from __future__ import annotations

import hashlib
import inspect
import os
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from solvers.linking import LinkOnly

Function = TypeVar("Function", bound=Callable[..., Any])

# Without the runtime (`_nrt`) a function cannot allocate, and counts no references to the arrays
# it is passed. Counting them costs several times the work of a typical kernel function.
_BARE = {"_nrt": False, "error_model": "numpy"}
_INNER = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, **_BARE}


def kernel(function: Function) -> Function:
    """Compile a function that only compiled code calls. It cannot allocate."""
    # Said outright, since a function would otherwise inherit `forceinline` from its caller.
    return cast(Function, LinkOnly(function, forceinline=False, **_INNER))


def inlined(function: Function) -> Function:
    """As `kernel`, for a small function that is pasted into its callers."""
    return cast(Function, LinkOnly(function, forceinline=True, **_INNER))


def entry(function: Function) -> Function:
    """Compile a function that Python calls. It frees the GIL and is cached on disk.

    It cannot allocate or return arrays: the caller passes in what it fills.
    """
    package = Path(inspect.getfile(function)).parent
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_root() / f"{package.name}-{_fingerprint(package)}")
    try:
        compile_ = numba.njit(cache=True, nogil=True, no_cfunc_wrapper=True, **_BARE)
        return cast(Function, compile_(function))
    finally:
        numba.config.CACHE_DIR = usual


@cache
def cache_root() -> Path:
    """`POURPLAN_CACHE_DIR`, else the user's cache, else a folder that lasts for this process."""
    users = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")) / "pourplan"
    root = Path(os.environ.get("POURPLAN_CACHE_DIR") or users)
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError:
        return Path(tempfile.mkdtemp(prefix="pourplan-kernels-"))
    return root


@cache
def _fingerprint(package: Path) -> str:
    """Numba notices no change to a callee in another file, so the cache is named for them all.

    That is the entry's own package and the modules of the package above it, where kernels that
    several packages share are kept.
    """
    here = Path(__file__)
    digest = hashlib.sha256(here.read_bytes() + here.with_name("linking.py").read_bytes())
    for source in sorted([*package.glob("*.py"), *package.parent.glob("*.py")]):
        text = source.read_bytes()
        if source.parent == package or b"solvers.jit" in text:
            digest.update(text)
    return digest.hexdigest()[:16]
