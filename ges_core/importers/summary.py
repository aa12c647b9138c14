"""What an import tells the user that it did."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import fsum
from typing import Any

from ges_core.dataset.loading.periods import when_of
from ges_core.dataset.tables.energy import EnergyRow
from ges_core.energies import ENERGIES
from ges_core.importers.importer import Entry
from ges_core.importers.importing import Imported
from ges_core.importers.spans import energy_of
from ges_core.language import Language, Text, figure

_TOTALS_SHOWN = 12

_READ = Text("Read from {file}: {count} amount(s).", "Lu dans {file} : {count} quantité(s).")
_WRITTEN = Text("Written: {path}, {count} row(s).", "Écrit : {path}, {count} ligne(s).")
_NOTHING_NEW = Text("Nothing new, so no file is written.", "Rien de nouveau ; aucun fichier n'est donc écrit.")
_TOTAL = Text("  {year}, {energy}: {quantity} {unit}", "  {year}, {energy} : {quantity} {unit}")
_OTHER_YEAR = Text(
    "No new row is of the dataset's year, {year}. To report on them, add: --year {last}",
    "Aucune nouvelle ligne n'est de l'année des données, {year}. Pour en faire le rapport, ajoutez : --year {last}",
)
_USE_FOLDER = Text(
    "From now on, give ges the folder {folder}: the workbook alone does not hold these rows.",
    "Donnez désormais à ges le dossier {folder} : le classeur seul ne contient pas ces lignes.",
)


def summary(done: Imported, file: str, language: Language) -> Iterator[Text]:
    yield _READ.format(file=file, count=float(done.read))
    if done.file is None:
        yield _NOTHING_NEW
        return
    yield _WRITTEN.format(path=done.file, count=float(len(done.added)))
    year = done.holdings.settings.year
    totals = _totals(done.added, year)
    if done.holdings.table.model is EnergyRow:
        for (of_year, energy, unit), parts in sorted(totals.items())[-_TOTALS_SHOWN:]:
            quantity = figure(round(fsum(parts), 1) or fsum(parts), language, 12)
            yield _TOTAL.format(year=of_year, energy=ENERGIES.label(energy), quantity=quantity, unit=unit)
    if year not in (years := {key[0] for key in totals}):
        yield _OTHER_YEAR.format(year=year, last=max(years))
    if done.holdings.in_workbook:
        yield _USE_FOLDER.format(folder=done.holdings.root)


def _totals(entries: Sequence[Entry], usual: int) -> dict[tuple[int, str, str], list[float]]:
    """By year, energy and unit. A period counts for its days in each year."""
    totals: dict[tuple[int, str, str], list[float]] = defaultdict(list)
    for entry in entries:
        cells: dict[str, Any] = dict(entry.cells)
        first = cells.get("start") or cells.get("date")
        shares = {first.year if first else int(cells.get("year") or usual): 1.0}
        if first and cells.get("end") and not isinstance(first, dt.datetime):
            when = when_of(first, cells["end"], "period")
            shares = {year: ((end - start).days + 1) / when.days for year, (start, end) in when.years.items()}
        for year, share in shares.items():
            totals[year, energy_of(entry), str(cells.get("unit"))].append(cells.get("quantity", 0) * share)
    return totals
