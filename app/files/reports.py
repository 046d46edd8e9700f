"""A plan as spreadsheets: the tables that a dispatcher hands to drivers and batchers."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable
from datetime import datetime

from app.files.report_tables import TABLES, Report, TableName, summary_rows
from app.files.sheet_writer import Page, Value, to_workbook
from app.schemas.plan import Plan
from app.schemas.request import PlanRequest


def plan_csv(request: PlanRequest, plan: Plan, table: TableName = "loads") -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles accents."""
    text, chosen = io.StringIO(), TABLES[table]
    rows = chosen.rows(Report(request, plan))
    csv.writer(text).writerows([chosen.columns, *([_csv_cell(v) for v in row] for row in rows)])
    return text.getvalue().encode("utf-8-sig")


def _csv_cell(value: Value) -> str:
    """A leading apostrophe keeps a spreadsheet from running a user's text as a formula."""
    if isinstance(value, str):
        runs = value.lstrip().startswith(("=", "+", "-", "@")) or value.startswith(("\t", "\r"))
        return f"'{value}" if runs else value
    if isinstance(value, datetime):
        return value.isoformat()
    return "" if value is None else f"{value:.10g}"


def plan_xlsx(request: PlanRequest, plan: Plan) -> bytes:
    report = Report(request, plan)
    pages = [Page(t.title, t.columns, t.rows(report), t.page_for_each) for t in TABLES.values()]
    return to_workbook([*pages, Page("Summary", ["figure", "value"], summary_rows(report))])


WRITERS: dict[str, Callable[[PlanRequest, Plan], bytes]] = {
    ".json": lambda _, plan: plan.model_dump_json(indent=2).encode(),
    ".csv": plan_csv,
    ".xlsx": plan_xlsx,
}
