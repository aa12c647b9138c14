"""The page and the named styles of a Word report, so that a user can restyle it in one place."""

from __future__ import annotations

from typing import Any

import docx
from docx.document import Document as Word
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_TAB_ALIGNMENT, WD_TAB_LEADER
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm, Pt, RGBColor, Twips

from ges_core.language import Language
from ges_core.reporting.drawing import DARK, INK, RULE

TEXT_WIDTH = Twips(9740)
_GREY = "#55656e"

# Size, colour, bold, then the points before and after.
_STYLES = {
    "Normal": (10, INK, False, 0, 7),
    "Title": (28, DARK, True, 130, 14),
    "Subtitle": (18, INK, False, 0, 36),
    "Heading 1": (17, DARK, True, 26, 9),
    "Heading 2": (13, DARK, True, 16, 6),
    "Heading 3": (10.5, INK, True, 12, 4),
    "Caption": (9, DARK, True, 9, 4),
    "Footer": (8, _GREY, False, 0, 0),
    "TOC Heading": (17, DARK, True, 0, 9),
    "toc 1": (9.5, INK, True, 3, 0),
    "toc 2": (9, INK, False, 0, 0),
    "Table Text": (8.5, INK, False, 0, 0),
    "Note": (8, _GREY, False, 3, 5),
    "Alert": (10, INK, False, 5, 9),
    "Step": (8.5, INK, False, 0, 1.5),
    "Key Figure": (19, DARK, True, 2, 2),
}
_TABLE = f"""<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="Inventory"><w:name w:val="Inventory"/>
<w:tblPr><w:tblBorders><w:bottom w:val="single" w:sz="4" w:color="{DARK[1:]}"/>
<w:insideH w:val="single" w:sz="4" w:color="{RULE[1:]}"/></w:tblBorders>
<w:tblCellMar><w:top w:w="45" w:type="dxa"/><w:left w:w="70" w:type="dxa"/><w:bottom w:w="45" w:type="dxa"/>
<w:right w:w="70" w:type="dxa"/></w:tblCellMar></w:tblPr></w:style>"""
_ALERT = f'<w:shd {nsdecls("w")} w:val="clear" w:color="auto" w:fill="FDF1DD"/>'


def blank(language: Language) -> Word:
    word = docx.Document()
    section = word.sections[0]
    section.left_margin = section.right_margin = section.top_margin = section.bottom_margin = Cm(2.2)
    styles: Any = word.styles
    for name, look in _STYLES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        _set(styles[name], *look)
    styles["Normal"].paragraph_format.line_spacing = 1.1
    styles["Caption"].paragraph_format.keep_with_next = True
    styles["TOC Heading"].paragraph_format.page_break_before = True
    styles["toc 2"].paragraph_format.left_indent = Cm(0.5)
    spacing = styles["Alert"].element.get_or_add_pPr().find(qn("w:spacing"))
    spacing.addprevious(parse_xml(_ALERT))
    for name in ("toc 1", "toc 2"):
        styles[name].paragraph_format.line_spacing = 1
        styles[name].paragraph_format.tab_stops.add_tab_stop(TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT, WD_TAB_LEADER.DOTS)
    styles["Footer"].paragraph_format.tab_stops.clear_all()
    styles["Footer"].paragraph_format.tab_stops.add_tab_stop(TEXT_WIDTH, WD_TAB_ALIGNMENT.RIGHT)
    styles.element.append(parse_xml(_TABLE))
    for spoken in styles.element.iter(qn("w:lang")):
        spoken.set(qn("w:val"), f"{language}-CA")
    for setting in word.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    return word


def _set(style: Any, size: float, colour: str, bold: bool, before: float, after: float) -> None:
    for fonts in list(style.element.iter(qn("w:rFonts"))):  # the theme's fonts would win over ours
        fonts.getparent().remove(fonts)
    font = style.font
    font.name, font.size, font.bold, font.italic = "Arial", Pt(size), bold, False
    font.color.rgb = RGBColor.from_string(colour[1:].upper())
    style.paragraph_format.space_before, style.paragraph_format.space_after = Pt(before), Pt(after)
