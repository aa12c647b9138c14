"""Plain SVG shapes, in the report's colours. Any two of them differ in lightness, so they survive grey."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from html import escape

WIDTH = 640
DARK, LIGHT, MIDDLE, INK, RULE = "#17495f", "#f2b35c", "#7f9fad", "#22313a", "#d5dde1"

_FONTS = "Arial, 'Liberation Sans', Helvetica, 'Libertinus Serif', sans-serif"
_LETTER = 6.3  # a letter's mean width, in pixels


def svg(height: float, shapes: Iterable[str]) -> str:
    size = f'width="{WIDTH}" height="{height:.0f}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height:.0f}" {size} font-family="{_FONTS}" '
        f'font-size="12" fill="{INK}"><rect {size} fill="#fff"/>{"".join(shapes)}</svg>'
    )


def text(x: float, y: float, content: str, anchor: str = "start", *, bold: bool = False, fill: str = INK) -> str:
    style = f'text-anchor="{anchor}" fill="{fill}"' + ' font-weight="bold"' * bold
    return f'<text x="{x:.1f}" y="{y + 4:.1f}" {style}>{escape(content)}</text>'


def box(x: float, y: float, to_x: float, to_y: float, fill: str, stroke: str = "none") -> str:
    """Never thinner than a hair, so that a small amount is seen."""
    size = f'width="{max(1, abs(to_x - x)):.1f}" height="{max(1, abs(to_y - y)):.1f}"'
    return f'<rect x="{min(x, to_x):.1f}" y="{min(y, to_y):.1f}" {size} fill="{fill}" stroke="{stroke}"/>'


def path(points: Sequence[tuple[float, float]], stroke: str = RULE, width: float = 1, *, dashed: bool = False) -> str:
    style = f'stroke="{stroke}" stroke-width="{width}"' + ' stroke-dasharray="6 4"' * dashed
    return f'<polyline points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in points)}" fill="none" {style}/>'


def dot(x: float, y: float) -> str:
    return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="4.5" fill="#fff" stroke="{INK}" stroke-width="2"/>'


def diamond(x: float, y: float) -> str:
    points = f"{x - 7:.1f},{y:.1f} {x:.1f},{y - 7:.1f} {x + 7:.1f},{y:.1f} {x:.1f},{y + 7:.1f}"
    return f'<polygon points="{points}" fill="{LIGHT}" stroke="{INK}"/>'


def width_of(content: str) -> float:
    return len(content) * _LETTER


def shortened(content: str, letters: int = 40) -> str:
    content = " ".join(content.split(" ")).replace("\n", " ")
    return content if len(content) <= letters else content[: letters - 1].rstrip() + "…"


class Scale:
    """From values, zero among them, to pixels."""

    def __init__(self, values: Iterable[float], start: float, end: float, *, rounded: bool = False) -> None:
        known = [0.0, *values]
        self._low, self._high, self._start, self._end = min(known), max(known), start, end
        if self._high == self._low:
            self._high += 1
        rough = (self._high - self._low) / 5
        power = 10.0 ** math.floor(math.log10(rough))
        self._step = power * next(size for size in (1, 2, 2.5, 5, 10, 20) if size * power >= rough)
        if rounded:
            self._low = math.floor(self._low / self._step) * self._step
            self._high = math.ceil(self._high / self._step) * self._step

    def __call__(self, value: float) -> float:
        return self._start + (value - self._low) / (self._high - self._low) * (self._end - self._start)

    @property
    def ticks(self) -> list[float]:
        first, last = math.ceil(self._low / self._step - 1e-9), math.floor(self._high / self._step + 1e-9)
        return [index * self._step for index in range(first, last + 1)]
