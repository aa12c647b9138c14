"""The table `energy`, long or wide. Each description is validated once, however many rows share it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import islice

from ges_core.dataset.loading.batches import Batch
from ges_core.dataset.loading.cells import Measure
from ges_core.dataset.loading.drafts import Draft
from ges_core.dataset.loading.grid import Description, Rows, picker
from ges_core.dataset.loading.headers import Slot
from ges_core.dataset.loading.rows import RowReader
from ges_core.dataset.loading.texts import is_blank, text_of
from ges_core.dataset.tables.energy_rules import ESTIMATES
from ges_core.energies import ENERGIES
from ges_core.reading.faults import CellError
from ges_core.reading.numbers import NumberStyle, parse_number, parse_plain_numbers
from ges_core.reading.sheets import Value

_VALUES_AT_ONCE = 1024
_ESTIMATE_FIELDS = frozenset(field for fields in ESTIMATES.values() for field in fields)


class _Amounts:
    """A quantity column, each distinct value read once."""

    def __init__(self, cells: Sequence[Value], distinct: Collection[Value], style: NumberStyle) -> None:
        self.cells = cells
        self.numbers: dict[Value, float] = {}
        self.others: dict[Value, str | CellError | None] = {"": None}
        """What is more or less than a number: the unit written with it, its fault, or None when it is empty."""
        values = (value for value in distinct if value != "")
        while some := list(islice(values, _VALUES_AT_ONCE)):
            if (plain := parse_plain_numbers(some, style)) is not None:
                self.numbers.update(zip(some, plain, strict=True))
            else:
                self._read_each(some, style)

    def _read_each(self, values: Sequence[Value], style: NumberStyle) -> None:
        for value in values:
            try:
                self.numbers[value], unit = parse_number(value, style)
                if unit:
                    self.others[value] = unit
            except CellError as error:
                self.others[value] = None if is_blank(value) else error.with_traceback(None)

    def sort(self, rows: Rows) -> Iterator[tuple[str | CellError | None, Rows, Sequence[float]]]:
        """The rows by what their cell is: a number with this unit, a fault, or nothing."""
        cells = picker(rows)(self.cells)
        if self.others.keys().isdisjoint(cells):
            yield "", rows, tuple(map(self.numbers.__getitem__, cells))
            return
        kinds: dict[str | CellError | None, list[int]] = defaultdict(list)
        for row, cell in zip(rows, cells, strict=True):
            kinds[self.others.get(cell, "")].append(row)
        for kind, some in kinds.items():
            yield kind, tuple(some), [self.numbers[self.cells[row]] for row in some] if isinstance(kind, str) else ()


class EnergyReader:
    def __init__(self, reader: RowReader) -> None:
        self._reader, self._grid = reader, reader.grid
        grid = reader.grid
        self._amounts = {
            slot: _Amounts(column, grid.values(slot), reader.style.numbers)
            for slot, column in grid.columns.items()
            if slot.field == "quantity"
        }
        self._long = grid.slot("quantity")
        self._wide = [slot for slot in self._amounts if slot.energy]
        self._estimates = [column for slot, column in grid.columns.items() if slot.field in _ESTIMATE_FIELDS]
        self.idle: list[tuple[Description, Rows]] = []
        """The rows of a wide sheet that use no energy."""

    def batches(self) -> Iterator[Batch]:
        for description, rows in self._grid.groups.items():
            cells = self._grid.cells(description)
            used: dict[str | None, set[int]] = defaultdict(set)
            for slot in self._wide:
                yield from self._of_wide_column(slot, cells, rows, used[slot.energy])
            for kind, some, amounts in self._amounts[self._long].sort(rows) if self._long else [(None, rows, ())]:
                if kind is not None and self._long:
                    yield from self._measured(self._draft(self._long, cells, some), self._long, kind, amounts)
                    continue
                for row in self._to_estimate(description, some, used) if self._wide else some:
                    yield from self._reader.single(description, row)

    def _of_wide_column(self, slot: Slot, cells: dict[Slot, Value], rows: Rows, used: set[int]) -> Iterator[Batch]:
        has_unit = slot.unit or any(other.field == "unit" and other.energy in (slot.energy, None) for other in cells)
        for kind, some, amounts in self._amounts[slot].sort(rows):
            if kind is None or (kind == "" and not has_unit and not any(amounts)):
                continue
            used.update(some)
            draft = self._draft(slot, cells, some)
            draft.values["energy"] = slot.energy
            yield from self._measured(draft, slot, kind, amounts)

    def _draft(self, quantity: Slot, cells: dict[Slot, Value], rows: Rows) -> Draft:
        # Beside a column `quantity`, `energy` and `unit` are that column's, and not the wide ones'.
        foreign = (("energy", "unit") if self._long else ("energy",)) if quantity.energy else ()
        own = {
            slot: cell
            for slot, cell in sorted(cells.items(), key=lambda item: item[0].energy is not None)
            if (slot.energy == quantity.energy if slot.energy else slot.field not in foreign)
        }
        draft = self._reader.draft(own, rows)
        if quantity.energy or (quantity.unit and "unit" not in draft.headers):
            unit = self._grid.slot("unit", quantity.energy) or quantity
            named = {"energy": quantity.header} if quantity.energy else {}
            draft.headers = {**draft.headers, **named, "quantity": quantity.header, "unit": unit.header}
        return draft

    def _measured(self, draft: Draft, slot: Slot, kind: str | CellError, amounts: Sequence[float]) -> Iterator[Batch]:
        if isinstance(kind, CellError):
            draft.refuse("quantity", kind.code, kind.message)
        else:
            draft.values["quantity"] = Measure(0.0, (slot.unit, kind))  # the sum comes once the years are known
        return self._reader.validated(draft, amounts)

    def _to_estimate(self, description: Description, rows: Rows, used: dict[str | None, set[int]]) -> list[int]:
        """Of a wide sheet's rows, those that also name an energy or hold an estimate. Notes the idle ones."""
        cells = self._grid.cells(description)
        named = next((text_of(cell) for slot, cell in cells.items() if slot.field == "energy"), "")
        busy = set().union(*used.values())
        measured = used.get(ENERGIES.get(named), set()) if named else busy
        wanted = [
            row
            for row in rows
            if row not in measured and (named or any(not is_blank(column[row]) for column in self._estimates))
        ]
        if idle := tuple(sorted(set(rows) - busy - set(wanted))):
            self.idle.append((description, idle))
        return wanted
