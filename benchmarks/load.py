"""The service under load and faults. It starts its own, on loopback, with the default settings.

python -m benchmarks.load [PART...] [--short] [--days FOLDER]

Every loop is bounded in count or in time. The status is 1 if a job is lost, a plan is invalid, or
a bad body is not refused.
"""

from __future__ import annotations

import asyncio
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer
import uvloop

from benchmarks import load_crowd, load_faults, load_speed
from benchmarks.rig import own_postgres, serving

LONGEST_PART_SECONDS = 900


class Part(StrEnum):
    START = "start"
    LATENCY = "latency"
    POLLING = "polling"
    FAULTS = "faults"
    CHURN = "churn"
    DAYS = "days"
    BODIES = "bodies"
    CROWDS = "crowds"


async def _run(part: Part, short: bool, days: list[Path]) -> bool:
    if part is Part.START:
        await load_speed.starts(cold=not short)
        return True
    with own_postgres() as postgres:
        url = postgres.data.url
        workers = 2 if part in (Part.FAULTS, Part.CHURN) else 1
        keys = {"api_keys": load_crowd.API_KEYS} if part in (Part.BODIES, Part.CROWDS) else {}
        async with serving(database_url=url, workers=workers, **keys) as service:
            match part:
                case Part.LATENCY:
                    await load_speed.latency(service, 10 if short else 100)
                case Part.POLLING:
                    await load_speed.polling(service, url, 2 if short else 10)
                case Part.FAULTS:
                    await load_faults.recoveries(service, postgres, 5 if short else 60)
                case Part.CHURN:
                    return await load_faults.churn(service, 200 if short else 1000)
                case Part.DAYS:
                    return await load_speed.real_days(service, days, 1 if short else 10)
                case Part.BODIES:
                    return await load_crowd.bodies(service, 1_000_000 if short else 19_900_000)
                case Part.CROWDS:
                    await load_crowd.crowds(service, 10 if short else 45)
    return True


def main(
    parts: Annotated[list[Part] | None, typer.Argument(help="By default, all.")] = None,
    short: Annotated[bool, typer.Option("--short", help="Only to see that it works.")] = False,
    days: Annotated[
        list[Path] | None,
        typer.Option(exists=True, help="A request, or a folder of them. By default a made-up day."),
    ] = None,
) -> None:
    """Measure the service under load and faults."""
    sound = []
    for part in parts or Part:
        print(f"\n{part.value}", flush=True)
        bounded = asyncio.wait_for(_run(part, short, days or []), LONGEST_PART_SECONDS)
        sound.append(uvloop.run(bounded))
    raise typer.Exit(0 if all(sound) else 1)


if __name__ == "__main__":
    typer.run(main)
