"""The rows of the protocol's tables 10 and 11."""

from __future__ import annotations

from ges_core import Line, Requirement, Sector, Text
from ges_ppc import sectors

_REQUIRED = Text("Required", "Obligatoire")
_IF_ANY = Text("Required, if any", "Obligatoire, s'il y a lieu")
_MINIMUM = Text("Minimum", "Minimum")
_RECOMMENDED = Text("Recommended", "Recommandé")


def _burned(line: Line) -> bool:
    return line.energy not in ("electricity", "district_heat")


_ITEMS = {
    "fuel": (Text("Fuel burned (scope 1)", "Combustibles et carburants brûlés (niveau 1)"), _burned),
    "power": (
        Text("Electricity bought (scope 2)", "Électricité achetée (niveau 2)"),
        lambda line: line.energy == "electricity",
    ),
    "heat": (
        Text("Steam or district heat bought (scope 2)", "Vapeur ou chaleur de quartier achetée (niveau 2)"),
        lambda line: line.energy == "district_heat",
    ),
}


def _energy(sector: Sector, always: tuple[str, ...], if_any: tuple[str, ...]) -> list[Requirement]:
    """The protocol requires them all. Those under `if_any` are sources that many towns do not have."""
    return [
        Requirement(sector, *_ITEMS[item], optional=item in if_any, level=_IF_ANY if item in if_any else _REQUIRED)
        for item in (*always, *if_any)
    ]


def _waste(sector: Sector, facilities: Text) -> list[Requirement]:
    disposal = Text("Disposal of solid waste (scope 3, or 1)", "Élimination des déchets solides (niveau 3, ou 1)")
    return [
        Requirement(sector, disposal, level=_MINIMUM),
        Requirement(sector, facilities, lambda line: line.scope == 1, optional=True, level=_RECOMMENDED),
    ]


REQUIREMENTS = (
    *_energy(sectors.BUILDINGS, ("fuel", "power"), ("heat",)),
    *_energy(sectors.FLEET, ("fuel",), ("power",)),
    *_energy(sectors.LIGHTING, ("power",), ("fuel",)),
    *_energy(sectors.WATER, ("power",), ("fuel",)),
    *_waste(sectors.CORPORATE_WASTE, Text("Municipal facilities (scope 1)", "Installations municipales (niveau 1)")),
    *_energy(sectors.RESIDENTIAL, ("fuel", "power"), ("heat",)),
    *_energy(sectors.COMMERCIAL, ("fuel", "power"), ("heat",)),
    *_energy(sectors.INDUSTRIAL, ("fuel", "power"), ("heat",)),
    *_energy(sectors.TRANSPORT, ("fuel",), ("power",)),
    *_energy(sectors.TRANSIT, ("fuel",), ("power",)),
    *_waste(
        sectors.COMMUNITY_WASTE, Text("Facilities in the territory (scope 1)", "Installations du territoire (niveau 1)")
    ),
    Requirement(
        sectors.AGRICULTURE,
        Text("Enteric fermentation and manure (scope 1)", "Fermentation entérique et fumier (niveau 1)"),
        lambda line: line.energy is None,
    ),
)
