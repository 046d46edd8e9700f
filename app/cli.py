"""The `pourplan` command."""

from importlib.metadata import version
from typing import Annotated

import typer

import app.commands
from app.discovery import discover


def build_cli() -> typer.Typer:
    # Typer's Rich help shows a flag as `--json <bool>`, as if it took a value.
    cli = typer.Typer(
        no_args_is_help=True,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
    )
    cli.callback()(_pourplan)
    for register in discover(app.commands, "register"):
        register(cli)
    return cli


def main() -> None:
    build_cli()(prog_name="pourplan")


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"pourplan {version('pourplan')}")
        raise typer.Exit


def _pourplan(
    _version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """Plan ready-mixed concrete deliveries."""
