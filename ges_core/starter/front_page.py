"""The workbook's first sheet: how to fill in the others."""

from __future__ import annotations

from collections.abc import Sequence

from xlsxwriter.utility import quote_sheetname

from ges_core.dataset.schema import Table
from ges_core.language import Text
from ges_core.results.protocol import Protocol
from ges_core.spreadsheet_text import row_height
from ges_core.starter import instructions
from ges_core.starter.book import GREEN, HEADERS, Book
from ges_core.starter.forms import SETTINGS

_WIDTHS = (22, 12, 14, 11, 8, 12, 12, 15)


def write_front_page(book: Book, tables: Sequence[Table], protocol: Protocol | None, notice: Text | None) -> None:
    page = _Page(book)
    page.paragraph(instructions.TITLE, bold=True, font_size=18, font_color=GREEN)
    page.sheet.set_row(0, 30)
    if protocol:
        page.paragraph(instructions.FOR_PROTOCOL.format(title=protocol.title))
    if notice:
        page.paragraph(notice, bold=True, bg_color="#FFF2CC")
    page.heading(instructions.STEPS_TITLE)
    commands = instructions.commands(Text("WORKBOOK.xlsx", "CLASSEUR.xlsx"), protocol.name if protocol else None)
    for number, step in enumerate((*instructions.STEPS, instructions.RUN.format(commands=commands)), 1):
        page.paragraph(f"{number}. {book.say(step)}")
    page.heading(instructions.SAMPLE_TITLE)
    page.sample()
    page.heading(instructions.LEGEND_TITLE)
    for style, (name, meaning) in instructions.LEGEND.items():
        book.write(page.sheet, page.row, 0, name, book.format(**HEADERS[style]))
        page.paragraph(meaning, first=1, indent=1)
    page.heading(instructions.TIPS_TITLE)
    for tip in (instructions.HEADER_TIP, *instructions.TIPS):
        page.paragraph(f"• {book.say(tip)}")
    page.heading(instructions.SHEETS_TITLE)
    link = book.format(font_color="#0B5394", underline=1, valign="top")
    for name, help in ((SETTINGS, instructions.SETTINGS_HELP), *((table.name, table.help) for table in tables)):
        target = book.sheet_name(name)
        page.sheet.write_url(page.row, 0, f"internal:{quote_sheetname(target)}!A1", link, target)
        page.paragraph(help, first=1)


class _Page:
    def __init__(self, book: Book) -> None:
        self.book, self.sheet, self.row = book, book.sheet(instructions.NAME), 0
        self.sheet.hide_gridlines(2)
        self.sheet.set_portrait()
        self.sheet.fit_to_pages(1, 0)
        for column, width in enumerate(_WIDTHS):
            self.sheet.set_column(column, column, width)

    def heading(self, text: Text) -> None:
        self.row += 1
        self.paragraph(text, bold=True, font_color=GREEN, bottom=1, bottom_color=GREEN)

    def paragraph(self, text: Text | str, first: int = 0, **properties: object) -> None:
        """Excel does not fit a row to merged text, so its height is worked out here."""
        words, format = self.book.say(text), self.book.format(text_wrap=True, valign="top", **properties)
        self.sheet.merge_range(self.row, first, self.row, len(_WIDTHS) - 1, "", format)
        self.book.write(self.sheet, self.row, first, words, format)
        self.sheet.set_row(self.row, row_height(words, sum(_WIDTHS[first:])))
        self.row += 1

    def sample(self) -> None:
        for number, cells in enumerate(instructions.SAMPLE):
            format = self.book.format(**HEADERS["usual"]) if number == 0 else self.book.format(align="center")
            for column, cell in enumerate(cells):
                self.book.write(self.sheet, self.row, column, cell, format)
            self.row += 1
