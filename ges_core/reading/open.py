"""The one way in: a path gives sheets, whatever the format."""

from __future__ import annotations

from pathlib import Path

from ges_core.reading.delimited import open_delimited
from ges_core.reading.faults import accessing
from ges_core.reading.formats import BINARY, container, no_spreadsheet
from ges_core.reading.sheets import Sheet

DATA_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


def open_sheets(path: Path, name: str) -> list[Sheet]:
    """The sheets of a file, which messages call `name`. Its content decides the format, not its ending.

    Raises `DataError`, and so may a sheet's rows while they stream.
    """
    with accessing(name):
        if container(path, name) == "text":
            return [open_delimited(path, name)]
        raise no_spreadsheet(BINARY, name)
