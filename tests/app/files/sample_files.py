"""Files as a dispatcher would upload them."""

import io
import json

from openpyxl import Workbook

from app.files.choices import Choices
from app.files.uploads import Upload, import_upload
from app.schemas.imports import Imported, ImportRefused
from app.schemas.limits import Limits
from app.schemas.resources import WITHDRAWN
from tests.app.small_requests import request

BASE = request(orders=[], plants=[{"id": "P", "name": "North plant"}, {"id": "02"}])


def upload(content, base=BASE, name="Monday.csv", limits=None, encoding=None, **choices):
    data = content.encode() if isinstance(content, str) else content
    rest = Upload(json.dumps(base).encode(), "base") if base else None
    return import_upload(
        Upload(data, name), rest, limits or Limits(), encoding, None, Choices(**choices)
    )


def imported(content, **others):
    answer = upload(content, **others)
    assert isinstance(answer, Imported), answer.errors
    return answer


def orders(content, **others):
    return imported(content, **others).problem["orders"]


def starts(content, **others):
    return [order.get("start") for order in orders(content, **others)]


def planned(answer):
    """The volume and start of each order that is not withdrawn."""
    wanted = (o for o in answer.problem["orders"] if o.get("status") not in WITHDRAWN)
    return {order["id"]: (order["volume"], order["start"]) for order in wanted}


def refused(content, **others):
    """The one error."""
    answer = upload(content, **others)
    assert isinstance(answer, ImportRefused), answer.problem
    assert len(answer.errors) == 1, answer.errors
    return answer.errors[0]


def sheet_with(header, *cells, delimiter=","):
    """An order for each cell, in column D unless it stands for the volume or the start."""
    usual = {"id": None, "volume": "8", "start": "08:00"}
    replaced = {"Qty": "volume", "Yards": "volume", "On Job": "start"}.get(header.split(" (")[0])
    names = [header if name == replaced else name for name in usual] + [header] * (not replaced)
    rows = [
        [(usual | {"id": f"A{number}", header: cell})[name] for name in names]
        for number, cell in enumerate(cells)
    ]
    return "\n".join(delimiter.join(f'"{cell}"' for cell in row) for row in [names, *rows])


def workbook(adjust=None, **sheets):
    """`adjust` is given the first sheet before it is saved."""
    book, saved = Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if adjust:
        adjust(book.worksheets[0])
    book.save(saved)
    return saved.getvalue()
