"""The usual mix of classes and fuels on the road, and what each burns."""

from __future__ import annotations

from collections.abc import Sequence

from ges_core.energies import ENERGIES
from ges_core.language import Text
from ges_core.methods.common import parameters
from ges_core.results.lines import vehicle_label
from ges_core.trace import Term, total

ROAD = parameters("road")
CLASSES = ("car", "light_truck", "heavy")
FUELS = ("gasoline", "diesel", "propane")

Pair = tuple[str, str]
"""A fuel and a class."""


def figure(table: str, fuel: str, vehicle: str) -> Term | None:
    of = Text("{vehicle}, {fuel}", "{vehicle}, {fuel}").format(
        vehicle=vehicle_label(vehicle), fuel=ENERGIES.label(fuel)
    )
    return ROAD.get(name, of=of) if (name := f"{table}.{fuel}.{vehicle}") in ROAD else None


def mix(fuels: Sequence[str], classes: Sequence[str]) -> dict[Pair, Term]:
    """The share of all kilometres, for those pairs that have one."""
    return {(fuel, vehicle): share for fuel in fuels for vehicle in classes if (share := figure("mix", fuel, vehicle))}


def normalised(weights: dict[Pair, Term]) -> dict[Pair, Term | None]:
    """Weights as shares of their sum. A lone one is the whole, and needs no term."""
    whole = total(weights.values())
    label = Text("Share in the mix", "Part dans la répartition")
    return {pair: (weight / whole).named(label, "%") if len(weights) > 1 else None for pair, weight in weights.items()}
