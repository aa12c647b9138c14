"""Reads the rows of one grid into records, whatever its table."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cache, cached_property

from ges_core.dataset.activity import ActivityRow
from ges_core.dataset.loading.batches import Batch
from ges_core.dataset.loading.cells import Style
from ges_core.dataset.loading.drafts import Draft
from ges_core.dataset.loading.grid import REMARKS, Description, Grid, Rows, picker
from ges_core.dataset.loading.headers import Slot
from ges_core.dataset.loading.log import Log
from ges_core.dataset.loading.periods import DATE_FIELDS, Timeline, When
from ges_core.dataset.loading.sources import Register
from ges_core.dataset.loading.texts import name_key
from ges_core.dataset.loading.written_units import tidy
from ges_core.dataset.schema import Row
from ges_core.dataset.tables.energy import EnergyRow
from ges_core.reading.sheets import Value


class RowReader:
    def __init__(self, grid: Grid, style: Style, register: Register, year: int, log: Log) -> None:
        self.grid, self.style, self.log = grid, style, log
        self._register, self._year = register, year
        self._headers = {slot.field: slot.header for slot in grid.slots if slot.energy is None}
        self._read = cache(style.read)

    @cached_property
    def _timeline(self) -> Timeline:
        return Timeline(self.grid, self.style.dates, self.log)

    def records(self) -> Iterator[Row]:
        """The rows of a table that holds no activity."""
        for row, description in self.grid.each_row():
            draft = self.draft(self.grid.cells(description, row), (row,))
            draft.settle_units()
            if record := draft.record():
                yield record

    def batches(self) -> Iterator[Batch]:
        for row, description in self.grid.each_row():
            yield from self.single(description, row)

    def single(self, description: Description, row: int) -> Iterator[Batch]:
        cells = self.grid.cells(description, row)
        undated = {slot: cell for slot, cell in cells.items() if slot.field not in DATE_FIELDS and not slot.energy}
        yield from self.validated(self.draft(undated, (row,)))

    def draft(self, cells: Mapping[Slot, Value], rows: Rows) -> Draft:
        layout = self.grid.layout
        draft = Draft(layout.model, layout.origin(rows), self._headers, self.log)
        for slot, cell in cells.items():
            with draft.reading(slot.field):
                draft.values[slot.field] = self._read(slot, cell)
        return draft

    def whens(self, rows: Rows) -> Sequence[When | None]:
        return picker(rows)(self._timeline.whens) if self._timeline.whens else (None,) * len(rows)

    def validated(self, draft: Draft, amounts: Sequence[float] = ()) -> Iterator[Batch]:
        """The batch of a draft's rows, unless it is at fault."""
        timeline, rows = self._timeline, tuple(draft.origin.rows)
        self._register.bequeath(draft)
        draft.settle_units()
        stated = "year" in draft.values
        draft.values.setdefault("year", self._year)
        if not isinstance(record := draft.record(), ActivityRow):
            return
        if isinstance(record, EnergyRow) and record.unit and tidy(record.unit) != record.unit:
            draft.values["unit"] = tidy(record.unit)
            record = record.changed(unit=draft.values["unit"])
        batch = Batch(record, _key(draft), self.grid, rows, self.whens(rows), amounts, record.year if stated else None)
        if not timeline.refused:
            yield batch
        elif sound := [at for at, row in enumerate(rows) if row not in timeline.refused]:
            yield batch.only(sound, batch.year)


def _key(draft: Draft) -> tuple[object, ...]:
    said = {name: value for name, value in draft.values.items() if name not in ("year", *REMARKS)}
    said["source"] = name_key(str(said.get("source", "")))
    return draft.model, *sorted((name, repr(value)) for name, value in said.items())
