"""Text for spreadsheets: CSV that French or English Excel opens with a double click, and rows that fit their words."""

from __future__ import annotations

import csv
import io
import textwrap
from collections.abc import Iterable
from decimal import Decimal

from ges_core.language import Language, printable, say

_TALLEST_ROW = 409
_FORMULA_STARTS = ("=", "+", "-", "@")


def csv_bytes(rows: Iterable[Iterable[object]], language: Language) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if language == "fr" else ",")
    writer.writerows([_cell(value, language) for value in row] for row in rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel reads the local code page


def _cell(value: object, language: Language) -> str:
    if isinstance(value, float | int):
        digits = f"{Decimal(repr(value)):f}".removesuffix(".0")
        return digits.replace(".", ",") if language == "fr" else digits
    text = "" if value is None else printable(say(value, language))
    return f"'{text}" if text.lstrip().startswith(_FORMULA_STARTS) else text


def row_height(text: str, width: float) -> int:
    """In points, for a column of this width. A little generous, since fonts differ between machines."""
    lines = sum(len(textwrap.wrap(line, max(1, int(width * 0.9)))) or 1 for line in text.split("\n"))
    return min(_TALLEST_ROW, 15 * lines + 2)
