"""Find the row of an edition that fits a fuel, gas by gas."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from ges_core.energies import ENERGIES, PURCHASED
from ges_core.factors.editions import GASES, Edition, Entry, entries
from ges_core.language import Text
from ges_core.measures import converts
from ges_core.trace import Factor
from ges_core.vocabulary import PROVINCES, USES, VEHICLES


@dataclass(frozen=True)
class Query:
    """What a factor depends on. `unit` is the amount's: a factor that it cannot be converted for does not fit."""

    energy: str
    unit: str
    vehicle: str | None
    model_year: int | None
    use: str | None
    province: str
    year: int


@cache
def find(editions: tuple[Edition, ...], query: Query) -> Mapping[str, Entry]:
    """Each gas's row, from the first edition that has this fuel. Empty when none has."""
    for edition in editions:
        fitting = [entry for entry in _by_energy(edition).get(query.energy, ()) if _fits(entry, query)]
        best = {
            gas: min(holding, key=lambda entry: _distance(entry, query))
            for gas in GASES
            if (holding := [entry for entry in fitting if gas in entry.values])
        }
        if "CO2e" in best:
            return {"CO2e": best["CO2e"]}
        if "CO2" in best:
            return best
    return {}


@cache
def _by_energy(edition: Edition) -> Mapping[str, Sequence[Entry]]:
    grouped: dict[str, list[Entry]] = {}
    for entry in entries(edition):
        for energy in entry.energies:
            grouped.setdefault(energy, []).append(entry)
    return grouped


def _fits(entry: Entry, query: Query) -> bool:
    burned_in = query.vehicle in entry.vehicles if query.vehicle else not entry.vehicles
    return (
        (burned_in or query.energy in PURCHASED)
        and entry.province in ("", query.province)
        and entry.use in ("", query.use)
        and converts(query.unit, entry.unit.partition("/")[2], query.energy)
    )


def _distance(entry: Entry, query: Query) -> tuple[bool, bool, int, int]:
    model_year = query.model_year or query.year
    return (
        not entry.province,
        not entry.use,
        abs(entry.years.nearest(query.year) - query.year),
        abs(entry.model_years.nearest(model_year) - model_year),
    )


def factor(entry: Entry, gas: str, energy: str) -> Factor:
    label = Text("{gas} factor ({what})", "facteur de {gas} ({what})").format(gas=gas, what=[*described(entry, energy)])
    return Factor(entry.values[gas], entry.unit, label, citation=entry.citation, standing=entry.standing)


def described(entry: Entry, energy: str) -> Iterator[Text | str]:
    """What a row applies to, in words."""
    yield ENERGIES.label(energy)
    if entry.vehicles:
        yield VEHICLES.label(entry.vehicles[0]) if len(entry.vehicles) == 1 else Text("vehicles", "véhicules")
    if str(entry.model_years):
        yield Text("models {years}", "modèles {years}").format(years=str(entry.model_years))
    if entry.use:
        yield USES.label(entry.use)
    if entry.province:
        yield PROVINCES.label(entry.province)
    if str(entry.years):
        yield str(entry.years)
