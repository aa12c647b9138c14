"""The table `energy`: what was burned or bought, measured or estimated."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator
from typing import Annotated

from pydantic import Field

from ges_core.dataset.activity import NOT_NEGATIVE, POSITIVE, USE, ActivityRow
from ges_core.dataset.calculations import Calculation
from ges_core.dataset.schema import UNCHECKED, Column, Problem
from ges_core.dataset.tables import energy_rules
from ges_core.energies import ENERGIES, PURCHASED
from ges_core.language import Text
from ges_core.trace import Term
from ges_core.vocabulary import MACHINES, TRAVEL_USES, VEHICLES

ENERGY = Column(
    "énergie",
    Text("The fuel or energy; also blends such as E10 or B5.", "Le combustible ou l'énergie ; aussi E10, B5, etc."),
    choices=ENERGIES,
    aliases=("fuel", "carburant", "combustible", "type d'énergie", "energy type"),
)
VEHICLE = Column(
    "véhicule",
    Text(
        "The class of vehicle or engine. Needed for fuel burned by a fleet, transit or a worksite.",
        "La catégorie de véhicule ou de moteur. Requise pour le carburant d'une flotte, du transport en commun "
        "ou d'un chantier.",
    ),
    choices=VEHICLES,
    aliases=("type de véhicule", "vehicle type"),
)
CONSUMPTION = Column(
    "L/100 km",
    Text(
        "Consumption per 100 km: litres, or kWh for electricity, kg for compressed gas.",
        "Consommation aux 100 km : en litres, ou en kWh pour l'électricité, en kg pour le gaz comprimé.",
    ),
    Text("consumption per 100 km", "consommation aux 100 km"),
    aliases=("kWh/100 km", "kg/100 km"),
)
CALCULATION = Column(
    "calcul",
    Text(
        "Products and quotients with their units, such as 35 trips × 5 h/trip × 25 L/h.",
        "Des produits et des quotients avec leurs unités, comme 35 sorties × 5 h/sortie × 25 L/h.",
    ),
)


class EnergyRow(ActivityRow):
    """One estimate, or all the measured rows of a year that share one description."""

    use: Annotated[str, USE]
    energy: Annotated[str, ENERGY]
    quantity: Annotated[
        float | None,
        Column(
            "quantité",
            Text(
                "The measured amount. Leave it empty to estimate it from other columns.",
                "La quantité mesurée. Laissez-la vide pour l'estimer à partir d'autres colonnes.",
            ),
            aliases=("consommation", "consumption", "qté", "qty"),
        ),
    ] = None
    unit: Annotated[
        str | None,
        Column(
            "unité",
            Text(
                "The unit of the quantity, or the one that the price is for: L, m3, kWh, GJ, kg…",
                "L'unité de la quantité, ou celle à laquelle s'applique le prix : L, m3, kWh, GJ, kg…",
            ),
            aliases=("unité de mesure", "unit of measure"),
        ),
    ] = None
    vehicle: Annotated[str | None, VEHICLE] = None
    model_year: Annotated[
        int | None,
        Field(ge=1900, le=2200),
        Column(
            "année modèle",
            Text("Picks the emission-control tier.", "Détermine le niveau du dispositif antipollution."),
            aliases=("année du modèle",),
        ),
    ] = None
    registered: Annotated[
        bool | None,
        Column(
            "immatriculé",
            Text(
                "Registered in the territory? Default: yes for own vehicles, no for engines and contractors.",
                "Immatriculé sur le territoire ? Par défaut : oui pour les véhicules municipaux, non pour les "
                "moteurs fixes et les sous-traitants.",
            ),
        ),
    ] = None
    air_conditioned: Annotated[
        bool,
        Column(
            "climatisé",
            Text(
                "Yes adds the yearly leak of one air conditioner per vehicle.",
                "Oui ajoute la fuite annuelle d'un climatiseur par véhicule.",
            ),
        ),
    ] = False
    annualize: Annotated[
        bool,
        Column(
            "annualiser",
            Text(
                "Yes scales periods that cover part of the year to the whole year.",
                "Oui étend à toute l'année des périodes qui n'en couvrent qu'une partie.",
            ),
        ),
    ] = False
    equipment: Annotated[
        str | None,
        Column(
            "équipement",
            Text(
                "A kind of diesel machine, which supplies a default hourly consumption.",
                "Un type d'engin diesel, qui fournit une consommation horaire par défaut.",
            ),
            choices=MACHINES,
            free=True,
        ),
    ] = None
    count: Annotated[
        float | None,
        NOT_NEGATIVE,
        Column(
            "nombre",
            Text(
                "How many alike; multiplies an estimate, never a quantity. Default: 1.",
                "Le nombre d'unités semblables ; multiplie une estimation, jamais une quantité. Par défaut : 1.",
            ),
        ),
    ] = None
    distance_km: Annotated[
        float | None,
        NOT_NEGATIVE,
        Column(
            "kilométrage",
            Text("Estimate: distance driven by each vehicle.", "Estimation : distance parcourue par chaque véhicule."),
            Text("distance", "distance"),
            unit="km",
            aliases=("distance",),
        ),
    ] = None
    l_per_100km: Annotated[float | None, NOT_NEGATIVE, CONSUMPTION] = None
    hours: Annotated[
        float | None,
        NOT_NEGATIVE,
        Column(
            "heures", Text("Estimate: hours run by each machine.", "Estimation : heures de chaque engin."), unit="h"
        ),
    ] = None
    l_per_hour: Annotated[
        float | None,
        NOT_NEGATIVE,
        Column(
            "L/h",
            Text("Estimate: litres burned in an hour.", "Estimation : litres brûlés en une heure."),
            Text("hourly consumption", "consommation horaire"),
            unit="L/h",
        ),
    ] = None
    cost: Annotated[
        float | None,
        Column(
            "coût",
            Text("Estimate: the sum spent on this energy.", "Estimation : la somme dépensée pour cette énergie."),
            unit="$",
            aliases=("montant",),
        ),
    ] = None
    price: Annotated[
        float | None,
        POSITIVE,
        Column(
            "prix",
            Text(
                "Estimate: the price in dollars of one unit (default: a litre).",
                "Estimation : le prix en dollars d'une unité (par défaut : un litre).",
            ),
            unit="$",
            aliases=("prix unitaire", "unit price"),
        ),
    ] = None
    watts: Annotated[
        float | None,
        NOT_NEGATIVE,
        Column(
            "watts",
            Text("Estimate: the power of each fixture.", "Estimation : la puissance de chaque appareil."),
            Text("power", "puissance"),
            unit="W",
            aliases=("puissance", "power"),
        ),
    ] = None
    hours_per_day: Annotated[
        float | None,
        Field(ge=0, le=24),
        Column(
            "heures par jour",
            Text("Estimate: hours lit each day.", "Estimation : heures d'allumage par jour."),
            unit="h",
        ),
    ] = None
    calculation: Annotated[Calculation | None, UNCHECKED, CALCULATION] = None

    measured: Annotated[Term | None, UNCHECKED] = None
    """The year's quantity in `unit`, each bill counted for its days inside the year. Before the share."""
    periods: Annotated[tuple[tuple[dt.date, dt.date], ...], UNCHECKED] = ()
    """The first and last day of each stretch of the year that the rows cover."""

    @property
    def vehicle_class(self) -> str | None:
        """The vehicle, written or implied."""
        if self.vehicle is None and self.use in TRAVEL_USES:
            return "aircraft" if self.energy == "jet_fuel" else "car"
        return self.vehicle

    @property
    def is_registered(self) -> bool:
        usually = self.run_by == "own" and self.vehicle not in (None, "stationary")
        return usually if self.registered is None else self.registered

    @property
    def is_purchased(self) -> bool:
        """Electricity or heat, whose emissions happen elsewhere."""
        return self.energy in PURCHASED

    @property
    def estimate(self) -> str | None:
        """How the amount is estimated: distance, hours, cost, power or calculation. None when it is measured."""
        return None if self.quantity is not None else next(iter(energy_rules.complete_estimates(self)), None)

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        yield from energy_rules.problems(self)
