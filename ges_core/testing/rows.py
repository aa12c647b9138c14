"""No row vanishes, and a row's share, period and plan reach every line that counts it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ges_core.dataset.activity import ActivityRow
from ges_core.dataset.schema import Row
from ges_core.language import Text
from ges_core.methods.refrigerants import VEHICLE_AC
from ges_core.origins import Origin, spans
from ges_core.results.lines import Line
from ges_core.results.result import Result
from ges_core.testing.traces import named
from ges_core.trace import Cell, Constant

_MARK = Text("mark", "marque")


def places(origins: Iterable[Origin]) -> set[tuple[str, int]]:
    return {(origin.place, row) for origin in origins for row in origin.rows}


def accounted_for(result: Result) -> set[tuple[str, int]]:
    excluded = [origin for exclusion in result.excluded for origin in exclusion.origins]
    return places([*excluded, *(origin for line in result.lines for origin in line.origins)])


def vanished(result: Result) -> Iterator[str]:
    known, ours = accounted_for(result), {id(row) for rows in result.dataset.records.values() for row in rows}
    for activity in result.dataset.activities(result.year):
        if not places([activity.location]) <= known:
            yield f"{_at(activity)} is in no line and is not excluded"
    for line in result.lines:
        if not line.rows:
            yield f"{named(line)} names no row, so the rows that it counts are shown as excluded"
        for row in line.rows:
            if isinstance(row, ActivityRow) and id(row) not in ours:
                yield f"{named(line)} holds a copy of {_at(row)}, so the row itself is shown as excluded"
    for line, row, read in _without_their_weight(result):
        if not read:
            yield f"{named(line)} claims {_at(row)}, but its trace takes nothing from that row"


def unweighted(result: Result) -> Iterator[str]:
    for line, row, read in _without_their_weight(result):
        if read:
            yield f"{named(line)} ignores the share, period and plan of {_at(row)}: use row.amount or row.part"


def _without_their_weight(result: Result) -> Iterator[tuple[Line, ActivityRow, bool]]:
    """Weight each row by a 1 of its own, then look for that 1 in its lines. The flag: does the trace read the row?"""
    records = {model: tuple(map(_marked, rows)) for model, rows in result.dataset.records.items()}
    for line in result.recalculate(replace(result.dataset, records=records), result.year).lines:
        if line.method is VEHICLE_AC:  # it leaks by the year, however much fuel its rows hold
            continue
        terms = set(line.co2e.walk()).union(line.biogenic.walk() if line.biogenic else ())
        cells = places(term.origin for term in terms if isinstance(term, Cell))
        activities = [row for row in line.rows if isinstance(row, ActivityRow) and row.year == result.year]
        # What a facility measures or holds may stand for the year's deliveries to it.
        measured = any(not isinstance(row, ActivityRow) for row in line.rows) and bool(cells)
        for row in (row for row in activities if row.weights[-1] not in terms):
            read = not cells.isdisjoint(places([row.location]))
            if read or not measured:
                yield line, row, read


def _marked(row: Row) -> Row:
    return row.scaled(Constant(1.0, label=_MARK)) if isinstance(row, ActivityRow) else row


def _at(row: Row) -> str:
    return ", ".join(spans([row.location]))
