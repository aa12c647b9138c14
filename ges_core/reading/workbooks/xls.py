"""XLS workbooks: values from calamine, completed from the file's own records."""

from __future__ import annotations

from collections.abc import Iterator
from io import BytesIO
from typing import TYPE_CHECKING

from ges_core.reading import formats
from ges_core.reading.sheets import Area, Sheet, Value
from ges_core.reading.workbooks.biff import Notes, is_encrypted, read_notes
from ges_core.reading.workbooks.compound import CompoundFile
from ges_core.reading.workbooks.grid import cell_value, lay_out

if TYPE_CHECKING:
    from python_calamine import CalamineSheet


def open_xls(content: bytes, name: str) -> list[Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    notes = read_notes(_workbook_stream(CompoundFile(content), name))
    book = CalamineWorkbook.from_filelike(BytesIO(content))
    return [
        _sheet(book.get_sheet_by_name(sheet.name), its_notes, name)
        for sheet, its_notes in zip(book.sheets_metadata, notes, strict=True)
        if sheet.typ == SheetTypeEnum.WorkSheet
    ]


def _workbook_stream(file: CompoundFile, name: str) -> bytes:
    if "encryptedpackage" in file.names:  # an XLSX with a password
        raise formats.protected(name)
    if "worddocument" in file.names and "workbook" not in file.names:
        raise formats.no_spreadsheet(formats.WORD, name)
    if not file.names & {"workbook", "book"}:
        raise formats.no_spreadsheet(formats.BINARY, name)
    stream = file.stream("workbook" if "workbook" in file.names else "book")
    if is_encrypted(stream):
        raise formats.protected(name)
    return stream


def _sheet(cells: CalamineSheet, notes: Notes, file: str) -> Sheet:
    ranges = cells.merged_cell_ranges or ()
    merges = [Area(top + 1, left + 1, bottom + 1, right + 1) for (top, left), (bottom, right) in ranges]
    rows: list[list[Value]] = [
        [cell_value(raw, notes.formats.get((row, column), "")) for column, raw in enumerate(values)]
        for row, values in enumerate(cells.to_python(skip_empty_area=False))
    ]
    for (row, column), unreadable in notes.unreadable.items():
        rows.extend([] for _ in range(row + 1 - len(rows)))
        rows[row].extend([""] * (column + 1 - len(rows[row])))
        rows[row][column] = unreadable

    def numbered() -> Iterator[tuple[int, list[Value]]]:
        return enumerate(map(list, rows), 1)

    return Sheet(file, cells.name, lambda: lay_out(numbered(), merges, file, cells.name), merges=lambda: merges)
