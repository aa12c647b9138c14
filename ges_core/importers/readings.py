"""Readings of an hour or less, gathered by day so that a year is 365 rows. Times are those that the clock showed."""

from __future__ import annotations

import datetime as dt
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from math import fsum
from typing import Any

from ges_core.importers.export import Export
from ges_core.importers.importer import Entry
from ges_core.language import Text
from ges_core.origins import merge

HOUR = dt.timedelta(hours=1)

_REPEATED = Text(
    "another reading of this export is for the same meter and time, so this one is left out.",
    "un autre relevé de cette exportation porte sur le même compteur et le même moment ; celui-ci est donc écarté.",
)


def summer(year: int) -> tuple[dt.datetime, dt.datetime]:
    """When daylight time starts and ends, in standard time, by North America's rule since 2007."""
    march, november = dt.datetime(year, 3, 8, 2), dt.datetime(year, 11, 1, 1)
    return march + dt.timedelta(6 - march.weekday()), november + dt.timedelta(6 - november.weekday())


def by_day(entries: Iterable[Entry], export: Export) -> list[Entry]:
    """One entry for each unbroken run of a day's readings. A missing hour stays a hole that a later import can fill."""
    others: list[Entry] = []
    days: dict[Hashable, list[Entry]] = {}
    for entry in entries:
        cells = entry.cells
        start, end = cells.get("start"), cells.get("end")
        if isinstance(start, dt.datetime) and isinstance(end, dt.datetime) and "quantity" in cells:
            said = [(name, repr(cell)) for name, cell in cells.items() if name not in ("start", "end", "quantity")]
            days.setdefault((entry.meter, start.date(), *said), []).append(entry)
        else:
            others.append(entry)
    return [*others, *(_summed(run) for day in days.values() for run in _runs(day, export))]


def _runs(day: list[Entry], export: Export) -> Iterator[list[Entry]]:
    run: list[Entry] = []
    reached = dt.datetime.min
    second_pass = dt.datetime.min  # through the hour that comes twice as the clocks go back
    for entry in sorted(day, key=_times):
        start, end = _times(entry)
        forward, back = summer(start.year)
        if start < reached:
            if not max(back, second_pass) <= start < back + HOUR:
                export.leave_out(_REPEATED, entry.origin)
                continue
            second_pass = end
        if run and start > reached and (reached, start) != (forward, forward + HOUR):
            yield run
            run = []
        run.append(entry)
        reached = max(reached, end)
    yield run


def _times(entry: Entry) -> tuple[Any, Any]:
    return entry.cells["start"], entry.cells["end"]


def _summed(run: list[Entry]) -> Entry:
    quantities: list[Any] = [entry.cells["quantity"] for entry in run]
    cells = {**run[0].cells, "end": max(_times(entry)[1] for entry in run), "quantity": fsum(quantities)}
    return replace(run[0], cells=cells, origin=merge(entry.origin for entry in run)[0])
