"""Whether a row is a total, and what the rows that it could sum add up to."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate

from ges_core.dataset.checks.total_labels import Label
from ges_core.dataset.loading.cells import RATES
from ges_core.dataset.loading.grid import Description, Grid
from ges_core.dataset.loading.headers import Slot
from ges_core.dataset.loading.texts import is_blank, name_key, text_of
from ges_core.dataset.loading.written_units import tidy
from ges_core.names import stem
from ges_core.reading.faults import CellError
from ges_core.reading.numbers import NumberStyle, parse_number
from ges_core.reading.sheets import Value

_LEVELS_SEARCHED = 100

_Scope = frozenset[tuple[int, str]]
"""What rows must say to be part of a total: positions in the description, with their values."""


@dataclass(frozen=True)
class Candidate:
    row: int
    description: Description
    label: Label | None
    slot: Slot | None
    """Where the label is; None in a column that is not read."""


class Sums:
    """Running sums of the rows that are not `totals`."""

    def __init__(self, grid: Grid, style: NumberStyle, totals: Iterable[int]) -> None:
        self._grid, self._style = grid, style
        self._bounds = sorted(totals)
        skipped = set(self._bounds)
        groups = {key: [row for row in rows if row not in skipped] for key, rows in grid.groups.items()}
        self._groups = [(self._said(key), rows) for key, rows in groups.items() if rows]
        self._seen = {item for said, _ in self._groups for item in said}
        filled = [{at for at, _ in said} for said, _ in self._groups]
        self._always = {at for at in set.intersection(*filled or [set()]) if self._is_telling(grid.described[at])}
        self._number, self._rows, self._running = cache(self._read), cache(self._select), cache(self._accumulate)

    def is_total(self, found: Candidate) -> bool:
        label, slot = found.label, found.slot
        is_bare = bool(self._always - {at for at, _ in self._said(found.description)})
        if label is None:
            return is_bare and self.adds_up(found)
        if label.is_partial or (
            slot and (slot.spec.kind != "text" or (slot.spec.choices and not slot.spec.column.free))
        ):
            return True
        if is_bare:
            return True
        plain = slot and (label.is_linked or label.names_a_category or len(self._scopes(found)) > 1)
        if plain or not label.subject:  # with nothing to sum, it is all that is known
            return bool(self._rows(self._scopes(found)[-1]))
        return self._grid.slot("use") is None and self.adds_up(found)

    def mismatches(self, found: Candidate) -> Iterator[tuple[Slot, float, float]]:
        for slot, stated in self._stated(found):
            sums = [value for count, value in self._readings(found, slot) if count] or [0.0]
            if not any(math.isnan(value) or _matches(stated, value) for value in sums):
                yield slot, stated, min(sums, key=lambda value: abs(value - stated))

    def adds_up(self, found: Candidate) -> bool:
        stated = [(slot, value) for slot, value in self._stated(found) if value]
        return bool(stated) and all(
            any(count > 1 and _matches(value, sum_) for count, sum_ in self._readings(found, slot))
            for slot, value in stated
        )

    def _is_telling(self, slot: Slot) -> bool:
        """A column that data needs, and that a total leaves empty."""
        field = self._grid.layout.model.model_fields.get(slot.field)
        return slot.field == "source" or bool(field and field.is_required() and slot.field != "year")

    def _said(self, description: Description) -> _Scope:
        cells = enumerate(zip(self._grid.described, description, strict=True))
        return frozenset(
            (at, _key(slot, cell))
            for at, (slot, cell) in cells
            if slot.spec.kind in ("text", "integer") and not is_blank(cell)
        )

    def _scopes(self, found: Candidate) -> list[_Scope]:
        """The rows that say what the total row says: first only those that its label names."""
        own = frozenset(
            item for item in self._said(found.description) if self._grid.described[item[0]] is not found.slot
        )
        subject = found.label.subject if found.label else ""
        keys = ((at, _key(slot, subject)) for at, slot in enumerate(self._grid.described) if subject)
        return [*(own | {key} for key in keys if key in self._seen), own]

    def _stated(self, found: Candidate) -> list[tuple[Slot, float]]:
        amounts = [slot for slot in self._grid.columns if slot.spec.kind == "number" and slot.field not in RATES]
        cells = ((slot, self._grid.columns[slot][found.row]) for slot in amounts)
        stated = [(slot, self._number(cell)) for slot, cell in cells if not is_blank(cell)]
        stated = [(slot, value) for slot, value in stated if not math.isnan(value)]
        return [(slot, value) for slot, value in stated if slot.field == "quantity"] or stated

    def _readings(self, found: Candidate, slot: Slot) -> Iterator[tuple[int, float]]:
        """What it could be the sum of: the rows since an earlier total, down to the next, or all of them."""
        at = bisect_left(self._bounds, found.row)
        following = self._bounds[at + 1] if at + 1 < len(self._bounds) else math.inf
        above = [(start, found.row) for start in (*self._bounds[max(0, at - _LEVELS_SEARCHED) : at], 0)]
        for scope in self._scopes(found):
            rows, running = self._rows(scope), self._running(scope, slot)
            for start, end in (*above, (found.row, following), (0, math.inf)):
                first, last = bisect_left(rows, start), bisect_left(rows, end)
                yield last - first, running[last] - running[first]

    def _select(self, scope: _Scope) -> Sequence[int]:
        return sorted(row for said, rows in self._groups if scope <= said for row in rows)

    def _accumulate(self, scope: _Scope, slot: Slot) -> Sequence[float]:
        cells = map(self._grid.columns[slot].__getitem__, self._rows(scope))
        return list(accumulate(map(self._number, cells), initial=0.0))

    def _read(self, cell: Value) -> float:
        try:
            return parse_number(cell, self._style)[0]
        except CellError:
            return 0.0 if is_blank(cell) else math.nan


def _key(slot: Slot, cell: Value) -> str:
    text = text_of(cell)
    listed = slot.spec.choices.get(text) if slot.spec.choices else None
    return listed or (tidy(text) if slot.field == "unit" else stem(text) or name_key(text))


def _matches(stated: float, computed: float) -> bool:
    """To the last digit shown, since a total is often rounded."""
    decimals = len(f"{stated:.6f}".rstrip("0").partition(".")[2])
    return abs(stated - computed) <= 0.5 * 10.0**-decimals + 1e-9 * abs(stated)
