"""Gases add up to lines, lines to sectors, and sectors to totals."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ges_core.boundaries import GLOBAL
from ges_core.factors.gwp import potential
from ges_core.results.result import Result
from ges_core.testing.traces import named


def unbalanced(result: Result) -> Iterator[str]:
    for line in result.lines:
        weights = {gas: potential(gas, result.gwp) for gas in line.gases}
        gases = math.fsum(line.gases[gas].value * (weight.value if weight else 1) for gas, weight in weights.items())
        if not _close(line.co2e_t, gases):
            yield f"{named(line)} is {line.co2e_t!r} t CO2e, but its gases weigh {gases!r} under {result.gwp}"
    required = [sector for sector in result.protocol.sectors if sector.status == "required"]
    for name, total in result.totals.items():
        parts = math.fsum(result.subtotal(each) or 0 for each in required if name in (each.inventory.name, GLOBAL))
        if not _close(total, parts):
            yield f'the total "{name}" is {total!r}, but its required sectors add up to {parts!r}'
        yield from _counted_twice(result, name)


def _counted_twice(result: Result, total: str) -> Iterator[str]:
    seen = set()
    for line in result.counted(total):
        key = (frozenset(map(id, line.rows)), line.method.name, line.energy, line.vehicle, line.co2e_t)
        if key in seen and line.co2e_t:
            yield f'{named(line)} is counted twice in the total "{total}"'
        seen.add(key)


def _close(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9)
