"""The file that an import writes: an ordinary table, in the user's language, whose rows cite the export."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Sequence
from decimal import Decimal
from itertools import count
from pathlib import Path

from ges_core.dataset.loading.fields import Spec, specs
from ges_core.dataset.schema import Row, Table
from ges_core.importers.importer import Entry
from ges_core.language import NO, YES, Language, Text, figure
from ges_core.names import words
from ges_core.origins import spans
from ges_core.spreadsheet_text import csv_bytes

_FIRST = ("year", "source", "use", "energy", "vehicle", "start", "end", "date", "quantity", "unit", "count")
_LAST = ("reference", "note")
_TWO_WAYS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def table_bytes(entries: Sequence[Entry], model: type[Row], importer: str, language: Language) -> bytes:
    fields = specs(model)
    cited = next((name for name in _LAST if name in fields), None)
    rows = [{**entry.cells, **({cited: _citation(entry, cited, importer)} if cited else {})} for entry in entries]
    used = {name for row in rows for name, value in row.items() if value is not None}
    names = [name for name in dict.fromkeys((*_FIRST, *fields)) if name in used and name not in _LAST]
    names += [name for name in _LAST if name in used]
    cells = ([_cell(row.get(name), fields[name], language) for name in names] for row in rows)
    return csv_bytes([[fields[name].label for name in names], *cells], language)


def free_path(folder: Path, table: Table, importer: str, entries: Sequence[Entry], language: Language) -> Path:
    """`energie-hydro-quebec-arena.csv`, numbered if that name is taken."""
    sources = {str(entry.cells.get("source") or "") for entry in entries}
    subject = "-".join(dict.fromkeys(words(f"{importer} {sources.pop() if len(sources) == 1 else ''}")))
    stem = f"{table.name.say(language)}-{subject.encode('ascii', 'ignore').decode()[:60].strip('-')}"
    taken = {path.name.casefold() for path in folder.iterdir()}
    names = (f"{stem}-{number}.csv" if number > 1 else f"{stem}.csv" for number in count(1))
    return folder / next(name for name in names if name.casefold() not in taken)


def _citation(entry: Entry, column: str, importer: str) -> Text:
    first, *more = spans([entry.origin])
    number = " ".join(re.sub(r"[\[\]]", " ", entry.meter).split())
    rows = "".join(f", {each.rpartition(':')[2]}" for each in more)
    tag = f" [{'-'.join(words(importer))} {number}]" if number else ""
    own = entry.cells.get(column)
    pattern = "{place} ({own}){tag}" if own else "{place}{tag}"
    return Text(pattern, pattern).format(place=first + rows, own=own, tag=tag)


def _cell(value: object, spec: Spec, language: Language) -> object:
    if isinstance(value, bool):
        return YES if value else NO
    if isinstance(value, dt.datetime):
        return value.isoformat(" ", "seconds" if value.second else "minutes")
    if isinstance(value, int | float) and spec.kind == "percent":
        return f"{figure(value * 100, language, 12)} %"
    if isinstance(value, float):
        return _number(value, language)
    if isinstance(value, str) and spec.choices and value in spec.choices:
        return spec.choices.label(value)
    return value


def _number(value: float, language: Language) -> float | str:
    """`1,234` could be read as thousands under a dataset's `decimal` setting, and `1,2340` cannot."""
    rounded = float(f"{value:.12g}")
    digits = f"{Decimal(repr(rounded)):f}"
    if not _TWO_WAYS.fullmatch(digits):
        return rounded
    return f"{digits}0".replace(".", "," if language == "fr" else ".")
