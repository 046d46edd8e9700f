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
    seconds: int | None = field(default=None, compare=False)
    """How much too early or too close together, where that is what breaks the rule."""


@dataclass(slots=True)
class Findings:
    violations: list[Violation] = field(default_factory=list)
    warnings: list[Violation] = field(default_factory=list)
    overdue: int = 0

    def add(
        self,
        code: str,
        message: str,
        *involved: Delivery,
        excused: bool = False,
        by: int | None = None,
    ) -> None:
        """Blame the first trip that could have been otherwise; with none, it is only a warning."""
        free = [delivery for delivery in involved if delivery.lock is None]
        found = Violation(code, message, (free or involved)[0].index, by)
        (self.violations if free and not excused else self.warnings).append(found)

    def add_late(
        self, code: str, message: str, seconds: int, *involved: Delivery, excused: bool
    ) -> None:
        self.add(code, message, *involved, excused=excused)
        self.overdue += seconds if excused else 0


def minutes(seconds: int) -> str:
    """To the nearest minute, or in seconds where there is less than one."""
    if 0 < seconds < 60:
        return counted(seconds, "second")
    return counted((seconds + 30) // 60, "minute")


def minutes_apart(first: int, second: int) -> tuple[str, str]:
    """Two durations that a message compares, to the second if they would round to the same."""
    if minutes(first) != minutes(second):
        return minutes(first), minutes(second)
    return _to_the_second(first), _to_the_second(second)


def _to_the_second(seconds: int) -> str:
    whole, rest = divmod(seconds, 60)
    return f"{minutes(60 * whole)} {minutes(rest)}" if whole and rest else minutes(seconds)


def counted(count: int, thing: str) -> str:
    return f"{count} {thing}" if count == 1 else f"{count:,} {thing}s"


def amount(thousandths: int) -> str:
    return f"{thousandths / 1000:.3f}".rstrip("0").rstrip(".")


def money(cost: float) -> str:
    """A cost in whole units, or to two figures where it is small."""
    return f"{cost:,.0f}" if cost >= 10 else f"{round(cost, 3):.2g}"
