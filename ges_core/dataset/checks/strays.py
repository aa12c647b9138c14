"""Rows that count in a year where the user may not expect them, or that should not count at all."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence

from ges_core.dataset.loading.batches import Batch, by_meter
from ges_core.dataset.loading.grid import Grid
from ges_core.dataset.loading.log import Log
from ges_core.dataset.loading.texts import name_key
from ges_core.language import Text

_YEAR = re.compile(r"(?<!\d)(?:19[5-9]|20\d)\d(?!\d)")
_ROWS_OF_A_USUAL_YEAR = 3
_AVERAGES = frozenset({"moyenne", "moyennes", "average", "averages", "mean", "moyenneannuelle", "annualaverage"})

_NAMED_YEAR = Text(
    "this name says {named}, but rows with no year and no date count in the inventory year, {year}. Give them a "
    'column "year".',
    "ce nom indique {named}, mais les lignes sans année ni date comptent dans l'année d'inventaire, {year}. "
    "Ajoutez-leur une colonne « année ».",
)
_LONE_DATE = Text(
    "{subject}: this row alone is dated {year}, far from the source's other rows, and counts in that year only. Check "
    "its date.",
    "{subject} : seule cette ligne est datée de {year}, loin des autres lignes de la source, et elle ne compte que "
    "dans cette année-là. Vérifiez sa date.",
)
_AVERAGE = Text(
    'the row "{label}" is counted like any other. If it is the average of other rows, remove it.',
    "la ligne « {label} » est comptée comme les autres. Si c'est la moyenne d'autres lignes, retirez-la.",
)


def check_named_years(batches: Sequence[Batch], year: int, log: Log) -> None:
    """`energy 2022.csv` beside `energy 2023.csv` would double a year. Takes batches before they are split by year."""
    unstated: dict[Grid, list[Batch]] = defaultdict(list)
    for batch in batches:
        if batch.year is None:
            unstated[batch.grid].append(batch)
    for grid, same in unstated.items():
        sheet = grid.layout.sheet
        names: dict[str | None, list[str]] = {slot.header: _YEAR.findall(slot.header) for slot in grid.slots}
        names[None] = _YEAR.findall(sheet.name or "") or _YEAR.findall(sheet.file)
        for header, named in names.items():
            if named and str(year) not in named and any(None in batch.whens for batch in same):
                message = _NAMED_YEAR.format(named=named, year=year)
                log.warn("named_year", message, grid.layout.origin(), column=header)


def check_lone_dates(batches: Sequence[Batch], logs: Mapping[int, Log]) -> None:
    """2032 typed for 2023 takes a purchase out of its year, and leaves no gap behind."""
    for years in by_meter(batches):
        rows = {year: sum(len(batch.rows) for batch in same) for year, same in years.items()}
        usual = [year for year, same in years.items() if rows[year] >= _ROWS_OF_A_USUAL_YEAR and same[0].distinct_whens]
        for year, (batch, *_) in years.items():
            if rows[year] == 1 and batch.distinct_whens and years.keys().isdisjoint((year - 1, year + 1)):
                for each in usual:
                    logs[each].warn("outlier", _LONE_DATE.format(subject=batch.subject, year=year), batch.origin())


def check_averages(batches: Sequence[Batch], logs: Mapping[int, Log]) -> None:
    for batch in batches:
        if name_key(batch.record.source) in _AVERAGES:
            logs[batch.year or 0].warn("possible_total", _AVERAGE.format(label=batch.record.source), batch.origin())
