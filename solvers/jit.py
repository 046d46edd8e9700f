"""How hot loops are compiled."""

from __future__ import annotations

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

from solvers.kernel_cache import CheckedFiles, cache_folder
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
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache_folder(Path(inspect.getfile(function))))
    try:
        compiled = numba.njit(cache=True, nogil=True, no_cfunc_wrapper=True, **_BARE)(function)
    finally:
        numba.config.CACHE_DIR = usual
    compiled._cache._cache_file = CheckedFiles(compiled._cache._cache_file)
    return cast(Function, compiled)
