"""Bring a database up to the tables that this version uses."""

from __future__ import annotations

import asyncio
import logging
import time
from contextlib import suppress
from pathlib import Path

import psycopg
import sqlalchemy as sa

import migrations
from app.startup import CannotStart
from app.storage.database import cause_of, conninfo_of
from app.storage.embedded import running_database

log = logging.getLogger(__name__)


def blocking_engine(url: str) -> sa.Engine:
    return sa.create_engine(
        "postgresql+psycopg://",
        creator=lambda: psycopg.connect(conninfo_of(url)),
        poolclass=sa.NullPool,
    )


def migrate(url: str, revision: str = migrations.HEAD) -> None:
    """All or nothing, and one process at a time: those that wait find the work done."""
    with blocking_engine(url).begin() as connection:
        connection.execute(sa.text("SELECT pg_advisory_xact_lock(hashtext('pourplan migrate'))"))
        encoding = connection.scalar(sa.text("SHOW server_encoding"))
        if encoding != "UTF8":
            raise CannotStart(f"The database's encoding is {encoding}. Create it with UTF8.")
        try:
            if _revision(connection) != revision:
                _upgrade(connection, revision)
        except (sa.exc.ProgrammingError, sa.exc.InternalError) as error:
            raise CannotStart(f"The database refused the migration: {cause_of(error)}.") from error


def _revision(connection: sa.Connection) -> str | None:
    if connection.scalar(sa.select(sa.func.to_regclass(migrations.VERSION_TABLE))) is None:
        return None
    found: str | None = connection.scalar(sa.text(f"TABLE {migrations.VERSION_TABLE}"))
    return found


def _upgrade(connection: sa.Connection, revision: str) -> None:
    # Imported only when there is work for it, since every start waits for this.
    from alembic import command
    from alembic.config import Config
    from alembic.util import CommandError

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(migrations.FOLDER).replace("%", "%%"))
    try:
        command.upgrade(config, revision)
    except CommandError as error:
        raise CannotStart(f"The database belongs to a later Pourplan: {error}.") from error


def migrate_embedded(path: Path, timeout: float = 60) -> None:
    """Another process that has the data directory may stop its Postgres. Then ours is started."""
    deadline = time.monotonic() + timeout
    while time.monotonic() < deadline:
        with running_database(path) as url, suppress(sa.exc.OperationalError):
            return migrate(url)
        time.sleep(0.2)
    raise CannotStart(f"Another pourplan is using {path}, and its database does not answer.")


async def migrate_when_up(url: str, timeout: float) -> None:
    """Wait up to `timeout` seconds for a database that is still starting."""
    began, told = time.monotonic(), False
    while True:
        try:
            return await asyncio.to_thread(migrate, url)
        except sa.exc.OperationalError as error:
            waited = time.monotonic() - began
            if waited >= timeout:
                raise CannotStart(f"The database cannot be reached: {cause_of(error)}") from error
            if waited > 5 and not told:
                log.warning("Waiting for the database: %s", cause_of(error))
                told = True
            await asyncio.sleep(0.1 if waited < 5 else 1.0)
