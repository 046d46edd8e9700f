"""How large a request may be."""

from __future__ import annotations

from dataclasses import dataclass

MOST_NAMES = 5000
"""In a list of mixes, features or plants, and so in any list that has no limit of its own."""
MOST_FIELDS = 200
"""In one object: several times what any has, so that a few unknown ones are each named."""
MOST_PERIODS = 700
"""Of traffic: a week of quarter hours."""
METADATA_BYTES = 2048
"""Of one plant, truck or order, as JSON in UTF-8 with no spaces."""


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
    import_seconds: float = 1.5
    """The processor time that a file may take to read, beyond what its tables' cells need."""
    pumps: int = 500
    day_events: int = 20_000
    """In the log of one day."""
    call_events: int = 1000
    """In one call."""

    @property
    def values(self) -> int:
        """The most values in a JSON document: those of a day that is at every limit."""
        return 5 * self.travel + 35 * self.loads + 75 * (self.orders + self.trucks)

    @property
    def containers(self) -> int:
        """The most of them that are lists and objects, which take the most memory."""
        return self.values // 4

    @property
    def positions(self) -> int:
        """The most places in `routed`. A live day keeps those that its sites had before."""
        return self.orders + self.plants + self.yards + self.day_events

    def totals(self) -> dict[str, int]:
        """The most entries that all plants, trucks, pumps and orders have under a name."""
        names = max(400_000, 200 * self.trucks, 200 * self.orders)
        windows = max(50_000, 25 * self.trucks)
        named = ("features", "requires", "mixes", "plant_costs")
        return {"downtime": windows} | dict.fromkeys(named, names)

    def lengths(self) -> dict[str, int]:
        """The most entries that a list of each name may have."""
        return {
            "orders": self.orders,
            "trucks": self.trucks,
            "plants": self.plants,
            "yards": self.yards,
            "pumps": self.pumps,
            "pump_jobs": self.orders,
            "previous_pump_jobs": self.orders,
            "travel": self.travel,
            **dict.fromkeys(("routed", "to", "seconds"), self.positions),
            "trips": self.loads,
            "locked_trips": self.loads,
            "previous_trips": self.loads,
            "lost_trips": self.loads,
            "warnings": self.loads,
            "cancel_orders": self.loads,
            "remove_trucks": self.loads,
            "delays": self.loads,
            "lock_trips": self.loads,
            "unlock_trips": self.loads,
            "events": self.call_events,
        }


LOCAL_LIMITS = Limits(
    10_000,
    10_000,
    loads=100_000,
    horizon_days=31,
    solve_seconds=1e7,
    threads=1024,
    import_seconds=3600,
)
"""On the command line, where limits only keep a mistyped figure from filling the memory."""


def too_long(count: int, limit: int) -> str:
    return f"There are {count:,} entries, and the limit is {limit:,}."
