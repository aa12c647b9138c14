"""The community's road transport, by one of three approaches that are never added."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeVar

from ges_core.calculation.context import Context
from ges_core.choices import Choices
from ges_core.dataset.activity import ActivityRow
from ges_core.dataset.tables.energy import EnergyRow
from ges_core.dataset.tables.transport import RegistrationRow, TrafficRow
from ges_core.language import Text
from ges_core.methods.road_distance import driven
from ges_core.methods.road_sales import sold
from ges_core.results.lines import Emission

V = TypeVar("V", EnergyRow, TrafficRow, RegistrationRow)

TRANSPORT_APPROACHES = Choices(
    fuel_sales=("fuel sales", "ventes de carburant"),
    vkt=("VKT", "KVP", "traffic", "circulation"),
    registrations=("registrations", "immatriculations"),
)

_OTHER_APPROACH = Text(
    'Road transport is calculated by the approach "{approach}". Adding this row would count the same trips twice.',
    "Le transport routier est calculé par l'approche « {approach} ». Ajouter cette ligne compterait deux fois les "
    "mêmes déplacements.",
)
_OFF_ROAD = Text(
    "Off-road vehicles, trains, boats and aircraft are outside road transport.",
    "Les véhicules hors route, les trains, les bateaux et les aéronefs ne font pas partie du transport routier.",
)
_OTHER_MODES = ("off_road", "rail", "marine", "aircraft")


def road_transport(context: Context, approach: str | None = None) -> Iterator[Emission]:
    """Default approach: the first of `TRANSPORT_APPROACHES` that has data. The others' rows are excluded."""
    sales = _on_road(context, context.rows(EnergyRow, "road"))
    distances: dict[str, Sequence[TrafficRow | RegistrationRow]] = {
        "vkt": _on_road(context, context.rows(TrafficRow)),
        "registrations": _on_road(context, context.rows(RegistrationRow)),
    }
    # Charging stations alone are no account of the fuel sold.
    fuels = [row for row in sales if not row.is_purchased]
    data: dict[str, Sequence[ActivityRow]] = {"fuel_sales": fuels, **distances}
    chosen = approach or next((name for name, rows in data.items() if rows), "fuel_sales")
    context.exclude(
        [*sales, *(row for name, rows in distances.items() if name != chosen for row in rows)],
        _OTHER_APPROACH.format(approach=TRANSPORT_APPROACHES.label(chosen)),
    )
    if chosen == "fuel_sales":
        yield from sold(context, sales)
        return
    emissions = [emission for row in distances[chosen] for emission in driven(context, row)]
    yield from emissions
    if not any(emission.energy == "electricity" for emission in emissions):
        yield from sold(context, [row for row in sales if row.is_purchased])


def _on_road(context: Context, rows: list[V]) -> list[V]:
    context.exclude((row for row in rows if row.vehicle in _OTHER_MODES), _OFF_ROAD)
    return [row for row in rows if row.vehicle not in _OTHER_MODES]
