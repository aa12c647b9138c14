"""Which measures each energy can be given in, and the cited figures that lead from one to another."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from ges_core.energies import ENERGIES, Blend, blend, usual_units
from ges_core.language import Text
from ges_core.parameters import Parameters
from ges_core.trace import Constant, Term
from ges_core.units import Unit, parse_unit, ratio

FUEL_PROPERTIES = Parameters(Path(__file__).parent / "data" / "fuel_properties.toml")

_CONVERSION = Text("unit conversion", "conversion d'unités")


@cache
def _bridges(energy: str) -> tuple[Term, ...]:
    """Heating value and density, where known. Each has a unit such as MJ/L."""
    if mix := blend(energy):
        bio = biofuel_share(mix)
        heat = (1 - bio) * _bridges(mix.fossil)[0] + bio * _bridges(mix.biofuel)[0]
        return (heat.named(Text("Heating value of the blend", "Pouvoir calorifique du mélange"), "MJ/L"),)
    names = (f"heating_value.{energy}", f"density.{energy}")
    return tuple(FUEL_PROPERTIES.get(name, of=ENERGIES.label(energy)) for name in names if name in FUEL_PROPERTIES)


def convert(amount: Term, unit: str, energy: str = "") -> Term | None:
    """`amount` in `unit`, through the energy's heating value or density if need be. None when nothing leads there."""
    steps = _route(amount.unit, unit, energy)
    if steps is None:
        return None
    if not steps and amount.unit == unit:
        return amount
    for divides, step in steps:
        amount = amount / step if divides else amount * step
    return amount.named(Text("Amount in {unit}", "Quantité en {unit}").format(unit=unit), unit)


def converts(given: str, wanted: str, energy: str) -> bool:
    return _route(given, wanted, energy) is not None


@cache
def usual_unit(energy: str, given: str) -> str | None:
    """The unit in which results show an amount given in `given`; None when that is no measure of this energy."""
    return next((unit for unit in usual_units(energy) if converts(given, unit, energy)), None)


def measure_of(unit: Unit, energy: str) -> str | None:
    """A named unit that measures the same thing as `unit`, if it is a measure of this energy."""
    candidates = (*usual_units(energy), "GJ", "kg", "L")
    return next((name for name in candidates if unit.ratio(parse_unit(name)) and usual_unit(energy, name)), None)


_Route = tuple[tuple[bool, Term], ...]


@cache
def _route(given: str, wanted: str, energy: str, crossings: int = 2) -> _Route | None:
    if (direct := _scale(given, wanted)) is not None:
        return direct
    routes = []
    for bridge in _bridges(energy) if crossings else ():
        above, below = bridge.unit.split("/")
        for start, end, divides in ((below, above, False), (above, below, True)):
            before, after = _scale(given, start), _route(end, wanted, energy, crossings - 1)
            if before is not None and after is not None:
                routes.append((*before, (divides, bridge), *after))
    return min(routes, key=len, default=None)


def _scale(given: str, wanted: str) -> _Route | None:
    size = ratio(given, wanted)
    if size is None:
        return None
    if size >= 1:
        return () if size == 1 else ((False, Constant(size, f"{wanted}/{given}", _CONVERSION)),)
    return ((True, Constant(ratio(wanted, given) or 1, f"{given}/{wanted}", _CONVERSION)),)


@cache
def unit_size(unit: str, energy: str) -> float | None:
    """One of this unit in the energy's usual one; None when nothing converts it."""
    converted = convert(Constant(1.0, unit), usual_units(energy)[0], energy)
    return converted.value if converted else None


def biofuel_share(mix: Blend) -> Constant:
    return Constant(mix.percent / 100, "%", Text("biofuel share", "part de biocarburant"))
