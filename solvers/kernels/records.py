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


def record(**fields: type) -> np.dtype[Any]:
    return np.dtype(list(fields.items()), align=True)


def table(kind: np.dtype[Any], rows: int, /, **columns: Any) -> Table:
    filled = np.zeros(rows, kind)
    for name, values in columns.items():
        filled[name] = values
    return filled


def row(kind: np.dtype[Any], /, **fields: Any) -> Row:
    return table(kind, 1, **fields)[0]


def copy_state(source: tuple[Any, ...], target: tuple[Any, ...]) -> None:
    """Copy one thread's tables to another's, but for its random generator and what they share."""
    for theirs, ours in zip(source, target, strict=True):
        if ours is theirs:
            continue
        if isinstance(ours, np.ndarray):
            ours.view(np.uint8)[...] = theirs.view(np.uint8)
        elif "state" not in ours.dtype.names:
            for name in ours.dtype.names:
                ours[name] = theirs[name]
