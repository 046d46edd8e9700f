"""Where the checker's rules write down what they find."""

from __future__ import annotations

from dataclasses import dataclass, field

from solvers.timeline import Delivery


@dataclass(frozen=True, slots=True)
class Violation:
    code: str
    message: str
    trip: int | None
    """An index into the trips that were checked."""


@dataclass(slots=True)
class Findings:
    violations: list[Violation] = field(default_factory=list)
    warnings: list[Violation] = field(default_factory=list)
    overdue: int = 0

    def add(self, code: str, message: str, *involved: Delivery, excused: bool = False) -> None:
        """Blame the first trip that could have been otherwise; with none, it is only a warning."""
        free = [delivery for delivery in involved if delivery.lock is None]
        found = Violation(code, message, (free or involved)[0].index)
        (self.violations if free and not excused else self.warnings).append(found)

    def add_late(
        self, code: str, message: str, seconds: int, *involved: Delivery, excused: bool
    ) -> None:
        self.add(code, message, *involved, excused=excused)
        self.overdue += seconds if excused else 0


def minutes(seconds: int) -> str:
    figure = f"{seconds / 60:.2f}".rstrip("0").rstrip(".")
    return f"{figure} minute" if figure == "1" else f"{figure} minutes"


def amount(thousandths: int) -> str:
    return f"{thousandths / 1000:.3f}".rstrip("0").rstrip(".")
