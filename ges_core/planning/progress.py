"""The inventories that a dataset holds, as opposed to years that only have a stray bill or a landfill's history."""

from __future__ import annotations

from collections.abc import Iterable

from ges_core.dataset.tables.energy import EnergyRow
from ges_core.energies import METERED
from ges_core.findings import DataError, Finding
from ges_core.language import Text
from ges_core.methods.consumption import days_covered
from ges_core.results.lines import Line
from ges_core.results.result import Result

_HALF_A_YEAR = 183

_HAS_ERRORS = Text(
    "the year {year} has errors, so it is not shown as progress. See them with ges check --year {year}.",
    "l'année {year} comporte des erreurs ; elle n'est donc pas présentée dans le suivi. Voyez-les avec ges check "
    "--year {year}.",
)
_PARTIAL = Text(
    "{inventory}: {year} lacks sectors that {base} has, so it is not shown as progress.",
    "{inventory} : il manque à {year} des secteurs que compte {base} ; l'année n'est donc pas présentée dans le suivi.",
)


def progress(base: Result, years: Iterable[int]) -> tuple[dict[tuple[str, int], float], list[Finding]]:
    """The totals of those years that report every sector that the base year does."""
    totals, findings = {(name, base.year): total for name, total in base.totals.items() if base.counted(name)}, []
    for year in years:
        try:
            later = base.recalculate(base.dataset, year)
        except DataError:
            findings.append(Finding("year_not_shown", "warning", _HAS_ERRORS.format(year=year)))
            continue
        for name in (name for name in base.totals if base.counted(name)):
            sectors = _sectors(later, name)
            if sectors and sectors >= _sectors(base, name):
                totals[name, year] = later.totals[name]
            elif year == base.dataset.settings.year:
                message = _PARTIAL.format(inventory=base.label(name), year=year, base=base.year)
                findings.append(Finding("year_not_shown", "note", message))
    return totals, findings


def _sectors(result: Result, inventory: str) -> set[tuple[str, str]]:
    stated = result.year in (result.dataset.settings.year, result.dataset.settings.base_year)
    lines = (line for line in result.counted(inventory) if stated or _is_of_the_year(line, result.year))
    return {(line.inventory, line.sector.name) for line in lines}


def _is_of_the_year(line: Line, year: int) -> bool:
    """False for the end of last year's bill, and for a landfill that has no row of this year."""
    bills = [row for row in line.rows if isinstance(row, EnergyRow) and row.periods and row.energy in METERED]
    if bills and not line.estimated:
        return days_covered(bills) >= _HALF_A_YEAR
    return any(getattr(row, "year", None) == year for row in line.rows)
