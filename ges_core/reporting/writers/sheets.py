"""A workbook written row by row, in which text is only ever text."""

from __future__ import annotations

import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from ges_core.language import Language, Text, printable, say
from ges_core.reporting.drawing import DARK
from ges_core.spreadsheet_text import row_height

TONNES = "[>=0.095]#,##0.0;[<=-0.095]-#,##0.0;0.0#########"
PERCENT = "0.0##%"
_LONGEST_TEXT = 32_000


@dataclass(frozen=True)
class Figure:
    """A number, or a formula with its saved value."""

    value: float
    formula: str = ""
    format: str = "General"
    is_input: bool = False


class Book:
    def __init__(self, language: Language, author: str) -> None:
        self.language = language
        self._content = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self.workbook.set_properties({"author": author})
        self._formats: dict[tuple[tuple[str, object], ...], Any] = {}

    def format(self, **look: object) -> Any:
        key = tuple(look.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({"valign": "top", **look})
        return self._formats[key]

    def close(self) -> bytes:
        self.workbook.close()
        return self._content.getvalue()


class Sheet:
    def __init__(self, book: Book, name: Text, widths: Sequence[float], *, wrapped: bool = False) -> None:
        self._book, self._wrapped, self._widths = book, wrapped, widths
        self.name = name.say(book.language)
        self.worksheet = book.workbook.add_worksheet(self.name)
        self.worksheet.set_landscape()
        self.worksheet.set_paper(1)
        self.worksheet.fit_to_pages(1, 0)
        self.row = 0
        for column, width in enumerate(widths):
            self.worksheet.set_column(column, column, width)

    def header(self, *cells: object, frozen: bool = True) -> None:
        self.add(*cells, bold=True, font_color="#ffffff", bg_color=DARK, text_wrap=True)
        if frozen:
            self.worksheet.freeze_panes(self.row, 0)

    def add(self, *cells: object, **look: object) -> None:
        book, sheet = self._book, self.worksheet
        for column, cell in enumerate(cells):
            if isinstance(cell, float | int):
                cell = Figure(cell)
            if isinstance(cell, Figure):
                style = book.format(
                    num_format=cell.format, **look, **({"font_color": "#0000c8"} if cell.is_input else {})
                )
                if cell.formula:
                    sheet.write_formula(self.row, column, f"={cell.formula}", style, cell.value)
                else:
                    sheet.write_number(self.row, column, cell.value, style)
            elif cell is not None and cell != "":
                text = printable(say(cell, book.language))[:_LONGEST_TEXT]
                style = book.format(**{"text_wrap": self._wrapped, **look})
                if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would copy this as XML
                    sheet.write_rich_string(self.row, column, text[:1], text[1:2], text[2:], style)
                else:
                    sheet.write_string(self.row, column, text, style)
        if self._wrapped:  # LibreOffice does not fit the rows by itself
            texts = (say(cell, book.language) if isinstance(cell, Text | str) else "" for cell in cells)
            sheet.set_row(self.row, max(map(row_height, texts, self._widths), default=None))
        self.row += 1

    def address(self, column: int, row: int | None = None) -> str:
        """A cell of the next row, by default, as any sheet can refer to it."""
        return f"'{self.name}'!{xl_rowcol_to_cell(self.row if row is None else row, column)}"
