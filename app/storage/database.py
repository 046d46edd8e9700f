"""Connections to Postgres, and one error for all the ways in which it can be unavailable."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable, Mapping, Sequence
from typing import Any, TypeVar

import procrastinate
import psycopg
import sqlalchemy as sa
from psycopg.conninfo import conninfo_to_dict, make_conninfo
from sqlalchemy.ext.asyncio import AsyncConnection, create_async_engine

T = TypeVar("T")

POOL_SIZE = 8

# A server that has vanished without a word is noticed in seconds, not in the system's two hours.
_DEFAULTS = {
    "application_name": "pourplan",
    "connect_timeout": "3",
    "keepalives_idle": "5",
    "keepalives_interval": "2",
    "keepalives_count": "3",
    "tcp_user_timeout": "10000",
}

OUTAGES = (
    psycopg.OperationalError,
    psycopg.InterfaceError,
    procrastinate.exceptions.ConnectorException,
    sa.exc.OperationalError,
    sa.exc.InterfaceError,
    # A read-only standby during a failover, or a session that was ended for idling.
    sa.exc.InternalError,
    sa.exc.TimeoutError,
)


class DatabaseUnavailable(Exception):
    """Postgres did not answer. What was asked of it may or may not have been done."""


def conninfo_of(url: str) -> str:
    return make_conninfo("", **{**_DEFAULTS, **conninfo_to_dict(url)})


def cause_of(error: BaseException) -> str:
    """The driver's own first line, without the statement or its values."""
    return str(error.__cause__ or error).strip().partition("\n")[0]


async def take_lock(connection: AsyncConnection, name: str) -> None:
    """Wait for the advisory lock of this name, and hold it until the transaction ends."""
    await connection.execute(sa.select(sa.func.pg_advisory_xact_lock(sa.func.hashtext(name))))


class Database:
    def __init__(self, url: str, timeout: float = 10.0) -> None:
        self.conninfo = conninfo_of(url)
        self._timeout = timeout
        self._engine = create_async_engine(
            "postgresql+psycopg://",
            async_creator=self.connect,
            isolation_level="AUTOCOMMIT",
            pool_size=POOL_SIZE,
            max_overflow=0,
            pool_pre_ping=True,
            hide_parameters=True,
        )

    async def connect(self) -> psycopg.AsyncConnection[Any]:
        """A connection outside the pool."""
        connection = await psycopg.AsyncConnection.connect(self.conninfo, autocommit=True)
        # A process that freezes inside a transaction must not keep its locks.
        await connection.execute("SET idle_in_transaction_session_timeout = '5s'")
        return connection

    async def rows(
        self, statement: sa.Executable, values: Mapping[str, Any] | None = None
    ) -> Sequence[sa.Row[Any]]:
        """Run one statement, which is its own transaction."""

        async def run() -> Sequence[sa.Row[Any]]:
            async with self._engine.connect() as connection:
                return (await connection.execute(statement, values)).all()

        return await self._guard(run())

    async def row(
        self, statement: sa.Executable, values: Mapping[str, Any] | None = None
    ) -> sa.Row[Any] | None:
        return next(iter(await self.rows(statement, values)), None)

    async def transact(self, work: Callable[[AsyncConnection], Awaitable[T]]) -> T:
        async def run() -> T:
            async with self._engine.connect() as connection:
                await connection.execution_options(isolation_level="READ COMMITTED")
                async with connection.begin():
                    return await work(connection)

        return await self._guard(run())

    async def close(self) -> None:
        await self._engine.dispose()

    async def _guard(self, work: Awaitable[T]) -> T:
        # The work is a task of its own and is abandoned, not awaited, when it is late: the driver
        # answers a cancellation by waiting for the server, which is what has stopped answering.
        task = asyncio.ensure_future(work)
        task.add_done_callback(lambda done: done.cancelled() or done.exception())
        await asyncio.wait([task], timeout=self._timeout)
        if task.cancel():
            raise DatabaseUnavailable(f"no answer in {self._timeout:g} s")
        try:
            return task.result()
        except OUTAGES as error:
            raise DatabaseUnavailable(cause_of(error)) from error
