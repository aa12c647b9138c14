"""A trace evaluates, and each of its leaves is a cell of the dataset, a cited factor or a plain constant."""

from __future__ import annotations

import math
from collections.abc import Iterator

from ges_core.dataset.calculations import Calculation
from ges_core.dataset.schema import Row, columns
from ges_core.language import LANGUAGES, say
from ges_core.origins import spans
from ges_core.results.lines import Line
from ges_core.results.result import Result
from ges_core.trace import OPERATIONS, Cell, Constant, Factor, Formula, Term

# Small counts and molar masses (12 months, 44/12), and the days and hours of a year.
_PLAIN = {*range(45), 365, 366, 8760}


def named(line: Line) -> str:
    return f'the line "{line.source or line.method.name}" of {line.inventory}/{line.sector.name}'


def terms_of(line: Line) -> list[Term]:
    roots = (line.co2e, line.quantity, line.biogenic, *line.gases.values())
    return list(dict.fromkeys(term for root in roots if root for term in root.walk()))


def unsound(result: Result) -> Iterator[str]:
    for line in result.lines:
        for gas, mass in line.gases.items():
            if mass.unit != "t":
                yield f'{named(line)} gives {gas} in "{mass.unit}": convert it to tonnes, then .named(label, "t")'
        for term in terms_of(line):
            if not isinstance(term, Formula | Cell | Factor | Constant):
                yield f"{named(line)} holds {term.value!r}, which is not a Cell, a Factor, a Constant or a Formula"
            elif isinstance(term, Formula):
                value = OPERATIONS[term.operator]([operand.value for operand in term.operands])
                if value != term.value:
                    yield f"{named(line)} holds a formula worth {term.value!r}, whose operands give {value!r}"


def invented_cells(result: Result) -> Iterator[str]:
    rows = [result.dataset.settings, *(row for rows in result.dataset.records.values() for row in rows)]
    written = {_identity(cell) for row in rows for cell in _cells(row)}
    for line in result.lines:
        for term in terms_of(line):
            if isinstance(term, Cell) and _identity(term) not in written:
                place = ", ".join(spans([term.origin]))
                yield f"{named(line)} says that {place} holds {term.value!r}, and it does not"


def _cells(row: Row) -> Iterator[Cell]:
    for field in columns(type(row)):
        value = getattr(row, field)
        if isinstance(value, int | float):
            yield row.cell(field)
        elif isinstance(value, Calculation):
            origin = row.inherited.get(field, row.location)
            yield from (Cell(step.value, origin=origin) for step in value.steps)
    if measured := getattr(row, "measured", None):
        yield from (term for term in measured.walk() if isinstance(term, Cell))


def _identity(cell: Cell) -> tuple[str, tuple[int, ...], float]:
    return cell.origin.place, tuple(cell.origin.rows), cell.value


def uncited(result: Result) -> Iterator[str]:
    for line in result.lines:
        for term in terms_of(line):
            if isinstance(term, Factor) and not all(say(term.citation or "", each).strip() for each in LANGUAGES):
                yield f"{named(line)} uses the factor {term.value!r}, which has no citation"
            elif isinstance(term, Constant) and term.label is None and not _is_plain(abs(term.value)):
                yield f"{named(line)} uses the bare number {term.value!r}: cite it, or label the Constant"


def _is_plain(value: float) -> bool:
    return value in _PLAIN or math.isclose(math.log10(value), round(math.log10(value)), abs_tol=1e-12)
