"""Amounts that look like a slip of the decimal mark or of the unit."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from itertools import pairwise

from ges_core.dataset.loading.batches import Batch, by_meter
from ges_core.dataset.loading.log import Log
from ges_core.dataset.loading.periods import When, days_in, joined
from ges_core.dataset.tables.waste import WasteRow
from ges_core.language import Text
from ges_core.measures import unit_size

TIMES_THE_USUAL = 10
TIMES_THE_LAST_YEAR = 3
_FEWEST = {"period": 3, "purchase": 8}
_SAMPLE = 24
_YEARS_APART = 5
_DAYS_OF_A_WHOLE_YEAR = 300

_HIGH = {
    "period": Text(
        "{subject}: per day, this bill is {times} times the source's usual one. Check its quantity, unit and dates.",
        "{subject} : par jour, cette facture vaut {times} fois la facture habituelle de la source. Vérifiez sa "
        "quantité, son unité et ses dates.",
    ),
    "purchase": Text(
        "{subject}: this purchase is {times} times the source's usual one. Check its quantity and unit.",
        "{subject} : cet achat vaut {times} fois l'achat habituel de la source. Vérifiez sa quantité et son unité.",
    ),
}
_FAR = Text(
    "{subject}: the amount for {year} is {percent} % of that for {last}. Look for a missing row, a copy or a "
    "wrong unit.",
    "{subject} : la quantité de {year} vaut {percent} % de celle de {last}. Cherchez une ligne manquante, une copie ou "
    "une unité erronée.",
)


def check_outliers(batches: Sequence[Batch], logs: Mapping[int, Log]) -> None:
    for years in by_meter(batches):
        measured = [batch for same in years.values() for batch in same if batch.amounts and _size(batch)]
        # Rows with no source may be of many buildings, which have no usual bill.
        if measured and measured[0].record.source:
            for kind in _FEWEST.keys() & {kind for batch in measured for kind in batch.kinds}:
                _check_rows(measured, kind, logs)
        if len(years) > 1:
            _check_years(years, {year: _energy_of_year(same, year) for year, same in years.items()}, logs)
    for years in _waste_flows(batches):
        _check_years(years, {year: _waste_of_year(same) for year, same in years.items()}, logs)


def _size(batch: Batch) -> float:
    """One of the batch's units, in the energy's usual one; 0 when nothing converts it."""
    return unit_size(getattr(batch.record, "unit", ""), getattr(batch.record, "energy", "")) or 0.0


def _check_rows(batches: Sequence[Batch], kind: str, logs: Mapping[int, Log]) -> None:
    step = max(1, sum(len(batch.rows) for batch in batches) // _SAMPLE)
    sample = {(batch.grid, row): rate for batch in batches for row, rate in _rates(batch, kind, step)}
    if len(sample) < _FEWEST[kind]:
        return
    usual = sorted(sample.values())[(len(sample) - 1) // 2]
    limit = usual * TIMES_THE_USUAL * (1 - 1e-9)
    high = [
        (batch, row, rate)
        for batch in batches
        if max(batch.amounts) * _size(batch) >= limit
        for row, rate in _rates(batch, kind)
        if rate >= limit
    ]
    # Many high bills are a season, as at an outdoor rink.
    for batch, row, rate in high if len({row for _, row, _ in high}) <= max(1, len(sample) * step // 6) else ():
        message = _HIGH[kind].format(subject=batch.subject, times=round(rate / usual, 0))
        logs[batch.year or 0].warn("outlier", message, batch.origin((row,)), column=batch.record.header("quantity"))


def _rates(batch: Batch, kind: str, step: int = 1) -> list[tuple[int, float]]:
    size = _size(batch)
    entries = zip(batch.rows[::step], batch.whens[::step], batch.amounts[::step], strict=True)
    rates = ((row, amount * size / when.days) for row, when, amount in entries if when and when.kind == kind)
    return [(row, rate) for row, rate in rates if rate > 1e-9]


def _energy_of_year(same: Sequence[Batch], year: int) -> float | None:
    """None unless the rows are measured and stand for about the whole year."""
    if not all(batch.amounts and _size(batch) for batch in same):
        return None
    whens = frozenset().union(*(batch.distinct_whens for batch in same))
    covered = days_in(joined(stretch for batch in same for stretch in batch.covered))
    if whens and (covered or _span(whens)) < _DAYS_OF_A_WHOLE_YEAR:
        return None
    cut = {
        when: days_in([when.years[year]]) / when.days for when in whens if len(when.years) > 1 and year in when.years
    }
    return sum(_size(batch) * _sum(batch, cut) for batch in same)


def _span(whens: Collection[When]) -> int:
    return (max(when.last for when in whens) - min(when.first for when in whens)).days


def _sum(batch: Batch, cut: Mapping[When, float]) -> float:
    if not cut:
        return sum(batch.amounts)
    return sum(amount * (cut.get(when, 1.0) if when else 1.0) for _, when, amount in batch.entries())


def _waste_flows(batches: Sequence[Batch]) -> Iterable[dict[int, list[Batch]]]:
    """By origin and stream, since a town may change its landfill from one year to the next."""
    flows: dict[Hashable, dict[int, list[Batch]]] = defaultdict(dict)
    for batch in batches:
        if isinstance(record := batch.record, WasteRow):
            flows[record.origin, record.stream].setdefault(batch.year or 0, []).append(batch)
    return flows.values()


def _waste_of_year(same: Sequence[Batch]) -> float | None:
    tonnes = [getattr(batch.record, "tonnes", None) for batch in same]
    return None if None in tonnes or any(batch.distinct_whens for batch in same) else sum(filter(None, tonnes))


def _check_years(
    years: Mapping[int, Sequence[Batch]], amounts: Mapping[int, float | None], logs: Mapping[int, Log]
) -> None:
    ordered = sorted((year, amount) for year, amount in amounts.items() if amount and amount > 0)
    for (last, before), (year, amount) in pairwise(ordered):
        if year - last <= _YEARS_APART and not 1 / TIMES_THE_LAST_YEAR < amount / before < TIMES_THE_LAST_YEAR:
            percent = float(f"{100 * amount / before:.3g}")
            message = _FAR.format(subject=years[year][0].subject, year=year, last=last, percent=percent)
            logs[year].warn("outlier", message, *(batch.origin() for batch in years[year]))
