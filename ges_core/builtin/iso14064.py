"""ISO 14064-1: the organisation's emissions by scope, with no sector rules. The smallest protocol: read it first."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import TypeVar

from ges_core.boundaries import Inventory, Sector
from ges_core.calculation.context import Calculator, Context
from ges_core.dataset.activity import ActivityRow
from ges_core.dataset.tables.energy import EnergyRow
from ges_core.dataset.tables.refrigerants import RefrigerantRow
from ges_core.dataset.tables.territory import KnownEmissionRow
from ges_core.hookspecs import hookimpl
from ges_core.language import Text
from ges_core.methods.combustion import combustion
from ges_core.methods.gas_masses import known_emissions
from ges_core.methods.refrigerants import air_conditioners, refrigerant_leaks
from ges_core.results.lines import Line
from ges_core.results.protocol import Protocol

A = TypeVar("A", bound=ActivityRow)

ORGANIZATION = Inventory("organization", Text("Organisation", "Organisation"))
TABLES = ("energy", "refrigerants", "emissions")
SECTORS = {
    1: Sector(ORGANIZATION, "direct", Text("Direct emissions", "Émissions directes"), TABLES),
    2: Sector(ORGANIZATION, "energy_indirect", Text("Purchased energy", "Énergie achetée"), ("energy",)),
    3: Sector(ORGANIZATION, "other_indirect", Text("Other indirect emissions", "Autres émissions indirectes"), TABLES),
}


def calculate(context: Context) -> Iterator[Line]:
    energy = _ours(context, EnergyRow)
    for emission in (
        *combustion(context, energy),
        *air_conditioners(context, energy),
        *refrigerant_leaks(context, _ours(context, RefrigerantRow)),
        *known_emissions(context, _ours(context, KnownEmissionRow)),
    ):
        line = context.line(emission, SECTORS[1])
        yield replace(line, sector=SECTORS[line.scope])


def _ours(context: Context, model: type[A]) -> list[A]:
    return [row for row in context.rows(model) if row.run_by != "community"]


@hookimpl
def ges_protocols() -> Iterable[Protocol]:
    yield Protocol(
        name="iso14064",
        title=Text("ISO 14064-1", "ISO 14064-1"),
        boundary=Text(
            "The inventory covers the energy, refrigerants and known emissions of the organisation and its "
            "contractors, sorted by scope. The community's activities, waste and wastewater are outside it.",
            "L'inventaire couvre l'énergie, les réfrigérants et les émissions connues de l'organisation et de ses "
            "sous-traitants, classés par portée. Les activités de la collectivité, les matières résiduelles et les "
            "eaux usées n'en font pas partie.",
        ),
        sectors=tuple(SECTORS.values()),
        gwp="AR5",
    )


@hookimpl
def ges_calculators() -> Iterable[Calculator]:
    yield Calculator("iso14064", calculate)
