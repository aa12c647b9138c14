"""The years missing from a landfill's history, estimated from the population."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ges_core.calculation.context import Context
from ges_core.dataset.tables.waste import WasteRow
from ges_core.findings import DataError, Finding
from ges_core.grouping import grouped, runs
from ges_core.language import Text
from ges_core.methods.waste.tonnage import year_total
from ges_core.names import fold
from ges_core.origins import merge
from ges_core.trace import Constant, Term, total

_FILLED = Text(
    "the landfill model needs every year from {first}, and {count} have no row ({years}). They are estimated from the "
    "population, at {rate} t per person. Add the real tonnages if they can be found.",
    "le modèle d'enfouissement demande toutes les années depuis {first}, et {count} n'ont pas de ligne ({years}). "
    "Elles sont estimées d'après la population, à {rate} t par personne. Ajoutez les vrais tonnages s'ils existent.",
)
_NO_POPULATION = Text(
    "the landfill model needs every year from {first}, and {count} have no row ({years}). Add their tonnages, or give "
    "the population of those years in the table population, so that they can be estimated.",
    "le modèle d'enfouissement demande toutes les années depuis {first}, et {count} n'ont pas de ligne ({years}). "
    "Ajoutez leurs tonnages, ou donnez la population de ces années dans la table population, pour qu'elles soient "
    "estimées.",
)
_DIVERTED_ONLY = Text(
    "in {years}, the only waste given is recycled, composted or construction waste, so nothing is taken to have been "
    "landfilled. If some was, add its row.",
    "en {years}, les seules matières données sont recyclées, compostées ou des CRD ; rien n'est donc supposé enfoui. "
    "Si des matières l'ont été, ajoutez leur ligne.",
)


@dataclass(frozen=True)
class Backfill:
    tonnes: Mapping[str, Mapping[int, Term]] = field(default_factory=dict)
    """By folded facility name, then by year."""
    rows: tuple[WasteRow, ...] = ()
    """Those that the rate per person comes from."""


def backfill(context: Context, rows: Sequence[WasteRow], kinds: Mapping[str, str], window: range) -> Backfill:
    """`rows` are those of one origin, of every year; `kinds` tells what each facility is."""
    disposed = [row for row in rows if kinds[fold(row.facility)] in ("landfill", "incinerator") and row.stream != "crd"]
    if not any(kinds[fold(row.facility)] == "landfill" for row in disposed):
        return Backfill()
    known, by_year = (
        {row.year for row in rows},
        {same[0].year: same for same in grouped(disposed, lambda row: row.year)},
    )
    window = range(min(window.start, *by_year), window.stop)
    if diverted := sorted(year for year in known - by_year.keys() if year in window):
        context.report("no_disposal", "warning", _DIVERTED_ONLY.format(years=_spelled(diverted)))
    missing = [year for year in window if year not in known]
    if not missing:
        return Backfill()
    # Later years stay out of the mean, so that adding one moves no past inventory and no plan's history.
    basis = {year: same for year, same in by_year.items() if year <= context.factor_year} or by_year
    used = tuple(row for same in basis.values() for row in same)
    about = {"first": window.start, "count": len(missing), "years": _spelled(missing)}
    people = {year: term for year in (*basis, *missing) if (term := context.population(year))}
    if not people:
        origins = merge(row.location for row in used)
        raise DataError(Finding("missing_value", "error", _NO_POPULATION.format(**about), origins))
    rates = [year_total(same, buried=True) / people[year] for year, same in sorted(basis.items())]
    count = Constant(len(rates), label=Text("known years", "années connues"))
    rate = (total(rates) / count).named(Text("Mean waste per person", "Moyenne des matières par personne"), "t")
    context.report("backfilled", "warning", _FILLED.format(rate=round(rate.value, 3), **about), used)
    tonnes: dict[str, dict[int, Term]] = {}
    for year in missing:
        nearest = basis[min(basis, key=lambda other: (abs(other - year), other))]
        label = Text("Waste of {year}, estimated", "Matières de {year}, estimées").format(year=year)
        for facility, term in _shared_out(people[year] * rate, nearest).items():
            tonnes.setdefault(facility, {})[year] = term.named(label, "t")
    return Backfill(tonnes, used)


def _shared_out(tonnes: Term, like: Sequence[WasteRow]) -> dict[str, Term]:
    """Among facilities, as the waste of a known year was."""
    sent = {
        fold(same[0].facility): year_total(same, buried=True) for same in grouped(like, lambda row: fold(row.facility))
    }
    whole = total(sent.values())
    if len(sent) == 1 or whole.value == 0:
        return {min(sent): tonnes}
    return {facility: tonnes * part / whole for facility, part in sent.items()}


def _spelled(years: list[int]) -> str:
    return ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in runs(years))
