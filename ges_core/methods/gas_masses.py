"""A known mass of a gas or blend: only its Kyoto gases count."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ges_core.calculation.context import Context
from ges_core.citations import cite
from ges_core.dataset.tables.territory import KnownEmissionRow
from ges_core.gases import blends, is_kyoto
from ges_core.language import Text
from ges_core.methods.common import in_tonnes
from ges_core.results.lines import Emission, Method
from ges_core.trace import Factor, Term

KNOWN = Method(
    "known_emissions",
    Text("Emissions known from elsewhere", "Émissions connues par ailleurs"),
    Text(
        "The tonnes of each gas are taken as given, with their reference.",
        "Les tonnes de chaque gaz sont reprises telles quelles, avec leur référence.",
    ),
)

NOT_KYOTO = Text(
    "{gas} holds no gas of the Kyoto Protocol, the only ones that inventories count.",
    "{gas} ne contient aucun gaz visé par le protocole de Kyoto, les seuls que comptent les inventaires.",
)
_SHARE = Text("{gas} in {blend}", "{gas} dans le {blend}")


def kyoto_gases(name: str, mass: Term) -> dict[str, Term]:
    """Tonnes of each gas that counts, in a mass of a gas or blend. Empty when none does."""
    if name not in blends():
        return {name: in_tonnes(mass, mass.unit, name)} if is_kyoto(name) else {}
    return {gas: in_tonnes(mass * share_of(gas, name), mass.unit, gas) for gas in blends()[name] if is_kyoto(gas)}


def share_of(gas: str, blend: str) -> Factor:
    label = _SHARE.format(gas=gas, blend=blend)
    return Factor(blends()[blend][gas], "%", label, citation=cite("blends"), standing="single_copy")


def known_emissions(context: Context, rows: Iterable[KnownEmissionRow]) -> Iterator[Emission]:
    for row in rows:
        mass = row.amount("tonnes")
        if gases := kyoto_gases(row.gas, mass):
            yield Emission(method=KNOWN, rows=(row,), gases=gases, quantity=mass)
        else:
            context.exclude([row], NOT_KYOTO.format(gas=row.gas))
