"""What python-docx lacks, or does slowly: fields, bookmarks and long tables, as Word's XML."""

from __future__ import annotations

from collections.abc import Sequence
from xml.sax.saxutils import escape

from ges_core.reporting.blocks import Heading, KeyFigures, Table
from ges_core.reporting.drawing import DARK
from ges_core.reporting.writers.word_styles import TEXT_WIDTH

_PALE = "EEF3F5"
_KEPT_WHOLE = 16


def run(text: str, *, bold: bool = False, colour: str = "") -> str:
    look = "<w:b/>" * bold + f'<w:color w:val="{colour}"/>' * bool(colour)
    lines = (f'<w:t xml:space="preserve">{escape(line)}</w:t>' for line in text.split("\n"))
    return f"<w:r><w:rPr>{look}</w:rPr>{'<w:br/>'.join(lines)}</w:r>"


def paragraph(style: str, content: str, properties: str = "") -> str:
    return f'<w:p><w:pPr><w:pStyle w:val="{style}"/>{properties}</w:pPr>{content}</w:p>'


def _mark(kind: str) -> str:
    return f'<w:r><w:fldChar w:fldCharType="{kind}"/></w:r>'


def field(instruction: str, value: str = "") -> str:
    code = f'<w:r><w:instrText xml:space="preserve"> {instruction} </w:instrText></w:r>'
    return _mark("begin") + code + _mark("separate") + run(value) + _mark("end")


def bookmarked(rank: int, content: str) -> str:
    return f'<w:bookmarkStart w:id="{rank}" w:name="_Toc{rank}"/>{content}<w:bookmarkEnd w:id="{rank}"/>'


def contents(headings: Sequence[tuple[int, Heading]]) -> list[str]:
    """Links with page fields, which fill on opening. Inside a TOC field, LibreOffice would leave them empty."""
    entries = []
    for rank, heading in headings:
        link = f'<w:hyperlink w:anchor="_Toc{rank}">{run(heading.numbered)}</w:hyperlink>'
        page = "<w:r><w:tab/></w:r>" + field(f"PAGEREF _Toc{rank} \\h")
        entries.append(paragraph(f"toc{heading.level}", link + page))
    return entries


def table(block: Table) -> str:
    def row(cells: Sequence[str], *, header: bool = False, total: bool = False, kept: bool) -> str:
        fill, written = DARK[1:] if header else _PALE if total else "", []
        for cell, numeric in zip(cells, block.numeric, strict=True):
            text = run(cell, bold=header or total, colour="FFFFFF" * header)
            written.append(
                _cell(paragraph("TableText", text, "<w:keepNext/>" * kept + '<w:jc w:val="right"/>' * numeric), fill)
            )
        return f"<w:tr><w:trPr><w:cantSplit/>{'<w:tblHeader/>' * header}</w:trPr>{''.join(written)}</w:tr>"

    last = len(block.rows) - 1
    rows = [
        row(each.cells, total=each.total, kept=rank < last and (last < _KEPT_WHOLE or rank in (0, last - 1)))
        for rank, each in enumerate(block.rows)
    ]
    return _table(block.widths(), [row(block.headers, header=True, kept=True), *rows])


def key_figures(block: KeyFigures) -> str:
    cells = [
        paragraph("TableText", run(label, bold=True))
        + paragraph("KeyFigure", run(figure))
        + paragraph("TableText", run(f"{unit}\n{remark}".strip()))
        for label, figure, unit, remark in block.items
    ]
    return _table([1 / len(cells)] * len(cells), [f"<w:tr>{''.join(_cell(cell, _PALE) for cell in cells)}</w:tr>"])


def _cell(content: str, fill: str) -> str:
    shading = f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>' * bool(fill)
    return f"<w:tc><w:tcPr>{shading}</w:tcPr>{content}</w:tc>"


def _table(shares: Sequence[float], rows: Sequence[str]) -> str:
    grid = "".join(f'<w:gridCol w:w="{round(share * TEXT_WIDTH.twips)}"/>' for share in shares)
    look = (
        f'<w:tblStyle w:val="Inventory"/><w:tblW w:w="{TEXT_WIDTH.twips}" w:type="dxa"/><w:tblLayout w:type="fixed"/>'
    )
    return f"<w:tbl><w:tblPr>{look}</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
