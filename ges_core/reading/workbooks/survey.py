"""What openpyxl does not tell of an XLSX sheet in read-only mode: its true extent, merges and uncalculated formulas."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from xml.etree.ElementTree import Element

from openpyxl.utils.cell import column_index_from_string, range_boundaries

from ges_core.reading import limits
from ges_core.reading.sheets import Area

MAIN = "{http://schemas.openxmlformats.org/spreadsheetml/2006/main}"
_ROW, _CELL, _MERGE, _VALUE, _FORMULA, _INLINE = (MAIN + tag for tag in ("row", "c", "mergeCell", "v", "f", "is"))


@dataclass
class Survey:
    file: str
    sheet: str
    height: int = 0
    width: int = 0
    merges: list[Area] = field(default_factory=list)
    uncalculated: dict[int, list[int]] = field(default_factory=dict)
    """Columns by row."""
    _zeros: list[tuple[int, int]] = field(default_factory=list)
    _has_results: bool = False

    def take(self, elements: Iterable[Element], *, recalculates: bool) -> None:
        """`recalculates`: the workbook asks to be calculated when opened, as those that programs write do."""
        row = cells = 0
        for element in elements:
            if element.tag == _CELL:
                cells += 1
                if cells > limits.FORMATTED_COLUMNS:  # before the row fills the memory
                    raise limits.too_wide(self.file, self.sheet, row + 1)
            elif element.tag == _ROW:
                row, cells = int(float(element.get("r") or row + 1)), 0
                self._take_row(row, element)
                element.clear()
            elif element.tag == _MERGE:
                left, top, right, bottom = range_boundaries(element.attrib["ref"])
                self.merges.append(Area(top or 1, left or 1, bottom or limits.ROWS, right or limits.COLUMNS))
        if recalculates and not self._has_results:  # such programs save 0 for the results that they cannot work out
            for row, column in self._zeros:
                self.uncalculated.setdefault(row, []).append(column)

    def _take_row(self, row: int, cells: Element) -> None:
        column = last = 0
        for cell in cells:
            place = cell.get("r")
            column = column_index_from_string(place.rstrip("0123456789")) if place else column + 1
            if len(cell) and self._holds_something(row, column, cell):
                last = max(last, column)
        if not last:
            return
        if not self.height < row <= limits.ROWS:
            raise ValueError("a row is out of place, and openpyxl would drop it")
        if last > limits.COLUMNS:
            raise limits.too_wide(self.file, self.sheet, row)
        self.height, self.width = row, max(self.width, last)

    def _holds_something(self, row: int, column: int, cell: Element) -> bool:
        saved = cell.findtext(_VALUE)
        if cell.find(_FORMULA) is None or cell.find(_INLINE) is not None:
            return bool(saved) or any(cell.itertext())
        if saved is None or (not saved and cell.get("t") != "str"):
            self.uncalculated.setdefault(row, []).append(column)
        elif saved != "0":
            self._has_results = True
        elif not self._has_results:
            self._zeros.append((row, column))
        return True
