"""How the time to import a sheet grows with its rows.

python -m benchmarks.imports --orders 200,2000
"""

from __future__ import annotations

import csv
import io
import json
from functools import partial
from typing import Annotated

import typer
import xlsxwriter  # type: ignore[import-untyped]

from app.files.uploads import Upload, import_upload
from app.schemas.imports import Imported
from app.schemas.limits import Limits
from benchmarks.growth import cpu_seconds
from benchmarks.report import machine

Rows = list[list[str | float]]

_BASE = {"date": "2026-03-02", "plants": [{"id": "P"}], "trucks": [{"id": "T", "capacity": 8}]}
_HEADER = ["Order No", "Customer", "Qty", "Time", "Travel", "Mix", "Status", "Notes"]
_BLOCK = 20
"""Orders under each header of a sheet with habits."""


def plain_rows(orders: int) -> Rows:
    rows: Rows = [list(_HEADER)]
    for n in range(orders):
        start = f"{6 + n % 11:02}:{n % 60:02}"
        rows.append(
            [f"O{n}", f"Firm {n % 97}", 4 + n % 30, start, 5 + n % 40, "C30", "", f"Gate {n}"]
        )
    return rows


def rows_with_habits(orders: int) -> Rows:
    """Blocks with a heading, a header and a total; ditto marks, plus loads and words for times."""
    header, *items = plain_rows(orders)
    rows: Rows = [["Pours for Monday 2 March 2026"]]
    for first in range(0, orders, _BLOCK):
        block = items[first : first + _BLOCK]
        total = sum(float(row[2]) for row in block)
        for n, row in enumerate(block):
            row[1] = '"' if n % 3 else row[1]
            row[2] = f"{row[2]}+" if n % 7 == 1 else row[2]
            row[3] = {5: "W/C", 11: "ASAP"}.get(n, row[3])
        rows += [["Monday 2 March"], header, *block, ["Total", "", total]]
    return rows


def as_csv(rows: Rows) -> bytes:
    csv.writer(text := io.StringIO()).writerows(rows)
    return text.getvalue().encode()


def as_xlsx(rows: Rows) -> bytes:
    with xlsxwriter.Workbook(saved := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
    return saved.getvalue()


def read(content: bytes, orders: int) -> None:
    base = Upload(json.dumps(_BASE).encode(), "base.json")
    answer = import_upload(Upload(content, "day"), base, Limits())
    if not isinstance(answer, Imported) or len(answer.problem["orders"]) != orders:
        raise RuntimeError(f"The sheet was not read in full: {answer.model_dump_json()[:500]}")
    answer.model_dump_json()


def main(
    orders: Annotated[str, typer.Option(help="With commas between.")] = "200,2000",
    repeats: Annotated[int, typer.Option(min=1, help="The quickest is shown.")] = 5,
) -> None:
    """Print each CPU time. Where it grows as the rows do, the last column is level."""
    print(machine())
    print(f"{'sheet':<18} {'format':<8} {'orders':>6} {'ms':>6} {'ms an order':>12}")
    for write in (plain_rows, rows_with_habits):
        for save in (as_csv, as_xlsx):
            for count in map(int, orders.split(",")):
                work = partial(read, save(write(count)), count)
                ms = 1000 * min(cpu_seconds(work) for _ in range(repeats))
                names = f"{write.__name__:<18} {save.__name__.removeprefix('as_'):<8}"
                print(f"{names} {count:>6,} {ms:>6,.0f} {ms / count:>12.3f}")


if __name__ == "__main__":
    typer.run(main)
