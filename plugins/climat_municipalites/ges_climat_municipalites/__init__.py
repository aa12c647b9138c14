"""Québec's Climat municipalités programme, after the ministry's guide of 2012."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from ges_climat_municipalites import corporate, optional, transport, validity, waste
from ges_climat_municipalites.sectors import REQUIREMENTS, SECTORS
from ges_core import Calculator, Protocol, Text, hookimpl

NAME = "climat_municipalites"


@hookimpl
def ges_protocols() -> Iterable[Protocol]:
    yield Protocol(
        name=NAME,
        title=Text("Climat municipalités", "Climat municipalités"),
        boundary=Text(
            "The corporate inventory covers the activities that the municipality controls (champ 1) and those that it "
            "contracts out (champ 2): buildings, motorised equipment and wastewater. The community inventory (champ 3) "
            "covers the waste that the territory produces and the vehicles registered in it. Municipal vehicles are "
            "deducted from the community's, so the two inventories add up to a global one.",
            "L'inventaire corporatif couvre les activités que la municipalité contrôle (champ 1) et celles qu'elle "
            "confie en sous-traitance (champ 2) : bâtiments, équipements motorisés et eaux usées. L'inventaire de la "
            "collectivité (champ 3) couvre les matières résiduelles produites sur le territoire et les véhicules qui y "
            "sont immatriculés. Les véhicules municipaux sont déduits de ceux de la collectivité ; les deux "
            "inventaires "
            "s'additionnent donc en un inventaire global.",
        ),
        sectors=SECTORS,
        gwp="SAR",
        edition="rin-2010",
        edition_through=validity.GUIDE_YEAR,
        additive=True,
        requirements=REQUIREMENTS,
        templates=Path(__file__).parent / "templates",
    )


@hookimpl
def ges_calculators() -> Iterable[Calculator]:
    return [Calculator(NAME, module.calculate) for module in (validity, corporate, waste, transport, optional)]
