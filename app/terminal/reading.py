"""How a sheet's columns were read, as lines of text."""

from __future__ import annotations

from collections.abc import Iterator

from app.schemas.errors import printable
from app.schemas.imports import Reading


def columns_read(reading: Reading) -> Iterator[str]:
    for table in reading.tables:
        header = f", with its header in row {table.header_row}" if table.header_row else ""
        yield f"Sheet {printable(table.sheet)} holds {table.kind}{header}."
        names = [printable(column.header or "") for column in table.columns]
        width = max(map(len, names), default=0)
        for column, name in zip(table.columns, names, strict=True):
            unit = f" ({printable(column.unit)})" if column.unit else ""
            field = f"{column.field}{unit}" if column.field else "not read"
            yield f"  {column.column:<3}{name:<{width}}  {field}"
