"""The columns that describe a line, in CSV and in the workbook."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ges_core.energies import ENERGIES
from ges_core.language import NO, YES, Text
from ges_core.reporting.views.axes import STATUSES
from ges_core.results.lines import Line, vehicle_label

# The first two, with a column of CO2e, are how a report is told from an input.
DESCRIPTIONS: dict[Text, Callable[[Line], object]] = {
    Text("Inventory", "Inventaire"): lambda line: line.sector.inventory.label,
    Text("Sector", "Secteur"): lambda line: line.sector.label,
    Text("Status", "Statut"): lambda line: STATUSES[line.status],
    Text("Source", "Source"): lambda line: line.name,
    Text("Group", "Service"): lambda line: line.row.group if line.row else "",
    Text("Code", "Code"): lambda line: line.code or "",
    Text("Scope", "Portée"): lambda line: line.scope,
    Text("Champ", "Champ"): lambda line: line.champ,
    Text("Method", "Méthode"): lambda line: line.method.title,
    Text("Energy", "Énergie"): lambda line: ENERGIES.label(line.energy) if line.energy else "",
    Text("Vehicle", "Véhicule"): lambda line: vehicle_label(line.vehicle) if line.vehicle else "",
    Text("Estimated", "Estimé"): lambda line: YES if line.estimated else NO,
    Text("Unit", "Unité"): lambda line: line.quantity.unit if line.quantity else "",
}
QUANTITY = Text("Quantity", "Quantité")
CO2E = Text("t CO2e", "t éq. CO2")
BIOGENIC = Text("Biogenic CO2 (t)", "CO2 biogénique (t)")
UNCERTAINTY = Text("Uncertainty (± %)", "Incertitude (± %)")
ORIGINS = Text("Rows", "Lignes")


def gas_columns(lines: Iterable[Line]) -> dict[str, Text]:
    found = {gas for line in lines for gas in line.gases}
    usual = [gas for gas in ("CO2", "CH4", "N2O") if gas in found]
    unsplit = Text("Not split by gas (t)", "Non ventilé par gaz (t)")
    return {
        gas: unsplit if gas == "CO2e" else Text(f"{gas} (t)", f"{gas} (t)")
        for gas in (*usual, *sorted(found - {*usual}))
    }
