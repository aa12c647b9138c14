"""The tables that come with the core, in the order of the workbook's sheets."""

from __future__ import annotations

from ges_core.dataset.schema import Table
from ges_core.dataset.tables.energy import EnergyRow
from ges_core.dataset.tables.facilities import FacilityRow
from ges_core.dataset.tables.factors import FactorRow
from ges_core.dataset.tables.plans import ActionRow, TargetRow
from ges_core.dataset.tables.refrigerants import RefrigerantRow
from ges_core.dataset.tables.territory import KnownEmissionRow, LandRow, LivestockRow, PopulationRow
from ges_core.dataset.tables.transport import RegistrationRow, TrafficRow
from ges_core.dataset.tables.waste import CompositionRow, WasteRow
from ges_core.dataset.tables.wastewater import WastewaterRow
from ges_core.language import Text

TABLES = (
    Table(
        Text("energy", "energie"),
        EnergyRow,
        Text("Bills, fuel purchases and estimates.", "Factures, achats de carburant et estimations."),
    ),
    Table(
        Text("refrigerants", "refrigerants"),
        RefrigerantRow,
        Text("Leaks from cooling and fire suppression.", "Fuites de la réfrigération et de l'extinction d'incendie."),
    ),
    Table(
        Text("wastewater", "eaux_usees"), WastewaterRow, Text("Sewers and septic tanks.", "Égouts et fosses septiques.")
    ),
    Table(
        Text("waste", "matieres_residuelles"),
        WasteRow,
        Text("Tonnes sent to each facility, year by year.", "Tonnes envoyées à chaque installation, année par année."),
    ),
    Table(
        Text("facilities", "installations"),
        FacilityRow,
        Text("The places that waste goes to.", "Les lieux où vont les matières résiduelles."),
    ),
    Table(
        Text("composition", "composition"),
        CompositionRow,
        Text("What the waste is made of, if known.", "La composition des matières résiduelles, si elle est connue."),
    ),
    Table(
        Text("population", "population"),
        PopulationRow,
        Text("Inhabitants, past and projected.", "Les habitants, passés et projetés."),
    ),
    Table(
        Text("registrations", "immatriculations"),
        RegistrationRow,
        Text("Vehicles registered in the territory.", "Véhicules immatriculés sur le territoire."),
    ),
    Table(
        Text("traffic", "circulation"),
        TrafficRow,
        Text("Traffic counts, or vehicle-kilometres.", "Comptages routiers, ou kilomètres-véhicules."),
    ),
    Table(Text("land", "terres"), LandRow, Text("Woods cleared or planted.", "Déboisement et reboisement.")),
    Table(
        Text("livestock", "cheptel"),
        LivestockRow,
        Text("Farm animals in the territory.", "Animaux d'élevage du territoire."),
    ),
    Table(
        Text("emissions", "emissions"),
        KnownEmissionRow,
        Text("Emissions known from elsewhere.", "Émissions connues par ailleurs."),
    ),
    Table(
        Text("factors", "facteurs"),
        FactorRow,
        Text(
            "Your own emission factors, with their references.",
            "Vos propres facteurs d'émission, avec leurs références.",
        ),
    ),
    Table(Text("targets", "cibles"), TargetRow, Text("Reduction targets.", "Cibles de réduction.")),
    Table(
        Text("actions", "actions"),
        ActionRow,
        Text("The actions of the reduction plan.", "Les actions du plan de réduction."),
    ),
)
