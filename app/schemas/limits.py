"""How large a request may be."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Limits:
    orders: int = 2000
    trucks: int = 2000
    plants: int = 200
    yards: int = 500
    travel: int = 400_000
    loads: int = 20_000
    horizon_days: float = 7
    """From the earliest to the latest of the orders' starts, the locked trips and `now`."""
    solve_seconds: float = 3600
    threads: int = 64
    unpacked_bytes: int = 100_000_000
    """What a workbook may unpack to."""

    def lengths(self) -> dict[str, int]:
        """The most entries that a list of each name may have."""
        return {
            "orders": self.orders,
            "trucks": self.trucks,
            "plants": self.plants,
            "yards": self.yards,
            "travel": self.travel,
            "trips": self.loads,
            "locked_trips": self.loads,
            "previous_trips": self.loads,
        }


LOCAL_LIMITS = Limits(
    10_000, 10_000, loads=100_000, horizon_days=31, solve_seconds=1e7, threads=1024
)
"""On the command line, where limits only keep a mistyped figure from filling the memory."""


def too_long(count: int, limit: int) -> str:
    return f"There are {count:,} entries, and the limit is {limit:,}."
