"""One line an event on standard error: JSON for a collector, or text for a person."""

from __future__ import annotations

import json
import logging
from contextvars import ContextVar
from datetime import UTC, datetime
from typing import Any

current_job: ContextVar[str | None] = ContextVar("current_job", default=None)
"""While it is set, every line names this job."""

_STANDARD = {*vars(logging.makeLogRecord({})), "message", "asctime", "color_message"}


def configure_logs(level: str, style: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Json() if style == "json" else _Text())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.captureWarnings(True)
    for ours in ("app", "solvers", "uvicorn.access"):
        logging.getLogger(ours).setLevel(level.upper())
    # An outage is reported once by the worker, not at each of these libraries' retries.
    logging.getLogger("psycopg").setLevel(logging.ERROR)


def _fields(record: logging.LogRecord) -> dict[str, Any]:
    """What was passed as `extra`."""
    fields = {"job_id": current_job.get(), **vars(record)}
    return {k: value for k, value in fields.items() if k not in _STANDARD and value is not None}


class _Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": record.getMessage(),
            **_fields(record),
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


class _Text(logging.Formatter):
    def formatMessage(self, record: logging.LogRecord) -> str:
        level = "" if record.levelno == logging.INFO else f"{record.levelname.lower()}: "
        fields = "".join(f" {key}={value}" for key, value in _fields(record).items())
        return f"{self.formatTime(record, '%H:%M:%S')} {level}{record.message}{fields}"
