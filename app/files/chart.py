"""A line chart as a self-contained SVG document."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape

Point = tuple[float, float]

WIDTH, HEIGHT = 720, 420
LEFT, RIGHT, TOP, BOTTOM = 96, WIDTH - 32, 64, HEIGHT - 56
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
"""Okabe and Ito's, which colour-blind readers can tell apart."""


@dataclass(frozen=True, slots=True)
class _Axis:
    """From its first tick, at pixel `start`, to its last, at pixel `end`."""

    ticks: list[float]
    start: int
    end: int
    logarithmic: bool = False

    def pixel(self, value: float) -> float:
        values = (self.ticks[0], value, self.ticks[-1])
        low, at, high = map(math.log10, values) if self.logarithmic else values
        return round(self.start + (at - low) / (high - low) * (self.end - self.start), 1)


def line_chart(
    series: Mapping[str, Sequence[Point]],
    *,
    title: str,
    x_label: str,
    y_label: str,
    log_x: bool = False,
    marks: Mapping[float, str] | None = None,
) -> str:
    """A line for each name, with a legend if there are several. `marks` name values of x."""
    points = [point for line in series.values() for point in line]
    if not points or not all(math.isfinite(value) for point in points for value in point):
        raise ValueError("A chart needs at least one point, and finite figures.")
    xs, ys = zip(*points, strict=True)
    if log_x and min(xs) <= 0:
        raise ValueError(f"A logarithmic axis cannot show {min(xs):g}.")
    across = _Axis(_decades(xs) if log_x else _round_steps(xs), LEFT, RIGHT, log_x)
    up = _Axis(_round_steps(ys), BOTTOM, TOP)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" role="img" '
        'font-family="sans-serif" font-size="13">',
        f"<title>{_safe(title)}</title>",
        '<rect width="100%" height="100%" fill="white"/>',
        _text(LEFT, 26, title, "start", 'font-size="16" font-weight="bold"'),
        _text((LEFT + RIGHT) / 2, HEIGHT - 12, x_label),
        _text(-(TOP + BOTTOM) / 2, 18, y_label, "middle", 'transform="rotate(-90)"'),
        *_grid(across, up),
    ]
    for index, (name, line) in enumerate(series.items()):
        colour = COLOURS[index % len(COLOURS)]
        parts += _line([(across.pixel(x), up.pixel(y)) for x, y in sorted(line)], colour)
        if len(series) > 1:
            left = LEFT + index * (RIGHT - LEFT) / len(series)
            parts.append(_text(left, TOP - 14, f"● {name}", "start", f'fill="{colour}"'))
    for x, words in (marks or {}).items():
        top = max(y for at, y in points if at == x)
        parts.append(_text(across.pixel(x), up.pixel(top) - 8, words, "middle", 'font-size="11"'))
    return "\n".join([*parts, "</svg>\n"])


def _round_steps(values: Sequence[float]) -> list[float]:
    """Ticks 1, 2 or 5 times a power of ten apart, and whole where the values are."""
    low, high = min(values), max(values)
    if math.isclose(low, high):
        margin = max(1.0, abs(low) / 100)
        low, high = low - margin, high + margin
    least = max((high - low) / 8, float(all(value == int(value) for value in values)))
    power = 10.0 ** math.floor(math.log10(least))
    step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
    return [step * count for count in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _decades(values: Sequence[float]) -> list[float]:
    first, last = math.floor(math.log10(min(values))), math.ceil(math.log10(max(values)))
    return [10.0**power for power in range(first, max(last, first + 1) + 1)]


def _grid(across: _Axis, up: _Axis) -> list[str]:
    parts = []
    for tick in across.ticks:
        x = across.pixel(tick)
        parts.append(f'<path d="M{x} {TOP}V{BOTTOM}" stroke="#e4e4e4"/>')
        parts.append(_text(x, BOTTOM + 20, f"{tick:,.12g}"))
    for tick in up.ticks:
        y = up.pixel(tick)
        parts.append(f'<path d="M{LEFT} {y}H{RIGHT}" stroke="#e4e4e4"/>')
        parts.append(_text(LEFT - 8, y + 4, f"{tick:,.12g}", "end"))
    return parts


def _line(pixels: list[Point], colour: str) -> list[str]:
    path = " ".join(f"{x},{y}" for x, y in pixels)
    dots = (f'<circle cx="{x}" cy="{y}" r="3.5" fill="{colour}"/>' for x, y in pixels)
    return [f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>', *dots]


def _text(x: float, y: float, words: str, anchor: str = "middle", style: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}" text-anchor="{anchor}" {style}>{_safe(words)}</text>'


def _safe(words: str) -> str:
    """XML has no way to write most control characters."""
    return escape("".join(letter if letter.isprintable() else " " for letter in words))
