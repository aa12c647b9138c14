"""A result's lines, one to a row. There is no total row, so that a column can be summed."""

from __future__ import annotations

from ges_core.language import Language
from ges_core.reporting.words import Words
from ges_core.reporting.writers import line_columns as columns
from ges_core.results.result import Result
from ges_core.spreadsheet_text import csv_bytes


def write(result: Result, language: Language) -> bytes:
    gases, words = columns.gas_columns(result.lines), Words(language)
    figures = (columns.QUANTITY, *gases.values(), columns.CO2E, columns.BIOGENIC, columns.UNCERTAINTY)
    rows = (
        [
            *(describe(line) for describe in columns.DESCRIPTIONS.values()),
            line.quantity and line.quantity.value,
            *map(line.gases_t.get, gases),
            line.co2e_t,
            line.biogenic and line.biogenic.value,
            round(line.uncertainty * 100, 6),
            words.places(line.origins, 50),
        ]
        for line in result.lines
    )
    return csv_bytes([(*columns.DESCRIPTIONS, *figures, columns.ORIGINS), *rows], language)
