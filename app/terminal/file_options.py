"""The options of every command that reads a file. It is light, since `--help` loads it."""

from __future__ import annotations

from pathlib import Path
from typing import Annotated, NamedTuple

import typer

FILE_HELP = "A request: JSON, CSV, XLSX, XLS, ODS or CDPLib .rmc."

Base = Annotated[
    Path | None, typer.Option(help="A request that supplies what the file leaves out.")
]
Encoding = Annotated[
    str | None, typer.Option(help="A CSV file's code page, such as cp1250, if it is misread.")
]
Columns = Annotated[
    str | None,
    typer.Option(help="What a sheet's columns are: 'Cubes=volume,Rate=', or JSON, or a JSON file."),
]
Sheet = Annotated[str | None, typer.Option(help="The workbook's sheet that has the orders.")]
Date = Annotated[str | None, typer.Option(help="The day to plan, as 2026-03-02.")]


class FileOptions(NamedTuple):
    base: Path | None
    encoding: str | None
    columns: str | None
    sheet: str | None
    date: str | None
