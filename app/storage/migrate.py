"""Bring a database up to the tables that this version uses."""

from __future__ import annotations

import asyncio
import logging
import time
from pathlib import Path

import psycopg
import sqlalchemy as sa
from alembic import command
from alembic.config import Config
from alembic.util import CommandError

import migrations
from app.processes import CannotStart
from app.storage.database import cause_of, conninfo_of

log = logging.getLogger(__name__)


def alembic_config() -> Config:
    config = Config()
    folder = str(Path(migrations.__file__).parent)
    config.set_main_option("script_location", folder.replace("%", "%%"))
    return config


def blocking_engine(url: str) -> sa.Engine:
    return sa.create_engine(
        "postgresql+psycopg://",
        creator=lambda: psycopg.connect(conninfo_of(url)),
        poolclass=sa.NullPool,
    )


def migrate(url: str, revision: str = "head") -> None:
    """All or nothing, and one process at a time: those that wait find the work done."""
    with blocking_engine(url).begin() as connection:
        connection.execute(sa.text("SELECT pg_advisory_xact_lock(hashtext('pourplan migrate'))"))
        encoding = connection.scalar(sa.text("SHOW server_encoding"))
        if encoding != "UTF8":
            raise CannotStart(f"The database's encoding is {encoding}. Create it with UTF8.")
        config = alembic_config()
        config.attributes["connection"] = connection
        try:
            command.upgrade(config, revision)
        except CommandError as error:
            raise CannotStart(
                f"The database belongs to a later Pourplan, or to another program: {error}."
            ) from error
        except sa.exc.ProgrammingError as error:
            raise CannotStart(f"The database refused the migration: {cause_of(error)}.") from error


async def migrate_when_up(url: str, patience: float) -> None:
    """Wait up to `patience` seconds for a database that is still starting."""
    began, told = time.monotonic(), False
    while True:
        try:
            return await asyncio.to_thread(migrate, url)
        except sa.exc.OperationalError as error:
            waited = time.monotonic() - began
            if waited >= patience:
                raise CannotStart(f"The database cannot be reached: {cause_of(error)}") from error
            if waited > 5 and not told:
                log.warning("Waiting for the database: %s", cause_of(error))
                told = True
            await asyncio.sleep(0.1 if waited < 5 else 1.0)
