"""Traces as live formulas: each cell, factor and named step has a row, which the others refer to."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

from ges_core.language import Text
from ges_core.reporting.steps import citation
from ges_core.reporting.words import Words
from ges_core.reporting.writers.sheets import PERCENT, Book, Figure, Sheet
from ges_core.trace import Cell, Factor, Formula, Term

_OPERANDS_AT_ONCE = 50
_LONGEST_INLINE = 150  # with the above, within Excel's 8 192 characters
_VALUE, _UNIT, _SOURCE = Text("Value", "Valeur"), Text("Unit", "Unité"), Text("Source", "Source")
_PART = Text("Part of a sum", "Partie d'une somme")


class Formulas:
    def __init__(self, book: Book, words: Words) -> None:
        self._words = words
        self._steps = Sheet(book, Text("Steps", "Calculs"), (36, 52, 18, 12))
        self._cells = Sheet(book, Text("Data", "Données"), (36, 36, 18, 12, 24, 60))
        self._factors = Sheet(book, Text("Factors", "Facteurs"), (70, 14, 12, 110))
        self._steps.header(_SOURCE, Text("Step", "Étape"), _VALUE, _UNIT)
        self._cells.header(
            _SOURCE, Text("Figure", "Donnée"), _VALUE, _UNIT, Text("Column", "Colonne"), Text("Rows", "Lignes")
        )
        self._factors.header(Text("Factor", "Facteur"), _VALUE, _UNIT, Text("Reference", "Référence"))
        self._addresses: dict[Hashable, str] = {}

    def place(self, term: Term | None, source: object, address: str, format: str = "General") -> Figure | None:
        """The formula of a term that the caller writes at `address`, to which later formulas will refer."""
        if term is None:
            return None
        fresh = isinstance(term, Formula) and term not in self._addresses
        formula = self._expression(term, source) if isinstance(term, Formula) and fresh else self._operand(term, source)
        if fresh:
            self._addresses[term] = address
        return Figure(term.value, formula, format)

    def _operand(self, term: Term, source: object) -> str:
        key = _identity(term)
        if key in self._addresses:
            return self._addresses[key]
        shown = Figure(term.value, format=PERCENT if term.unit == "%" else "General", is_input=True)
        if isinstance(term, Cell):
            address = self._cells.address(2)
            self._cells.add(source, term.label, shown, term.unit, term.column, self._words.places([term.origin], 50))
        elif isinstance(term, Factor):
            address = self._factors.address(1)
            self._factors.add(term.label, shown, term.unit, citation(term, self._words))
        elif isinstance(term, Formula):
            formula = self._expression(term, source)
            if term.label is None and len(formula) <= _LONGEST_INLINE:
                return f"({formula})"
            address = self._steps.address(2)
            self._steps.add(source, term.label or _PART, Figure(term.value, formula, shown.format), term.unit)
        else:
            digits = repr(float(term.value)).removesuffix(".0").upper()
            return f"({digits})" if term.value < 0 else digits
        self._addresses[key] = address
        return address

    def _expression(self, formula: Formula, source: object) -> str:
        operands = [self._operand(term, source) for term in _in_parts(formula)]
        if formula.operator in ("exp", "max"):
            return f"{formula.operator.upper()}({','.join(operands)})"
        return formula.operator.join(operands)


def _in_parts(formula: Formula) -> Sequence[Term]:
    terms: Sequence[Term] = formula.operands
    while len(terms) > _OPERANDS_AT_ONCE:
        parts = (tuple(terms[at : at + _OPERANDS_AT_ONCE]) for at in range(0, len(terms), _OPERANDS_AT_ONCE))
        terms = [Formula(operator=formula.operator, operands=part, label=_PART) for part in parts]
    return terms


def _identity(term: Term) -> Hashable:
    """One figure has one cell, so that changing it changes every line that it is in."""
    if isinstance(term, Factor):
        return term.label, term.value, term.unit, term.citation
    if isinstance(term, Cell):
        rows = term.origin.rows
        return (
            term.origin.place,
            tuple(rows[:1]),
            tuple(rows[-1:]),
            len(rows),
            term.column,
            term.label,
            term.value,
            term.unit,
        )
    return term
