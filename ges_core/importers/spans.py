"""An amount of energy over a stretch of time, whether the dataset holds it or an export brings it."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, Literal

from ges_core.dataset.loading.batches import Batch
from ges_core.dataset.loading.periods import DAY, When
from ges_core.dataset.loading.texts import text_of
from ges_core.dataset.tables.energy import EnergyRow
from ges_core.energies import ENERGIES
from ges_core.importers.importer import Entry
from ges_core.measures import unit_size
from ges_core.names import fold
from ges_core.origins import Origin
from ges_core.reading.dates import date_style, parse_date
from ges_core.reading.faults import CellError
from ges_core.units import UnitError

Kind = Literal["period", "purchase", "undated"]
Times = tuple[dt.datetime, dt.datetime]

_TAG = re.compile(r"\[([^\s\[\]]+) ([^\[\]]+)\]$")


@dataclass(frozen=True, slots=True)
class Tag:
    """A supplier's meter number, written at the end of a row's reference: `[hydro-quebec 0312345678]`."""

    kind: str
    number: str

    @classmethod
    def of(cls, kind: str, number: str) -> Tag | None:
        # Excel drops leading zeros.
        return cls(fold(kind), fold(number).lstrip("0")) if fold(number) else None

    def differs(self, other: Tag | None) -> bool:
        """Two suppliers may well number one meter differently."""
        return other is not None and other.kind == self.kind and other != self


@dataclass(frozen=True, slots=True)
class Span:
    start: dt.datetime
    end: dt.datetime
    """The first instant after it."""
    kind: Kind
    amount: float | None
    """In the energy's usual unit; None for an estimate."""
    origin: Origin
    tag: Tag | None

    def overlaps(self, other: Span) -> bool:
        return self.start < other.end and other.start < self.end

    @property
    def mark(self) -> tuple[dt.datetime, dt.datetime, str]:
        """Equal for two statements of one bill."""
        return self.start, self.end, f"{self.amount or 0:.7g}"


def midnight(day: dt.date) -> dt.datetime:
    return dt.datetime.combine(day, dt.time())


def whole_year(year: int) -> Times:
    return dt.datetime(year, 1, 1), dt.datetime(year + 1, 1, 1)


def energy_of(entry: Entry) -> str:
    name = str(entry.cells.get("energy") or "")
    return ENERGIES.get(name) or name


def _size(unit: str, energy: str) -> float | None:
    with suppress(UnitError):  # an entry's unit is not validated yet
        return unit_size(unit, energy)
    return None


def span_of(entry: Entry, importer: str, year: int) -> Span:
    cells: dict[str, Any] = dict(entry.cells)
    start, end, day = (cells.get(field) for field in ("start", "end", "date"))
    kind: Kind = "period" if start and end else "purchase" if day or start else "undated"
    if isinstance(start, dt.datetime) and isinstance(end, dt.datetime):
        times = start, end
    elif first := start or day:
        times = midnight(first), midnight(end or first) + DAY
    else:
        times = whole_year(int(cells.get("year") or year))
    size = _size(str(cells.get("unit")), energy_of(entry)) if "quantity" in cells else None
    return Span(*times, kind, size and size * cells["quantity"], entry.origin, Tag.of(importer, entry.meter))


def spans_in(batch: Batch, year: int) -> Iterator[Span]:
    """The rows of a batch of the table `energy`."""
    record, grid = batch.record, batch.grid
    assert isinstance(record, EnergyRow)
    size = _size(record.unit or "", record.energy) if batch.amounts else None
    references = grid.columns.get(slot) if (slot := grid.slot("reference")) else None
    clock = _Clock(batch) if "reading" in batch.kinds else None
    for row, when, amount in batch.entries():
        found = _TAG.search(text_of(references[row])) if references else None
        times = (midnight(when.first), midnight(when.last) + DAY) if when else whole_year(batch.year or year)
        exact = clock.times(row) if clock and when and when.kind == "reading" else None
        kind = "period" if exact else _kind(when, batch.is_metered and record.vehicle is None)
        tag = Tag.of(*found.groups()) if found else None
        yield Span(*(exact or times), kind, size and size * amount, grid.layout.origin((row,)), tag)


def _kind(when: When | None, metered: bool) -> Kind:
    if when is None:
        return "undated"
    return "period" if when.kind == "period" or (when.kind == "reading" and metered) else "purchase"


class _Clock:
    """The loader keeps only the day of a reading. Filling a hole of a few hours needs its times."""

    def __init__(self, batch: Batch) -> None:
        slots = filter(None, map(batch.grid.slot, ("start", "end")))
        self._columns = [batch.grid.columns[slot] for slot in slots]
        self._style = date_style({column[row] for column in self._columns for row in batch.rows})

    def times(self, row: int) -> Times | None:
        with suppress(CellError, ValueError):
            moments = (parse_date(column[row], self._style) for column in self._columns)
            start, end = (each if isinstance(each, dt.datetime) else midnight(each) for each in moments)
            return (start, end) if start < end else None
        return None
