"""Total rows: never counted, and compared with the rows that they sum."""

from __future__ import annotations

from collections.abc import Container, Iterable, Iterator

from ges_core.dataset.activity import ActivityRow
from ges_core.dataset.checks.sums import Candidate, Sums
from ges_core.dataset.checks.total_labels import Label, read_label
from ges_core.dataset.loading.grid import REMARKS, TOTAL_WORD, Grid
from ges_core.dataset.loading.headers import IGNORED, Slot
from ges_core.dataset.loading.log import Log
from ges_core.dataset.loading.texts import is_blank
from ges_core.language import Text
from ges_core.reading.numbers import NumberStyle
from ges_core.reading.sheets import Value

_UNLABELLED_ROWS = 50

_MISMATCH = Text(
    'the row "{label}" says {stated}, but the rows that it sums add up to {sum}. It is taken for a total, and is not '
    "counted: look for a missing row. If it is a source, rename it.",
    "la ligne « {label} » indique {stated}, mais les lignes qu'elle additionne donnent {sum}. Elle est prise pour un "
    "total, et n'est pas comptée : cherchez une ligne manquante. Si c'est une source, renommez-la.",
)
_POSSIBLE = Text(
    'the row "{label}" is counted like any other. If it is a total, remove it or call it "Total".',
    "la ligne « {label} » est comptée comme les autres. Si c'est un total, retirez-la ou nommez-la « Total ».",
)
_UNNAMED = Text(
    'this row has no source and is the sum of other rows, so it is not counted. Call it "Total", or name its source.',
    "cette ligne n'a pas de source et vaut la somme d'autres lignes ; elle n'est donc pas comptée. Nommez-la "
    "« Total », ou indiquez sa source.",
)


def drop_totals(grid: Grid, style: NumberStyle, sources: Container[str], log: Log) -> None:
    candidates = {found.row: found for found in _candidates(grid) if not _is_listed(found, sources)}
    if not candidates:
        return
    sums = Sums(grid, style, candidates)
    totals = {row: found for row, found in candidates.items() if sums.is_total(found)}
    if len(totals) < len(candidates):
        sums = Sums(grid, style, totals)
    for row, found in candidates.items():
        origin, label = grid.layout.origin((row,)), found.label.text if found.label else ""
        if row in totals:
            for slot, stated, computed in sums.mismatches(found):
                message = _MISMATCH.format(label=label, stated=stated, sum=computed)
                log.warn("total_mismatch", message, origin, column=slot.header)
            if found.label is None:
                log.warn("possible_total", _UNNAMED, origin)
        elif found.label and _is_activity(grid) and (sums.adds_up(found) or (found.slot and not grid.slot("use"))):
            log.warn("possible_total", _POSSIBLE.format(label=label), origin)
    grid.drop(totals)


def _is_activity(grid: Grid) -> bool:
    return issubclass(grid.layout.model, ActivityRow)


def _is_listed(found: Candidate, sources: Container[str]) -> bool:
    return bool(found.label and found.slot and found.slot.field == "source" and found.label.text in sources)


def _candidates(grid: Grid) -> Iterator[Candidate]:
    """The surest labels come last, and win."""
    elsewhere: dict[int, tuple[Label, Slot | None]] = {
        row: (label, None) for row, text in grid.labels if (label := read_label(text))
    }
    for slot, column in grid.columns.items():
        if slot.spec.kind == "date" and (labels := _labels_among(grid.values(slot))):
            elsewhere.update((row, (labels[cell], slot)) for row, cell in enumerate(column) if cell in labels)
    labels = _labels_among({value for description in grid.groups for value in description})
    source = grid.slot("source")
    for description, rows in grid.groups.items():
        if source and is_blank(description[grid.described.index(source)]) and len(rows) <= _UNLABELLED_ROWS:
            yield from (Candidate(row, description, *_remark_label(grid, row)) for row in rows)
        if elsewhere:
            yield from (Candidate(row, description, *elsewhere[row]) for row in rows if row in elsewhere)
        for slot, value in zip(grid.described, description, strict=True) if labels else ():
            if value in labels and slot.spec is not IGNORED:
                yield from (Candidate(row, description, labels[value], slot) for row in rows)


def _labels_among(values: Iterable[Value]) -> dict[Value, Label]:
    likely = (value for value in values if isinstance(value, str) and TOTAL_WORD.search(value.lower()))
    return {value: label for value in likely if (label := read_label(value))}


def _remark_label(grid: Grid, row: int) -> tuple[Label | None, None]:
    remarks = (column[row] for slot, column in grid.columns.items() if slot.field in REMARKS)
    return next(filter(None, map(read_label, remarks)), None), None
