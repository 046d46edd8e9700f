"""Prints measured runs beside their reference figures."""

from __future__ import annotations

import platform
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from statistics import fmean, geometric_mean

from solvers.run import usable_cores


@dataclass(frozen=True, slots=True)
class Row:
    group: str
    case: str
    engine: str
    seed: int
    status: str
    """`optimal` or `feasible`; `INVALID` if the checker turned a plan down; or `refused`."""
    by_volume: bool = False
    cost: float = 0
    lower_bound: float | None = None
    served_volume: float = 0
    unserved_volume: float = 0
    trucks_used: int = 0
    site_wait_minutes: float = 0
    seconds: float = 0
    references: dict[str, float] = field(default_factory=dict)

    @property
    def score(self) -> float:
        return self.served_volume if self.by_volume else self.cost

    @property
    def bound(self) -> float:
        """What is proven of the score. For CDPLib, cost is the volume not served."""
        least = self.lower_bound or 0.0
        return self.served_volume + self.cost - least if self.by_volume else least

    @property
    def gap(self) -> float:
        """(bound − volume) ÷ bound, as in Kinable et al. (2014); else (cost − bound) ÷ cost."""
        return abs(self.score - self.bound) / (max(self.score, self.bound) or 1)

    def lead_over(self, reference: float) -> float:
        """Above 0 where this run is the better. References are rounded to one decimal."""
        lead = self.score - reference if self.by_volume else reference - self.score
        return lead if abs(lead) > 0.0501 else 0

    def __str__(self) -> str:
        line = f"{self.group:<10} {self.case:<20} {self.engine:<12} {self.seed:>3} {self.status:<8}"
        if self.status == "refused":
            return line
        beside = "  ".join(f"{name} {figure:.10g}" for name, figure in self.references.items())
        return (
            f"{line} {self.cost:>13,.1f} {self.served_volume:>9,.2f} {self.trucks_used:>6} "
            f"{self.gap:>7.2%} {self.seconds:>7.2f}  {beside}"
        )


HEADING = (
    f"{'set':<10} {'case':<20} {'engine':<11} seed {'status':<8} {'cost':>13} {'volume':>9} "
    f"trucks {'gap':>7} seconds  references"
)


def machine() -> str:
    cpu = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        cpu = next(line for line in lines if line.startswith("model name")).split(": ")[1]
    return f"{cpu}, {usable_cores()} cores, Python {platform.python_version()}"


def totals(rows: list[Row]) -> Iterator[str]:
    """For each set and engine. With several seeds, a total is the mean over them."""
    groups: defaultdict[tuple[str, str], list[Row]] = defaultdict(list)
    for row in rows:
        groups[row.group, row.engine].append(row)
    for (group, engine), tried in sorted(groups.items()):
        runs = [row for row in tried if row.status != "refused"]
        yield f"\n{group}, {engine}: {len(runs)} runs, {len(tried) - len(runs)} refused"
        if runs:
            yield from _own_figures(runs)
            for name in dict.fromkeys(name for row in runs for name in row.references):
                yield from _beside(name, [row for row in runs if name in row.references])


def _total(runs: list[Row], figures: list[float]) -> str:
    by_case: defaultdict[str, list[float]] = defaultdict(list)
    for row, figure in zip(runs, figures, strict=True):
        by_case[row.case].append(figure)
    return f"{sum(map(fmean, by_case.values())):,.1f}"


def _own_figures(runs: list[Row]) -> Iterator[str]:
    yield (
        f"  total cost {_total(runs, [row.cost for row in runs])}, "
        f"volume {_total(runs, [row.served_volume for row in runs])}, "
        f"proven bound on {'volume' if runs[0].by_volume else 'cost'} "
        f"{_total(runs, [row.bound for row in runs])}"
    )
    yield (
        f"  proven {sum(row.status == 'optimal' for row in runs)}, "
        f"mean proven gap {fmean(row.gap for row in runs):.2%}, "
        f"mean seconds {fmean(row.seconds for row in runs):.2f} "
        f"(longest {max(row.seconds for row in runs):.2f}), "
        f"invalid {sum(row.status == 'INVALID' for row in runs)}"
    )


def _beside(name: str, runs: list[Row]) -> Iterator[str]:
    pairs = [(row, row.references[name]) for row in runs]
    line = f"  {name}: total {_total(runs, [figure for _, figure in pairs])}"
    if name == "first_come_volume":
        yield line + _listed("less volume", [r for r, v in pairs if r.served_volume < v - 0.005])
    elif name == "best_published_bound":
        gap = fmean((bound - row.score) / bound for row, bound in pairs)
        tighter = sum(row.bound < bound for row, bound in pairs)
        above = [row for row, bound in pairs if row.score > bound]
        line += f", mean gap to it {gap:.2%}, own bound tighter {tighter}"
        yield line + _listed("above", above)
    else:
        ratios = [row.score / figure for row, figure in pairs if row.score > 0 and figure > 0]
        mean = f"{geometric_mean(ratios):.4f}" if len(ratios) == len(pairs) else "undefined"
        better = sum(row.lead_over(figure) > 0 for row, figure in pairs)
        worse = [row for row, figure in pairs if row.lead_over(figure) < 0]
        yield f"{line}, geometric mean ratio {mean}, better {better}{_listed('worse', worse)}"


def _listed(label: str, rows: list[Row]) -> str:
    cases = list(dict.fromkeys(row.case for row in rows))
    names = " ".join(cases[:12]) + " …" * (len(cases) > 12)
    return f", {label} {len(rows)}" + (f" ({names})" if rows else "")
