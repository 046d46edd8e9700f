"""Bodies that are within the size limit, wrong, and built to be dear to refuse."""

from __future__ import annotations

import io
import json
import zipfile
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import xlsxwriter  # type: ignore[import-untyped]

FORM = "Content-Type: multipart/form-data; boundary=cut\r\n"
_ORDER = {"volume": 8, "start": "08:00"}
_DAY = {"date": "2026-03-02", "trucks": [{"id": "T", "capacity": 8}]}
_BREAK = '{"start":"12:00","end":"12:30"}'
_HEADER = b"id,volume,start\n"


class BadBody(NamedTuple):
    name: str
    route: str
    """`{job}` stands for a job that has ended."""
    make: Callable[[], bytes]
    headers: str = ""


def bad_bodies(size: int) -> Iterator[BadBody]:
    """Each has about `size` bytes at most, or unpacks to five times that."""

    def listed(item: str, around: str, most: int = size) -> Callable[[], bytes]:
        count = min(most, (size - len(around)) // (len(item) + 1))
        return lambda: around.replace("…", ",".join([item] * count)).encode()

    def upload(name: str, file: str, make: Callable[[], bytes]) -> BadBody:
        return BadBody(name, "/v1/imports", lambda: form(file, make()), FORM)

    replan, quotes = "/v1/jobs/{job}/replan", "/v1/jobs/{job}/quotes"
    mistyped = '{"from":1.5,"to":[],"minutes":"x"}'
    mixes = f'{{"id":"P","mixes":[{",".join(["{}"] * 4000)}]}}'
    yield BadBody("a million empty delays", replan, listed("{}", '{"delays":[…]}', 1_000_000))
    yield BadBody("mistyped travel", "/v1/jobs", listed(mistyped, '{"travel":[…]}', 400_000))
    yield BadBody("mistyped travel", quotes, listed(mistyped, '{"travel":[…]}', 400_000))
    yield BadBody("empty lists", "/v1/allocations", listed("[]", '{"orders":[…]}'))
    yield BadBody("numbers for trips", "/v1/checks", listed("1.5", '{"trips":[…]}'))
    yield BadBody("mistyped mixes", "/v1/jobs", listed(mixes, '{"plants":[…]}', 150))
    breaks = f'{{"id":"T","downtime":[{",".join([_BREAK] * 200)}]}}'
    yield BadBody("breaks", replan, listed(breaks, '{"trucks":[…]}', 2000))
    yield BadBody("unknown fields", "/v1/jobs", lambda: _unknown_fields(size))
    yield BadBody("unknown trips", replan, listed('"x"', '{"lock_trips":[…]}', 20_000))
    yield BadBody("only the last entry wrong", "/v1/jobs", lambda: _wrong_at_the_end(size))
    yield upload("only the last entry wrong", "day.json", lambda: _wrong_at_the_end(size))
    for kind in ("csv", "xlsx"):
        name = f"travel {kind}, only the last row wrong"
        yield BadBody(name, "/v1/imports", partial(_travel_sheet, size, kind), FORM)
    yield upload("CSV of bad rows", "day.csv", lambda: _HEADER + b"A,x,y\n" * (size // 6 - 9))
    yield upload("CSV of commas", "day.csv", lambda: _HEADER + b"," * (size - 50))
    yield upload("CSV of empty lines", "day.csv", lambda: _HEADER + b"\n" * (size - 50))
    far_cell = '<row><c r="XFD1"><v>1</v></c></row>'
    yield upload("workbook of wide rows", "day.xlsx", lambda: workbook(far_cell * 50_000))
    empty_cells = f"<row>{'<c/>' * 1000}</row>" * (size // 1000)
    yield upload("workbook of empty cells", "day.xlsx", lambda: workbook(empty_cells))
    styles = "<xf/>" * (size // 2)
    yield upload("workbook of styles", "day.xlsx", lambda: workbook("", styles))


def form(name: str, content: bytes, base: bytes = b"") -> bytes:
    def part(field: str, name: str, content: bytes) -> bytes:
        head = f'--cut\r\nContent-Disposition: form-data; name="{field}"; filename="{name}"\r\n\r\n'
        return head.encode() + content + b"\r\n"

    rest = part("base", "base.json", base) if base else b""
    return part("file", name, content) + rest + b"--cut--\r\n"


def workbook(rows: str, styles: str = "") -> bytes:
    """An order sheet's header, with this XML put in after it and among the cell styles."""
    plain, built = io.BytesIO(), io.BytesIO()
    with xlsxwriter.Workbook(plain) as book:
        book.add_worksheet("orders").write_row(0, 0, _HEADER.decode().strip().split(","))
    with zipfile.ZipFile(plain) as source, zipfile.ZipFile(built, "w", zipfile.ZIP_DEFLATED) as to:
        for name in source.namelist():
            xml = source.read(name).decode().replace("</sheetData>", f"{rows}</sheetData>")
            to.writestr(name, xml.replace("</cellXfs>", f"{styles}</cellXfs>"))
    return built.getvalue()


def _unknown_fields(size: int) -> bytes:
    return json.dumps({f"{n:x}": 0 for n in range(size // 13)}).encode()


def _wrong_at_the_end(size: int) -> bytes:
    """All else is valid, so all of it is read."""
    day = _with_every_drive(size)
    day["travel"][-1]["to"] = "nowhere"
    return json.dumps(day, separators=(",", ":")).encode()


def _travel_sheet(size: int, kind: str) -> bytes:
    day, file = _with_every_drive(size), io.BytesIO()
    rows = [("from", "to", "minutes"), *(tuple(entry.values()) for entry in day.pop("travel"))]
    rows[-1] = (*rows[-1][:2], "soon")
    if kind == "csv":
        file.write("".join(f"{origin},{to},{minutes}\n" for origin, to, minutes in rows).encode())
    else:
        with xlsxwriter.Workbook(file) as book:
            sheet = book.add_worksheet("travel")
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return form(f"travel.{kind}", file.getvalue(), json.dumps(day).encode())


def _with_every_drive(size: int) -> dict[str, Any]:
    sites = min(2000, size // 10_000)
    plants = [{"id": f"P{n}"} for n in range(200)]
    orders = [_ORDER | {"id": f"O{n}"} for n in range(sites)]
    travel = [{"from": p["id"], "to": o["id"], "minutes": 20.5} for p in plants for o in orders]
    return _DAY | {"plants": plants, "orders": orders, "travel": travel}
