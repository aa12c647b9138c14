"""Rows that no protocol will see, each with its reason."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ges_core.dataset.dataset import Exclusion
from ges_core.dataset.loading.grid import Description, Grid, Rows
from ges_core.dataset.loading.log import Log
from ges_core.dataset.loading.rows import RowReader
from ges_core.dataset.loading.selection import filter_of
from ges_core.language import Text

_SKIPPED = Text("Listed in skip_rows.", "Nommé dans skip_rows.")
_FILTERED = Text("Not selected by the filter {filter}.", "Non retenu par le filtre {filter}.")
_IDLE = Text("No energy is given on this row.", "Aucune énergie n'est indiquée sur cette ligne.")
_COUNT = Text(
    "the filter {filter} keeps {kept} rows and leaves out {others}.",
    "le filtre {filter} retient {kept} lignes et en écarte {others}.",
)


class LeftOut:
    def __init__(self, year: int, log: Log) -> None:
        self._year, self._log = year, log
        self._unselected: list[tuple[Grid, Text, Sequence[int]]] = []
        self._idle: list[tuple[int | None, Exclusion]] = []

    def skipped(self, grid: Grid, rows: Sequence[int]) -> None:
        self._unselected.append((grid, _SKIPPED, rows))

    def filtered(self, grid: Grid, rows: Sequence[int]) -> None:
        if grid.layout.filters:
            counts = {"kept": float(sum(map(len, grid.groups.values()))), "others": float(len(rows))}
            self._log.note("filtered_rows", _COUNT.format(filter=filter_of(grid), **counts), grid.layout.origin())
            self._unselected.append((grid, _FILTERED.format(filter=filter_of(grid)), rows))

    def idle(self, reader: RowReader, groups: Iterable[tuple[Description, Rows]]) -> None:
        for description, rows in groups:
            cells = reader.grid.cells(description)
            values = reader.draft(
                {slot: cells[slot] for slot in cells if slot.field in ("source", "year")}, rows
            ).values
            stated = values.get("year")
            years: dict[int, list[int]] = defaultdict(list)
            for row, when in zip(rows, reader.whens(rows), strict=True):
                years[stated if isinstance(stated, int) else when.first.year if when else self._year].append(row)
            for year, some in years.items():
                origin = reader.grid.layout.origin(tuple(some))
                self._idle.append((year, Exclusion(str(values.get("source", "")), _IDLE, (origin,))))

    def exclusions(self, grids: Sequence[Grid]) -> tuple[tuple[int | None, Exclusion], ...]:
        """A row that one `[[files]]` block leaves out may be read by another."""
        found: list[tuple[int | None, Exclusion]] = []
        told: dict[str, set[int]] = {}
        for grid, reason, rows in self._unselected:
            place = grid.layout.origin().place
            if rows and place not in told:
                same = [other for other in grids if other.layout.origin().place == place]
                told[place] = {row for other in same for some in other.groups.values() for row in some}
            if left := tuple(row for row in rows if row not in told[place]):
                told[place].update(left)
                found.append((None, Exclusion(place, reason, (grid.layout.origin(left),))))
        return (*found, *self._idle)
