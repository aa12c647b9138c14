"""Splits batches between the years in which they count, and makes each year's records."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain, islice
from operator import attrgetter

from ges_core.dataset.activity import ActivityRow
from ges_core.dataset.loading.batches import Batch
from ges_core.dataset.loading.grid import REMARKS
from ges_core.dataset.loading.log import Log
from ges_core.dataset.loading.periods import DAY, When, days_in, when_of
from ges_core.dataset.loading.texts import text_of
from ges_core.dataset.tables.energy import EnergyRow
from ges_core.language import Text
from ges_core.trace import Cell, Constant, Term, total

_REMARKS_KEPT = 5
_REMARKS_SEARCHED = 2000

_QUANTITY = Text("quantity", "quantité")
_DAYS_INSIDE = Text("days in {year}", "jours en {year}")
_DAYS = Text("days from {first} to {last}", "jours du {first} au {last}")
_PART = Text("Part of the period in {year}", "Part de la période en {year}")
_MEASURED = Text("Quantity for {year}", "Quantité de {year}")
_OTHER_YEAR = Text(
    "the year says {year}, but the dates are in {dated}. The row counts in {year}; empty its year to follow the dates.",
    "l'année indique {year}, mais les dates sont en {dated}. La ligne compte en {year} ; videz son année pour suivre "
    "les dates.",
)


def share_boundaries(batches: Sequence[Batch]) -> list[Batch]:
    """When a meter's bill of several days ends on the day the next starts, that day is the later bill's."""
    starts: dict[Hashable, set[object]] = defaultdict(set)
    for batch in batches:
        if batch.is_metered:
            starts[batch.meter].update(when.first for when in batch.distinct_whens if when.kind == "period")
    return [_shortened(batch, starts[batch.meter]) if batch.is_metered else batch for batch in batches]


def _shortened(batch: Batch, starts: set[object]) -> Batch:
    shorter: dict[When | None, When] = {
        when: when_of(when.first, when.last - DAY, when.kind)
        for when in batch.distinct_whens
        if when.last in starts and when.first < when.last
    }
    return replace(batch, whens=tuple(map(shorter.get, batch.whens, batch.whens))) if shorter else batch


def split(batch: Batch, default_year: int, logs: Mapping[int, Log]) -> Iterator[Batch]:
    """One batch for each year. A period that spans years is in each."""
    usual = batch.year or default_year
    if set().union(*map(attrgetter("years"), batch.distinct_whens)) <= {usual}:
        yield batch.whole_in(usual)
        return
    positions: dict[int, list[int]] = defaultdict(list)
    for at, when in enumerate(batch.whens):
        for year in when.years if when and (not batch.year or usual in when.years) else (usual,):
            positions[year].append(at)
    if batch.year:
        _warn_of_other_years(batch, batch.year, logs)
    yield from (batch.only(positions[year], year) for year in sorted(positions))


def _warn_of_other_years(batch: Batch, stated: int, logs: Mapping[int, Log]) -> None:
    outside: dict[int, list[int]] = defaultdict(list)
    for row, when, _ in batch.entries():
        if when and stated not in when.years:
            outside[when.first.year].append(row)
    for dated, rows in outside.items():
        message = _OTHER_YEAR.format(year=stated, dated=dated)
        for year in (stated, dated):
            logs[year].warn("year_mismatch", message, batch.origin(rows), column=batch.record.header("year"))


def records(batches: Iterable[Batch]) -> Iterator[ActivityRow]:
    """Measured rows of one sheet, description and year make one record."""
    alike: dict[Hashable, list[Batch]] = defaultdict(list)
    for batch in batches:
        alike[(batch.grid, batch.key, batch.record.source, batch.year) if batch.amounts else batch].append(batch)
    for same in alike.values():
        yield _measured(same) if same[0].amounts else _single(same[0])


def _single(batch: Batch) -> ActivityRow:
    year, when = batch.year or 0, batch.whens[0]
    fields: dict[str, object] = {"year": year}
    if when:
        fields |= {"start": when.first, "end": when.last} if when.kind == "period" else {"date": when.first}
    if when and _straddles(when, year):
        inside, days = _days(when, year)
        fields["weights"] = ((inside / days).named(_PART.format(year=year), "%"),)
    if isinstance(batch.record, EnergyRow):
        fields["periods"] = batch.covered
    return batch.record.changed(**fields)


def _measured(same: Sequence[Batch]) -> ActivityRow:
    batch = same[0] if len(same) == 1 else _united(same)
    record, year = batch.record, batch.year or 0
    unit = getattr(record, "unit", "")

    def cell(rows: Sequence[int], parts: Sequence[float]) -> Cell:
        origin = batch.grid.layout.origin(rows)
        return Cell(math.fsum(parts), unit, _QUANTITY, origin=origin, column=record.header("quantity"), parts=parts)

    cut = {when for when in batch.distinct_whens if _straddles(when, year)} if "period" in batch.kinds else set()
    whole = batch.only([at for at, when in enumerate(batch.whens) if when not in cut], year) if cut else batch
    terms: list[Term] = [cell(whole.rows, whole.amounts)] if whole.rows else []
    for row, when, amount in batch.entries() if cut else ():
        if when and when in cut:
            inside, days = _days(when, year)
            terms.append((cell((row,), (amount,)) * inside / days).named(_PART.format(year=year), unit))
    return record.changed(
        year=year,
        location=batch.origin(),
        quantity=math.fsum(batch.amounts) if cut else terms[0].value,
        measured=total(terms).named(_MEASURED.format(year=year), unit) if len(terms) > 1 else terms[0],
        periods=batch.covered,
        **_remarks(batch),
    )


def _united(same: Sequence[Batch]) -> Batch:
    rows, whens, amounts = zip(*sorted(chain.from_iterable(batch.entries() for batch in same)), strict=True)
    return replace(same[0], rows=rows, whens=whens, amounts=amounts)


def _straddles(when: When, year: int) -> bool:
    return len(when.years) > 1 and year in when.years


@lru_cache(maxsize=4096)
def _days(when: When, year: int) -> tuple[Constant, Constant]:
    inside = days_in([when.years[year]])
    return (
        Constant(float(inside), label=_DAYS_INSIDE.format(year=year)),
        Constant(float(when.days), label=_DAYS.format(first=when.first, last=when.last)),
    )


def _remarks(batch: Batch) -> dict[str, str]:
    """The first few distinct references and notes. A source's own stand where its rows have none."""
    remarks = {}
    for slot, column in batch.grid.columns.items():
        if slot.field in REMARKS:
            cells = dict.fromkeys(islice(filter(None, map(column.__getitem__, batch.rows)), _REMARKS_SEARCHED))
            texts = list(islice(filter(None, (text_of(cell, lines=True) for cell in cells)), _REMARKS_KEPT + 1))
            if texts:
                kept = [*dict.fromkeys(texts[:_REMARKS_KEPT]), *["…"] * (len(texts) > _REMARKS_KEPT)]
                remarks[slot.field] = "; ".join(kept)
    return remarks
