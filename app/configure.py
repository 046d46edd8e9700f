"""A process's first step: read and check the settings, and start the log."""

from __future__ import annotations

import logging
import os
import re
from typing import Any

from pydantic import ValidationError

from app.logs import configure_logs
from app.schemas.errors import suggestion
from app.settings import PREFIX, SERVICE_LINK, URL_FORM, Settings
from app.startup import CannotStart

log = logging.getLogger(__name__)


def configure(**flags: Any) -> Settings:
    settings = load_settings(**flags)
    configure_logs(settings.log_level, settings.log_format)
    _warn_of_unknown()
    return settings


def configure_child() -> Settings:
    """For a process that we started, whose settings its parent has checked."""
    settings = Settings()
    configure_logs(settings.log_level, settings.log_format)
    return settings


def load_settings(**flags: Any) -> Settings:
    """Flags that were given override the variables. No value is shown, as it may be a secret."""
    try:
        settings = Settings(**{name: value for name, value in flags.items() if value is not None})
    except ValidationError as error:
        causes = (
            "".join(f"{PREFIX}{str(name).upper()}: " for name in found["loc"][:1])
            + found["msg"].removeprefix("Value error, ")
            for found in error.errors()
        )
        raise CannotStart("".join(f"{cause}.\n" for cause in causes).strip()) from None
    # These two need slow imports, so they are not repeated by each process that we start.
    if settings.database_url and not _is_readable(settings.database_url):
        raise CannotStart(f"{PREFIX}DATABASE_URL: {URL_FORM}.")
    if settings.preload_engines:
        _check_engines(settings.preload_engines)
    return settings


def _is_readable(url: str) -> bool:
    """Asked here, since the driver's own complaint would quote the password."""
    import psycopg
    from psycopg.conninfo import conninfo_to_dict

    try:
        parts = conninfo_to_dict(url)
    except psycopg.ProgrammingError:
        return False
    hosts, ports = str(parts.get("host", "")), str(parts.get("port", ""))
    return ("@" not in hosts or hosts.startswith("/")) and bool(re.fullmatch(r"[\d,]*", ports))


def _check_engines(names: list[str]) -> None:
    from solvers.engines.registry import engines

    if not engines().keys() >= set(names):
        raise CannotStart(f"{PREFIX}PRELOAD_ENGINES: Choose from {', '.join(engines())}.")


def _warn_of_unknown() -> None:
    """A misspelt variable, POURPLAN_API_KEY above all, must not pass for a setting."""
    known = {PREFIX + name.upper() for name in (*Settings.model_fields, "cache_dir", "shared")}
    links = [name for name, value in os.environ.items() if SERVICE_LINK.match(value)]
    # Beside each such link, Kubernetes sets the service's host and each part of its ports.
    linked = tuple(
        name.removesuffix("PORT") + part
        for name in links
        for part in ("PORT", "SERVICE_")
        if name.endswith("_PORT")
    )
    for name in sorted(map(str.upper, os.environ)):
        if name.startswith(PREFIX) and name not in known and not name.startswith(linked):
            log.warning("%s is no setting, and is ignored.%s", name, suggestion(name, known))
