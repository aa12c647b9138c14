"""The corporate inventory, waste aside."""

from __future__ import annotations

from collections.abc import Iterator

from ges_core import (
    Context,
    EnergyRow,
    KnownEmissionRow,
    Line,
    RefrigerantRow,
    WastewaterRow,
    air_conditioners,
    combustion,
    known_emissions,
    refrigerant_leaks,
    wastewater_emissions,
)
from ges_ppc import sectors
from ges_ppc.control import controlled

SECTOR_OF_USE = {
    "building": sectors.BUILDINGS,
    "fleet": sectors.FLEET,
    "transit": sectors.FLEET,
    "lighting": sectors.LIGHTING,
    "water": sectors.WATER,
    "commuting": sectors.COMMUTING,
    "business_travel": sectors.BUSINESS_TRAVEL,
}


def calculate(context: Context) -> Iterator[Line]:
    for use, sector in SECTOR_OF_USE.items():
        energy = controlled(context, context.rows(EnergyRow, use))
        known = controlled(context, context.rows(KnownEmissionRow, use))
        # A generator stays in the sector of its use, and burns as a boiler does unless it is the fleet's.
        engines = "off_road" if sector is sectors.FLEET else None
        for emission in (*combustion(context, energy, engines=engines), *known_emissions(context, known)):
            yield context.line(emission, sector)
        cooling = controlled(context, context.rows(RefrigerantRow, use))
        for emission in (*air_conditioners(context, energy), *refrigerant_leaks(context, cooling)):
            yield context.line(emission, sectors.REFRIGERANTS)
    for emission in wastewater_emissions(context, controlled(context, context.rows(WastewaterRow))):
        yield context.line(emission, sectors.WASTEWATER)
