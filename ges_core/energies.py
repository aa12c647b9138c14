"""The energies that a dataset can name, and what follows from each."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ges_core.choices import Choices
from ges_core.names import fold

PURCHASED = frozenset({"electricity", "district_heat"})
"""Burned elsewhere, so scope 2."""
METERED = PURCHASED | {"natural_gas", "renewable_natural_gas"}
"""Billed by period, so a day can be missed or billed twice."""
BIOMASS = frozenset({"wood", "pellets", "renewable_natural_gas"})
"""Their CO2 is biogenic."""

# No density is known for compressed gas, nor a heat content for steam: each keeps the measure that it came in.
_USUAL_UNITS = {
    "electricity": ("kWh",),
    "district_heat": ("kWh", "kg"),
    "natural_gas": ("m3",),
    "renewable_natural_gas": ("m3",),
    "cng": ("kg", "m3"),
    "wood": ("kg",),
    "pellets": ("kg",),
}
_BLEND = re.compile(r"(?:essence|gasoline|ethanol)?(e)(\d{1,3})|(?:diesel|biodiesel)?(b)(\d{1,3})")


@dataclass(frozen=True)
class Blend:
    fossil: str
    biofuel: str
    percent: int


def blend(energy: str) -> Blend | None:
    """What `E10` or `B5` is made of, by volume."""
    if energy[:1] not in ("E", "B") or not energy[1:].isdecimal():
        return None
    fossil, biofuel = ("gasoline", "ethanol") if energy[0] == "E" else ("diesel", "biodiesel")
    return Blend(fossil, biofuel, int(energy[1:]))


def base_fuel(energy: str) -> str:
    """A blend's fossil fuel; any other energy is its own."""
    return mix.fossil if (mix := blend(energy)) else energy


def usual_units(energy: str) -> tuple[str, ...]:
    return _USUAL_UNITS.get(energy, ("L",))


class _Energies(Choices):
    def get(self, name: str) -> str | None:
        if match := _BLEND.fullmatch(fold(name)):
            letter, percent = filter(None, match.groups())
            # Folding drops the mark of `B2,5`, which would read as B25.
            whole = not re.search(r"\d\W+\d", name)
            return f"{letter.upper()}{int(percent)}" if whole and 0 < int(percent) <= 100 else None
        return super().get(name)


ENERGIES = _Energies(
    electricity=("electricity", "électricité", "électrique", "electric"),
    natural_gas=("natural gas", "gaz naturel"),
    light_fuel_oil=(
        *("light fuel oil", "mazout léger", "mazout", "huile à chauffage", "mazout no 2", "mazout #2"),
        *("fuel oil", "heating oil"),
    ),
    heavy_fuel_oil=("heavy fuel oil", "mazout lourd", "mazout no 6", "mazout #6"),
    kerosene=("kerosene", "kérosène"),
    propane=("propane", "propane"),
    diesel=("diesel", "diesel", "diesel coloré", "carburant diesel"),
    gasoline=("gasoline", "essence", "essence ordinaire"),
    E10=("E10", "E10"),
    B5=("B5", "B5"),
    renewable_natural_gas=("renewable natural gas", "gaz naturel renouvelable", "GNR", "RNG"),
    cng=("compressed natural gas", "gaz naturel comprimé", "GNC"),
    wood=("wood", "bois", "bois de chauffage"),
    pellets=("pellets", "granules", "granulés de bois", "wood pellets"),
    district_heat=("district heat", "vapeur", "steam", "chauffage urbain", "district heating"),
    jet_fuel=("jet fuel", "carburéacteur"),
)
