"""Identical rows, in one file or across several. Both still count."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Mapping, Sequence
from itertools import compress

from ges_core.dataset.loading.batches import Batch
from ges_core.dataset.loading.log import Log
from ges_core.dataset.loading.periods import When
from ges_core.dataset.loading.texts import text_of
from ges_core.language import Text

_IDENTICAL = Text(
    "these rows are identical, and each is counted. Remove any that is a copy; if all are real, tell them apart with "
    "a date or a reference.",
    "ces lignes sont identiques, et chacune est comptée. Retirez celles qui sont des copies ; si toutes sont réelles, "
    "distinguez-les par une date ou une référence.",
)

_Row = tuple[Batch, int]


def check_duplicates(batches: Sequence[Batch], logs: Mapping[int, Log]) -> None:
    families: dict[Hashable, list[Batch]] = defaultdict(list)
    for batch in batches:
        families[batch.key, batch.year].append(batch)
    for family in families.values():
        for when, alike in _same_date_and_amount(family):
            for batch, row in _identical(alike, when):
                logs[batch.year or 0].warn("duplicate_row", _IDENTICAL, batch.origin((row,)))


def _same_date_and_amount(family: Sequence[Batch]) -> Iterator[tuple[When | None, list[_Row]]]:
    if len(family) == 1 and (len(family[0].rows) == 1 or family[0].is_readings):
        return
    marks = [list(zip(batch.whens, batch.amounts or (0.0,), strict=True)) for batch in family]
    if len(set().union(*marks)) == sum(map(len, marks)):
        return
    counts = Counter(mark for some in marks for mark in some)
    alike: dict[tuple[When | None, float], list[_Row]] = {mark: [] for mark, count in counts.items() if count > 1}
    for batch, some in zip(family, marks, strict=True):
        for mark, row in compress(zip(some, batch.rows, strict=True), map(alike.__contains__, some)):
            alike[mark].append((batch, row))
    yield from ((when, rows) for (when, _), rows in alike.items())


def _identical(alike: Sequence[_Row], when: When | None) -> Iterator[_Row]:
    """Within a sheet every cell must match. Two files seldom have the same columns: only a reference parts them."""
    in_sheet = Counter(_whole_row(*row) for row in alike)
    sheets: dict[str, set[object]] = defaultdict(set)
    for batch, row in alike:
        sheets[_reference(batch, row)].add(batch.grid)
    everywhere = set().union(*sheets.values())
    is_reading = when is not None and when.kind == "reading"  # clocks go back
    for batch, row in alike:
        reference = _reference(batch, row)
        copies = sheets[reference] | sheets.get("", set()) if reference else everywhere
        if len(copies) > 1 or (in_sheet[_whole_row(batch, row)] > 1 and not is_reading):
            yield batch, row


def _whole_row(batch: Batch, row: int) -> Hashable:
    grid = batch.grid
    cells = (text_of(column[row]) for slot, column in grid.columns.items() if slot.field not in ("start", "end"))
    return grid, grid.unread[row] if grid.unread else None, *cells


def _reference(batch: Batch, row: int) -> str:
    return next((text_of(column[row]) for slot, column in batch.grid.columns.items() if slot.field == "reference"), "")
