"""The corporate inventory: champs 1 and 2."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TypeVar

from ges_climat_municipalites.sectors import BUILDINGS, FLEET, WASTEWATER
from ges_core import (
    ActivityRow,
    Context,
    EnergyRow,
    KnownEmissionRow,
    Line,
    RefrigerantRow,
    Text,
    WastewaterRow,
    air_conditioners,
    combustion,
    known_emissions,
    refrigerant_leaks,
    wastewater_emissions,
)

A = TypeVar("A", bound=ActivityRow)

_PREMISES = ("building", "lighting", "water")
_USES = (*_PREMISES, "fleet")

_TRANSIT = Text(
    "Transit is counted with the community's buses, from their registrations.",
    "Le transport en commun est compté avec les autobus de la collectivité, d'après leurs immatriculations.",
)
_NOT_OURS = Text(
    "The community runs this source, so it is outside champs 1 and 2.",
    "La collectivité exploite cette source, qui est donc hors des champs 1 et 2.",
)


def calculate(context: Context) -> Iterator[Line]:
    motorised = motorised_rows(context)
    premises = [row for row in _ours(context, context.rows(EnergyRow, _PREMISES)) if row.vehicle is None]
    for emission in combustion(context, premises):
        yield context.line(emission, BUILDINGS)
    for emission in (*combustion(context, motorised), *air_conditioners(context, [*motorised, *premises])):
        yield context.line(emission, FLEET)
    cooling = refrigerant_leaks(context, _ours(context, context.rows(RefrigerantRow, _USES)))
    for emission in (*cooling, *known_emissions(context, _ours(context, context.rows(KnownEmissionRow, _USES)))):
        yield context.line(emission, FLEET if emission.row and emission.row.placed_use == "fleet" else BUILDINGS)
    for emission in wastewater_emissions(context, _ours(context, context.rows(WastewaterRow))):
        yield context.line(emission, WASTEWATER)
    context.exclude(context.rows(EnergyRow, "transit"), _TRANSIT)


def motorised_rows(context: Context) -> list[EnergyRow]:
    """The fleet, and any engine elsewhere, such as a water plant's generator."""
    return [row for row in _ours(context, context.rows(EnergyRow, _USES)) if row.use == "fleet" or row.vehicle]


def _ours(context: Context, rows: Iterable[A]) -> list[A]:
    rows = list(rows)
    context.exclude((row for row in rows if row.run_by == "community"), _NOT_OURS)
    return [row for row in rows if row.run_by != "community"]
