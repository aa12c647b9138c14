"""Why the same source gives two figures: its amount, the equation, the factors, then the GWP set."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Literal

from ges_core.analysis.uncertainty import factors_of
from ges_core.factors.gwp import UNWEIGHTED, potential
from ges_core.language import Text
from ges_core.measures import convert
from ges_core.results.lines import Line, tonnes

Cause = Literal["boundary", "activity", "method", "factors", "gwp"]

CAUSES: dict[Cause, Text] = {
    "boundary": Text("Boundary", "Périmètre"),
    "activity": Text("Activity", "Activité"),
    "method": Text("Method", "Méthode"),
    "factors": Text("Factors", "Facteurs"),
    "gwp": Text("GWP", "PRP"),
}

_NOISE = 1e-12


def causes(before: Sequence[Line], after: Sequence[Line], gwp: str, same_year: bool) -> dict[Cause, float]:
    """The parts of the difference, which add up to it. `gwp` is the first side's set."""
    start, end = tonnes(before), tonnes(after)
    reweighed = math.fsum(_weighed(line, gwp) for line in after)
    same_method = {line.method.name for line in before} == {line.method.name for line in after}
    active = _at_new_activity(before, after, reweighed, same_method, same_year)
    stages: list[tuple[Cause, float]] = [("activity", active), ("factors" if same_method else "method", reweighed)]
    found: dict[Cause, float] = {}
    for cause, value in (*stages, ("gwp", end)):
        if not math.isclose(value, start, rel_tol=_NOISE):
            found[cause], start = value - start, value
    return found


def _weighed(line: Line, gwp: str) -> float:
    """A line under another GWP set. One with a gas that this set lacks keeps its value."""
    weights = {gas: potential(gas, gwp) for gas in line.gases if gas not in UNWEIGHTED}
    if None in weights.values():
        return line.co2e_t
    return math.fsum(mass.value * (each.value if (each := weights.get(gas)) else 1) for gas, mass in line.gases.items())


def _at_new_activity(
    before: Sequence[Line], after: Sequence[Line], reweighed: float, same_method: bool, same_year: bool
) -> float:
    """What the first side would be with the second side's amount."""
    start = tonnes(before)
    amounts = _amounts(before, after)
    if not same_method:
        # Two equations may not measure the same thing: the waste of a year, and the waste in place.
        comparable = amounts and (before[0].energy == after[0].energy is not None or _one_label(*before, *after))
        by_rule = same_year and before[0].energy is None
        return start * amounts[1] / amounts[0] if amounts and amounts[0] and comparable and not by_rule else start
    if _same_factors(before, after) and not (amounts and all(map(_follows_its_amount, after))):
        return reweighed
    if amounts is None:
        return start if same_year else reweighed
    return start * amounts[1] / amounts[0] if amounts[0] else reweighed


def _amounts(before: Sequence[Line], after: Sequence[Line]) -> tuple[float, float] | None:
    """Each side's amount, in one unit; None when they have none in common."""
    if (first := before[0].quantity) is None:
        return None
    sums = []
    for side in (before, after):
        terms = [
            convert(each, first.unit, line.energy or "") if each and each.unit != first.unit and line.energy else each
            for line in side
            for each in (line.quantity,)
        ]
        if any(term is None or term.unit != first.unit for term in terms):
            return None
        sums.append(math.fsum(term.value for term in terms if term))
    return sums[0], sums[1]


def _one_label(*lines: Line) -> bool:
    return len({line.quantity.label.en if line.quantity and line.quantity.label else None for line in lines}) == 1


def _same_factors(before: Sequence[Line], after: Sequence[Line]) -> bool:
    """No factor gave way to another: at most, one side has some more."""
    one, other = (set().union(*map(factors_of, side)) for side in (before, after))
    return one <= other or other <= one


def _follows_its_amount(line: Line) -> bool:
    """False for a landfill, whose methane is no multiple of the waste in place."""
    return any(term is line.quantity for term in line.co2e.walk())
