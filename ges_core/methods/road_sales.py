"""Road transport from the fuel sold in the territory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ges_core.calculation.context import Context
from ges_core.dataset.tables.energy import EnergyRow
from ges_core.energies import base_fuel
from ges_core.language import Text
from ges_core.methods.combustion import burn
from ges_core.methods.consumption import consumptions
from ges_core.methods.rates import Fuel
from ges_core.methods.road_mix import CLASSES, figure, mix, normalised
from ges_core.results.lines import Emission, Method
from ges_core.trace import Term

FUEL_SALES = Method(
    "fuel_sales",
    Text("Road transport, from fuel sales", "Transport routier, d'après les ventes de carburant"),
    Text(
        "The fuel sold is multiplied by the factor of its class of vehicle. With no class, it is split by the litres "
        "that the usual mix of traffic burns.",
        "Le carburant vendu est multiplié par le facteur de sa catégorie de véhicule. Sans catégorie, il est réparti "
        "selon les litres que brûle la circulation habituelle.",
    ),
    subject="transport",
)


def sold(context: Context, rows: Iterable[EnergyRow]) -> Iterator[Emission]:
    for consumption in consumptions(context, rows):
        row, whole = consumption.rows[0], consumption.amount
        with context.checked():
            for vehicle, share in _classes(row).items():
                amount = (
                    (whole * share).named(Text("Fuel of this class", "Carburant de cette catégorie"), whole.unit)
                    if share
                    else whole
                )
                fuel = Fuel(row.energy, vehicle, vehicle, row.model_year, row.use, row.source)
                yield replace(burn(context, fuel, replace(consumption, amount=amount)), method=FUEL_SALES)


def _classes(row: EnergyRow) -> dict[str | None, Term | None]:
    if row.vehicle or row.is_purchased:
        return {row.vehicle: None}
    litres: dict[tuple[str, str], Term] = {
        pair: share * consumption
        for pair, share in mix([base_fuel(row.energy)], CLASSES).items()
        if (consumption := figure("consumption", *pair))
    }
    # Gas is not in the mix, and its factor is the same for every class.
    return {vehicle: share for (_, vehicle), share in normalised(litres).items()} or {"car": None}
