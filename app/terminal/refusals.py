"""Bad input on the command line: its causes on standard error, and exit status 2."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import typer

from app.schemas.errors import InvalidInput

BAD_INPUT = 2


@contextmanager
def refusing(source: object) -> Iterator[None]:
    try:
        yield
    except InvalidInput as refusal:
        typer.echo(f"{source} cannot be used:", err=True)
        for error in refusal.errors:
            typer.echo(f"  {error}", err=True)
        raise typer.Exit(BAD_INPUT) from None
    except OSError as error:
        typer.echo(f"{error.filename or source}: {error.strerror}.", err=True)
        raise typer.Exit(BAD_INPUT) from None
