"""A sheet once read: rows grouped by their description, and amounts and dates as columns."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import TypeVar

from ges_core.dataset.loading.headers import IGNORED, Slot
from ges_core.dataset.loading.layout import Layout
from ges_core.dataset.loading.texts import is_blank
from ges_core.dataset.tables.energy import EnergyRow
from ges_core.reading.sheets import Value

T = TypeVar("T")
Description = tuple[Value, ...]
Rows = tuple[int, ...]

REMARKS = ("reference", "note")
TOTAL_WORD = re.compile("tota|somme")


@dataclass(eq=False)
class Grid:
    layout: Layout
    described: list[Slot]
    """The columns that make up a description, in its order."""
    groups: dict[Description, Rows]
    columns: dict[Slot, list[Value]]
    """The other columns, indexed by row number."""
    distinct: dict[Slot, Collection[Value]]
    """The values of those columns, each once. References and notes have none."""
    unread: Sequence[int]
    """A hash of each row's unread cells, which may be all that tells two rows apart."""
    labels: Sequence[tuple[int, str]]
    """The unread cells that may announce a total, with their rows."""

    @property
    def slots(self) -> list[Slot]:
        return [slot for slot in (*self.described, *self.columns) if slot.spec is not IGNORED]

    def slot(self, field: str, energy: str | None = None) -> Slot | None:
        return next((slot for slot in self.slots if slot.field == field and slot.energy == energy), None)

    def values(self, slot: Slot) -> Collection[Value]:
        if slot in self.columns:
            return self.distinct.get(slot, self.columns[slot])
        return dict.fromkeys(map(itemgetter(self.described.index(slot)), self.groups))

    def cells(self, description: Description, row: int | None = None) -> dict[Slot, Value]:
        """The cells that hold something: those of a description, and of one of its rows."""
        cells = dict(zip(self.described, description, strict=True))
        if row is not None:
            cells.update((slot, column[row]) for slot, column in self.columns.items())
        return {slot: value for slot, value in cells.items() if slot.spec is not IGNORED and not is_blank(value)}

    def each_row(self) -> list[tuple[int, Description]]:
        return sorted(((row, key) for key, rows in self.groups.items() for row in rows), key=itemgetter(0))

    def drop(self, unwanted: Collection[int]) -> None:
        for key, rows in list(self.groups.items()) if unwanted else ():
            if kept := tuple(row for row in rows if row not in unwanted):
                self.groups[key] = kept
            else:
                del self.groups[key]


def picker(indices: Sequence[int]) -> Callable[[Sequence[T]], tuple[T, ...]]:
    """`itemgetter`, but always giving a tuple."""
    if len(indices) > 1:
        return itemgetter(*indices)
    return lambda values: (values[indices[0]],) if indices else ()


def is_columnar(slot: Slot, layout: Layout) -> bool:
    """Whether a column changes from row to row, rather than describing the source."""
    if slot.field == "count" and issubclass(layout.model, EnergyRow):
        return False
    return slot.spec.kind in ("number", "date", "calculation") or slot.field in REMARKS
