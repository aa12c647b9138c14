"""XLSX and XLSM workbooks."""

from __future__ import annotations

import warnings
from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.escape import unescape

from ges_core.language import Text
from ges_core.reading import formats
from ges_core.reading.sheets import Sheet, Unreadable, Value
from ges_core.reading.workbooks.grid import UNCALCULATED, cell_value, lay_out
from ges_core.reading.workbooks.parts import chunks, elements
from ges_core.reading.workbooks.survey import MAIN, Survey

_STRICT = Text('a "Strict Open XML" workbook', "un classeur « Open XML strict »")


class _Reader(ExcelReader):
    def read_chartsheet(self, sheet: object, rel: object) -> None:
        """A chart holds no cells, and openpyxl fails on some."""


def open_xlsx(content: bytes, name: str) -> list[Sheet]:
    # openpyxl warns of each feature that it would lose in saving, which it never does here.
    warnings.filterwarnings("ignore", module="openpyxl")
    reader = _Reader(BytesIO(content), read_only=True, data_only=True, keep_links=False)
    for part in reader.archive.namelist():
        if part.endswith(".xml"):
            deque(chunks(reader.archive, part, name), maxlen=0)  # before openpyxl loads any of them whole
    reader.read()
    recalculates = _recalculates(reader.archive, reader.parser.workbook_part_name, name)
    sheets = [
        _Worksheet(name, reader.archive, link.target, reader.wb[sheet.name], recalculates)
        for sheet, link in reader.parser.find_sheets()
        if link.Type.endswith("/worksheet")
    ]
    return [sheet.as_sheet() for sheet in sheets]


def _recalculates(archive: ZipFile, part: str, name: str) -> bool:
    found = {element.tag: element for _, element in elements(archive, part, name, "end")}
    if MAIN + "workbook" not in found:
        raise formats.no_spreadsheet(_STRICT, name)
    settings = found.get(MAIN + "calcPr")
    return settings is not None and settings.get("fullCalcOnLoad") in ("1", "true")


@dataclass
class _Worksheet:
    file: str
    archive: ZipFile
    part: str
    cells: Any
    recalculates: bool

    def as_sheet(self) -> Sheet:
        return Sheet(self.file, self.cells.title, self._rows, merges=lambda: self._survey.merges)

    @cached_property
    def _survey(self) -> Survey:
        survey = Survey(self.file, self.cells.title)
        with formats.unpacking(self.file, self.cells.title):
            ends = elements(self.archive, self.part, self.file, "end")
            survey.take((element for _, element in ends), recalculates=self.recalculates)
        return survey

    def _rows(self) -> Iterator[Sequence[Value]]:
        return lay_out(self._numbered(), self._survey.merges, self.file, self.cells.title)

    def _numbered(self) -> Iterator[tuple[int, list[Value]]]:
        survey = self._survey
        if not survey.height:
            return
        with formats.unpacking(self.file, self.cells.title):
            # The surveyed extent stands in for the sheet's `dimension` tag, which may be wrong.
            for number, cells in enumerate(self.cells.iter_rows(1, survey.height, 1, survey.width), 1):
                values = [_value(cell) for cell in cells]
                for column in survey.uncalculated.get(number, ()):
                    values[column - 1] = UNCALCULATED
                yield number, values


def _value(cell: Any) -> Value:
    raw = cell.value
    if cell.data_type == "e":
        return Unreadable(raw or "#N/A")
    if isinstance(raw, str):
        return unescape(raw) if "_x00" in raw else raw
    return cell_value(raw, cell.number_format or "") if raw is not None else ""
