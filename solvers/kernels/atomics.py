"""Reads and writes of a word that threads share, as `table[index]` of a table of 64-bit words."""

from __future__ import annotations

from typing import Any

from numba import types
from numba.extending import intrinsic

from solvers.kernels.views import address_of


def _acquire(_typing: Any, table: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return builder.load_atomic(address_of(context, builder, signature, args), "acquire", 8)

    return types.int64(table, index), build


def _release(_typing: Any, table: Any, index: Any, _value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store_atomic(args[2], address_of(context, builder, signature, args), "release", 8)
        return context.get_dummy_value()

    return types.none(table, index, types.int64), build


def _try_lock(_typing: Any, table: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        free, taken = (context.get_constant(types.int64, value) for value in (0, 1))
        address = address_of(context, builder, signature, args)
        return builder.extract_value(
            builder.cmpxchg(address, free, taken, "acquire", "monotonic"), 1
        )

    return types.boolean(table, index), build


acquire: Any = intrinsic(_acquire)
"""The word. All that was written before it was released can then be read."""
release: Any = intrinsic(_release)
"""Sets the word, after all that has been written so far."""
try_lock: Any = intrinsic(_try_lock)
"""Sets a word that is 0 to 1, and says whether it did."""
