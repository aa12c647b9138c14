"""How much energy one row stands for."""

from __future__ import annotations

from ges_core.dataset.tables.energy import EnergyRow
from ges_core.energies import usual_units
from ges_core.language import Text
from ges_core.measures import convert, measure_of
from ges_core.methods.common import parameters, times_count
from ges_core.trace import Constant, Term
from ges_core.units import symbol
from ges_core.vocabulary import MACHINES

ENERGY = parameters("energy")

ESTIMATES = {
    "distance": Text(
        "Estimated from the distance and the consumption", "Estimé d'après la distance et la consommation"
    ),
    "hours": Text("Estimated from the hours and the consumption", "Estimé d'après les heures et la consommation"),
    "cost": Text("Estimated from the cost and the price", "Estimé d'après le coût et le prix"),
    "power": Text("Estimated from the power and the hours", "Estimé d'après la puissance et les heures"),
    "calculation": Text("Estimated by a calculation", "Estimé par un calcul"),
}


def amount_of(row: EnergyRow) -> Term:
    """The row's amount for its year, after its share, in the unit that it was given in."""
    if row.estimate is None:
        return row.part(row.measured or row.cell("quantity").named(Text("Quantity", "Quantité"), row.unit or ""))
    one, unit = _estimate(row)
    return row.part(times_count(one, row).named(ESTIMATES[row.estimate], unit))


def _estimate(row: EnergyRow) -> tuple[Term, str]:
    if row.calculation is not None:
        unit = measure_of(row.calculation.unit, row.energy) or ""
        return row.calculation.term(
            unit, row.inherited.get("calculation", row.location), row.header("calculation")
        ), unit
    if row.estimate == "distance":
        return row.cell("distance_km") * row.cell("l_per_100km") / Constant(100, "km"), usual_units(row.energy)[0]
    if row.estimate == "hours":
        return row.cell("hours") * _hourly(row), "L"
    if row.estimate == "cost":
        return row.cell("cost") / row.cell("price"), symbol(row.unit or "L") or row.unit or "L"
    watt_hours = row.cell("watts") * row.cell("hours_per_day") * ENERGY["lighting_days"]
    return watt_hours / Constant(1000, "Wh/kWh"), "kWh"


def _hourly(row: EnergyRow) -> Term:
    if row.l_per_hour is not None:
        return row.cell("l_per_hour")
    machine = MACHINES.get(row.equipment or "") or ""
    monthly = ENERGY.get(f"machine_diesel.{machine}", of=MACHINES.label(machine))
    litres = convert(monthly, "L") or monthly
    return (litres / ENERGY["machine_hours"]).named(Text("Default consumption", "Consommation par défaut"), "L/h")
