"""How sure a sum of lines is: by quadrature (IPCC approach 1), and by a seeded Monte Carlo."""

from __future__ import annotations

import math
import random
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from statistics import NormalDist

from ges_core.analysis.sources import by_source
from ges_core.language import Text
from ges_core.results.lines import Line, tonnes
from ges_core.trace import Factor, Gwp

DRAWS = 10_000
SEED = 14064
PRIORITIES = 5

_TAIL = 0.025  # a line's percentage is the half-width of its 95 % interval
_DEVIATIONS = NormalDist().inv_cdf(1 - _TAIL)
_DRAWN_APART = 40


@dataclass(frozen=True)
class Priority:
    """A source whose better data would narrow a total."""

    source: Text | str
    half_width_t: float
    variance_share: float
    narrowed_t: float
    """The total's half-width if this source's were halved."""


@dataclass(frozen=True)
class Interval:
    co2e_t: float
    half_width_t: float
    """By quadrature, which takes the lines to be independent."""
    low_t: float
    high_t: float
    """With `low_t`, by Monte Carlo, in which lines that share a factor move together."""

    @property
    def relative(self) -> float | None:
        return self.half_width_t / abs(self.co2e_t) if self.co2e_t else None


def interval(lines: Sequence[Line]) -> Interval:
    whole = tonnes(lines)
    low, high = _simulated([math.fsum(map(_spread, group)) for group in _moving_together(lines)])
    return Interval(whole, quadrature(lines), whole + low, whole + high)


def quadrature(lines: Iterable[Line]) -> float:
    return math.hypot(*sorted(map(_spread, lines)))


def priorities(lines: Sequence[Line]) -> list[Priority]:
    whole = quadrature(lines)
    widths = sorted(((quadrature(same), same[0].name) for same in by_source(lines)), key=lambda each: -each[0])
    return [
        Priority(name, width, (width / whole) ** 2, whole * math.sqrt(1 - 0.75 * (width / whole) ** 2))
        for width, name in widths[:PRIORITIES]
        if width
    ]


def factors_of(line: Line) -> set[Hashable]:
    """What identifies each factor of a line. A GWP is a convention, and is not uncertain."""
    return {
        (term.label, term.value, term.unit)
        for term in line.co2e.walk()
        if isinstance(term, Factor) and not isinstance(term, Gwp)
    }


def _spread(line: Line) -> float:
    return line.co2e_t * line.uncertainty


def _moving_together(lines: Sequence[Line]) -> list[list[Line]]:
    """Lines joined, directly or through others, by a factor."""
    alike: dict[frozenset[Hashable], list[Line]] = {}
    for line in lines:
        alike.setdefault(frozenset(factors_of(line)), []).append(line)
    alone = [[line] for line in alike.pop(frozenset(), [])]
    groups: list[tuple[frozenset[Hashable], list[Line]]] = []
    for factors, members in alike.items():
        joined = [group for group in groups if not factors.isdisjoint(group[0])]
        groups = [group for group in groups if factors.isdisjoint(group[0])]
        everyone = [*members, *(line for _, others in joined for line in others)]
        groups.append((factors.union(*(theirs for theirs, _ in joined)), everyone))
    return [*alone, *(members for _, members in groups)]


def _simulated(spreads: list[float]) -> tuple[float, float]:
    """The 95 % interval of a sum of independent normal errors, given their half-widths."""
    widths = sorted(map(abs, spreads), reverse=True)  # so that the order of the rows changes nothing
    # Independent normals add up to one normal, so a long tail of small ones takes a single draw.
    widths[_DRAWN_APART:] = [math.hypot(*widths[_DRAWN_APART:])]
    sums = [0.0] * DRAWS
    for rank, width in enumerate(filter(None, widths)):
        sums = [so_far + width * draw for so_far, draw in zip(sums, _draws(rank), strict=True)]
    sums.sort()
    cut = round(DRAWS * _TAIL)
    return sums[cut], sums[-1 - cut]


@cache
def _draws(rank: int) -> list[float]:
    """One from each of equally likely slices (a Latin hypercube), in an order that only `random()` decides."""
    generator = random.Random(SEED + rank)
    return sorted(_slices(), key=lambda _: generator.random())


@cache
def _slices() -> list[float]:
    normal = NormalDist(sigma=1 / _DEVIATIONS)
    return [normal.inv_cdf((index + 0.5) / DRAWS) for index in range(DRAWS)]
