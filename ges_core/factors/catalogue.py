"""Every figure that the core knows, as one list to search."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import fsum

from ges_core.citations import cite
from ges_core.energies import ENERGIES
from ges_core.factors.editions import Edition, Span, entries
from ges_core.factors.gwp import potential
from ges_core.factors.lookup import described
from ges_core.gases import GASES, blends, is_kyoto, pure_gases
from ges_core.language import LANGUAGES, Text, say
from ges_core.measures import FUEL_PROPERTIES
from ges_core.names import fold, singular, words
from ges_core.parameters import Parameters
from ges_core.trace import Standing
from ges_core.vocabulary import (
    ANIMALS,
    COOLING_EQUIPMENT,
    GWP_SETS,
    MACHINES,
    MANAGEMENTS,
    PROVINCES,
    VEHICLE_CLASSES,
    VEHICLES,
    WASTE_CATEGORIES,
)

_LIST = Text("{items}", "{items}")
_GWP = Text("GWP of {gas}", "PRP du {gas}")
_BLEND_GWP = Text("GWP of the Kyoto gases in {name}", "PRP des gaz de Kyoto du {name}")
_NOT_COUNTED = Text(
    "{gas} is no gas of the Kyoto Protocol, and is not counted",
    "{gas} n'est pas visé par le protocole de Kyoto, et n'est pas compté",
)
_BLEND = Text("blend {name}", "mélange {name}")
_IPCC = Text("IPCC assessment reports, over 100 years", "Rapports d'évaluation du GIEC, sur 100 ans")
_VOCABULARIES = (ENERGIES, VEHICLE_CLASSES, ANIMALS, COOLING_EQUIPMENT, MACHINES, MANAGEMENTS, WASTE_CATEGORIES)


@dataclass(frozen=True)
class Figure:
    kind: str
    """`factor`, `gwp`, `blend` or `parameter`."""
    key: str
    label: Text
    values: Mapping[str, float]
    unit: str
    citation: str | Text
    standing: Standing
    edition: str = ""
    province: str = ""
    years: Span | None = None
    keywords: tuple[object, ...] = ()


def figures(editions: Iterable[Edition], parameters: Iterable[Parameters]) -> Iterator[Figure]:
    for edition in editions:
        yield from _of_edition(edition)
    for gas in pure_gases():
        if not is_kyoto(gas):
            citation = cite("guide-2012", "section 2.1")
            yield Figure("gwp", gas, _NOT_COUNTED.format(gas=gas), {}, "", citation, "published")
        elif values := _potentials({gas: 1}):
            yield Figure("gwp", gas, _GWP.format(gas=gas), values, "", _IPCC, "published", keywords=tuple(values))
    for name, shares in blends().items():
        percents = {gas: round(share * 100, 6) for gas, share in shares.items()}
        yield Figure("blend", name, _BLEND.format(name=name), percents, "%", cite("blends"), "single_copy")
        if values := _potentials({gas: share for gas, share in shares.items() if is_kyoto(gas)}):
            yield Figure("gwp", name, _BLEND_GWP.format(name=name), values, "", _IPCC, "published")
    for file in (FUEL_PROPERTIES, *parameters):
        yield from _of_parameters(file)


def _potentials(shares: Mapping[str, float]) -> dict[str, float]:
    """In each set that has a figure for every one of these gases."""
    found = {}
    for name in GWP_SETS:
        parts = [share * weight.value for gas, share in shares.items() if (weight := potential(gas, name))]
        if parts and len(parts) == len(shares):
            found[name] = round(fsum(parts), 9)
    return found


def _of_edition(edition: Edition) -> Iterator[Figure]:
    for entry in entries(edition):
        for energy in entry.energies:
            yield Figure(
                *("factor", energy, _LIST.format(items=list(described(entry, energy))), entry.values, entry.unit),
                *(entry.citation, entry.standing, edition.name, entry.province, entry.years),
                keywords=(edition.name, entry.province, *entry.vehicles, *map(VEHICLES.label, entry.vehicles)),
            )  # fmt: skip


def _of_parameters(file: Parameters) -> Iterator[Figure]:
    for name in file:
        factor, (_, *rest) = file[name], name.split(".")
        label = _LIST.format(items=[factor.label, *map(_named, rest)])
        value = round(factor.value * 100, 9) if factor.unit == "%" else factor.value
        key = f"{file.path.stem}.{name}"
        yield Figure("parameter", key, label, {"value": value}, factor.unit, factor.citation, factor.standing)


def _named(key: str) -> Text | str:
    return next((choices.label(key) for choices in _VOCABULARIES if key in choices), key)


def search(found: Iterable[Figure], terms: Sequence[str], province: str | None, year: int | None) -> list[Figure]:
    """The figures that have every term, in either language. A term that is a province or a year narrows by it."""
    rest = []
    for term in terms:
        if named := PROVINCES.get(term):
            province = named
        elif term.isdecimal() and len(term) == 4:
            year = int(term)
        else:
            rest.append(GASES.get(term) if term[:1] in "rRfF" and GASES.get(term) else term)
    matching = [
        figure
        for figure in found
        if (not province or figure.province in ("", province)) and all(_has(figure, term or "") for term in rest)
    ]
    return _nearest(matching, year) if year else matching


def _nearest(found: list[Figure], year: int) -> list[Figure]:
    """Of each series by year, the figure that a report would take."""
    series: dict[object, list[tuple[int, int]]] = {}
    for rank, figure in enumerate(found):
        dated = figure.years is not None and str(figure.years)
        gap = abs(figure.years.nearest(year) - year) if figure.years else 0
        series.setdefault((figure.key, figure.keywords) if dated else rank, []).append((gap, rank))
    return [found[rank] for rank in sorted(min(same)[1] for same in series.values())]


def _has(figure: Figure, term: str) -> bool:
    if fold(term) in (fold(figure.key), fold(figure.edition)) or ENERGIES.get(term) == figure.key:
        return True
    text = " ".join(say((figure.key, figure.label, *figure.keywords), language) for language in LANGUAGES)
    return {singular(word) for word in words(term)} <= {singular(word) for word in words(text)}
