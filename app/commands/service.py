"""`serve`, `worker`, `router`, `migrate` and `compile`. A flag that is left out is a setting's."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

if TYPE_CHECKING:
    from app.settings import Settings

DataDir = Annotated[
    Path | None,
    typer.Option(
        help="Where the embedded Postgres keeps its files.",
        show_default="~/.local/share/pourplan; for root /var/lib/pourplan",
    ),
]
DatabaseUrl = Annotated[
    str | None, typer.Option(help="A Postgres of your own: postgresql://user:password@host/name.")
]
Roads = Annotated[
    Path | None,
    typer.Option(help="An OpenStreetMap .osm.pbf, to prepare once and run a router on."),
]


def register(cli: typer.Typer) -> None:
    for command in (serve, worker, router, migrate):
        cli.command()(command)
    cli.command("compile")(compile_engines)


def serve(
    host: Annotated[
        str | None, typer.Option(help="The address to listen on.", show_default="127.0.0.1")
    ] = None,
    port: Annotated[
        int | None, typer.Option(help="0 takes a free one.", show_default="8000")
    ] = None,
    data_dir: DataDir = None,
    database_url: DatabaseUrl = None,
    workers: Annotated[
        int | None, typer.Option(help="Jobs solved at once; 0 for the API alone.", show_default="1")
    ] = None,
    allow_no_keys: Annotated[
        bool, typer.Option("--allow-no-keys", help="Listen beyond this machine without API keys.")
    ] = False,
    demo: Annotated[
        bool, typer.Option("--demo", help="Plan an example, and play a live day by itself.")
    ] = False,
    roads: Roads = None,
) -> None:
    """Run the service: the API, the board, workers and, unless given one, a database."""
    import uvloop

    from app import service

    with _configured(
        host=host,
        port=port,
        data_dir=data_dir,
        database_url=database_url,
        workers=workers,
        allow_no_keys=allow_no_keys or None,
        roads_file=roads,
    ) as settings:
        uvloop.run(service.serve(settings, demo=demo))


def worker(data_dir: DataDir = None, database_url: DatabaseUrl = None, roads: Roads = None) -> None:
    """Solve queued jobs, one at a time. With no --database-url, join the `serve` of --data-dir."""
    import asyncio

    from app.jobs.worker_main import run_worker
    from app.processes.signals import exiting_on_stop_signal
    from app.roads.local.router import with_router
    from app.storage import data_dir as embedded

    with (
        _configured(data_dir=data_dir, database_url=database_url, roads_file=roads) as given,
        exiting_on_stop_signal(),
        with_router(given) as settings,
    ):
        url = settings.database_url or embedded.DataDir(settings.data_dir).url
        asyncio.run(run_worker(settings, url))


def router(
    roads: Roads = None,
    host: Annotated[
        str, typer.Option(help="The IPv4 address to listen on. OSRM asks callers for no key.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes a free one.")] = 5000,
) -> None:
    """Run the OSRM router of --roads alone, for APIs and workers that name it by its URL."""
    import signal

    from app.processes.signals import exiting_on_stop_signal
    from app.roads.local.router import with_router

    with _configured(roads_file=roads) as settings:
        if settings.roads_file is None:
            raise typer.BadParameter("Give the map with --roads.")
        with exiting_on_stop_signal(), with_router(settings, host, port):
            while True:
                signal.pause()


def migrate(data_dir: DataDir = None, database_url: DatabaseUrl = None) -> None:
    """Create or upgrade the tables. `serve` and `worker` also do so when they start."""
    import asyncio

    from app.storage.migrate import migrate_embedded, migrate_when_up

    with _configured(data_dir=data_dir, database_url=database_url) as settings:
        if settings.database_url:
            asyncio.run(migrate_when_up(settings.database_url, timeout=10))
        else:
            migrate_embedded(settings.data_dir)
    typer.echo("The database is up to date.")


def compile_engines(
    roads: Annotated[Path | None, typer.Option(help="An OpenStreetMap .osm.pbf.")] = None,
) -> None:
    """Compile the engines now, and prepare any map, so that no later start waits for it."""
    from app.jobs.warm_up import warm_up
    from app.roads.local.router import prepare_ahead

    with _configured(roads_file=roads) as settings:
        prepare_ahead(settings)
        if not warm_up(settings.preload_engines):
            raise typer.Exit(1)
    typer.echo("The engines are compiled.")


@contextmanager
def _configured(**flags: Any) -> Iterator[Settings]:
    from app.configure import configure
    from app.startup import CannotStart

    try:
        yield configure(**flags)
    except CannotStart as error:
        typer.echo(str(error), err=True)
        raise typer.Exit(1) from None
