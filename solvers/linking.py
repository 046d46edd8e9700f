"""Makes Numba optimise a kernel once, as a part of the entry that calls it.

Left alone, Numba optimises every function together with all that it calls, and makes machine
code of the lot, again at each level of the call tree and for each literal argument. For short
functions in a deep tree that is most of the compiling time. This leans on Numba's internals, which
is why its version is pinned.
"""

from __future__ import annotations

from typing import Any

from numba import types
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.registry import CPUDispatcher


class _LinkOnlyLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Holds a function for its callers to link in. It never becomes machine code by itself."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0

    @property
    def codegen(self) -> Any:
        return _Unloaded(self._codegen)


class _Unloaded:
    """A code generator that does not write into machine code, since there is none."""

    def __init__(self, codegen: Any) -> None:
        self._codegen = codegen

    def __getattr__(self, name: str) -> Any:
        return getattr(self._codegen, name)

    def set_env(self, name: str, environment: Any) -> None:
        pass


class _LinkOnlyCompiler(Compiler):  # type: ignore[misc]
    def __init__(self, typing: Any, target: Any, _library: Any, *rest: Any) -> None:
        super().__init__(typing, target, _LinkOnlyLibrary(target.codegen(), "kernel"), *rest)


class LinkOnly(CPUDispatcher):  # type: ignore[misc]
    """A function for compiled callers, compiled for 64-bit integers whatever they pass."""

    def __init__(self, function: Any, **options: Any) -> None:
        super().__init__(function, {}, {"nopython": True, **options}, _LinkOnlyCompiler)

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template([_widened(kind) for kind in args], kws)


def _widened(kind: Any) -> Any:
    kind = types.unliteral(kind)
    if isinstance(kind, types.Integer) and kind.signed:
        return types.int64
    if isinstance(kind, types.UniTuple | types.Tuple):
        return types.Tuple([_widened(member) for member in kind])
    return kind
