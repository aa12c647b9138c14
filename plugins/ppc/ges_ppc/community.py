"""The community inventory, waste aside."""

from __future__ import annotations

from collections.abc import Iterator

from ges_core import (
    Context,
    EnergyRow,
    KnownEmissionRow,
    Line,
    LivestockRow,
    combustion,
    known_emissions,
    livestock_emissions,
    road_transport,
)
from ges_ppc import sectors

SECTOR_OF_USE = {
    "residential": sectors.RESIDENTIAL,
    "commercial": sectors.COMMERCIAL,
    "industrial": sectors.INDUSTRIAL,
    "transit": sectors.TRANSIT,
    "agriculture": sectors.AGRICULTURE,
    "process": sectors.PROCESS,
    "fugitive": sectors.FUGITIVE,
}


def calculate(context: Context) -> Iterator[Line]:
    for use, sector in SECTOR_OF_USE.items():
        burned = combustion(context, context.rows(EnergyRow, use), engines="off_road" if use == "transit" else None)
        for emission in (*burned, *known_emissions(context, context.rows(KnownEmissionRow, use))):
            # Whoever runs a bus, it burns its fuel in the territory.
            yield context.line(emission, sector, scope=2 if emission.is_purchased else 1, champ=3)
    road = road_transport(context, context.options.transport)
    for emission in (*road, *known_emissions(context, context.rows(KnownEmissionRow, "road"))):
        yield context.line(emission, sectors.TRANSPORT, champ=3)
    for emission in livestock_emissions(context, context.rows(LivestockRow)):
        yield context.line(emission, sectors.AGRICULTURE, champ=3)
