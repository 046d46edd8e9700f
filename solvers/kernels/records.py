"""Tables of named fields, as the kernels (see `solvers.jit`) read them."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np

Table: TypeAlias = Any
"""An array. In a kernel, a row's fields are attributes."""

Row: TypeAlias = Any
"""One row of a table, by reference."""

WHOLE, WIDE, REAL, FLAG = np.int32, np.int64, np.float64, np.bool_
NONE = -1


def record(**fields: type | np.dtype[Any]) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


def table(kind: np.dtype[Any], rows: int, /, **columns: Any) -> Table:
    filled = np.zeros(rows, kind)
    for name, values in columns.items():
        filled[name] = values
    return filled


def row(kind: np.dtype[Any], /, **fields: Any) -> Row:
    return table(kind, 1, **fields)[0]


def copy_state(source: Any, target: Any, *own: str) -> None:
    """Copy one thread's tables to another's, but for those named and its random generator."""
    for field, theirs, ours in zip(target._fields, source, target, strict=True):
        if ours is theirs or field in ("rng", *own):
            continue
        if isinstance(ours, np.ndarray):
            ours.view(np.uint8)[...] = theirs.view(np.uint8)
        else:
            for name in ours.dtype.names:
                ours[name] = theirs[name]
