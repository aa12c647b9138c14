"""Tells a report that ges wrote from an input."""

from __future__ import annotations

import re
from pathlib import Path

from ges_core.dataset.loading.texts import text_of
from ges_core.findings import DataError
from ges_core.names import fold
from ges_core.reading.open import open_sheets

WORKBOOK_AUTHOR = "ges report"

_AUTHOR = re.compile(rf"<(?:\w+:)?creator[^>]*>{WORKBOOK_AUTHOR}<".encode())
_PROPERTIES_BYTES = 1 << 16


def is_report(path: Path) -> bool:
    """Whether ges wrote this CSV or XLSX file. Never raises."""
    try:
        if not path.is_file():
            return False
        if path.suffix.lower() == ".xlsx":
            return _is_workbook_report(path)
        return path.suffix.lower() == ".csv" and _is_csv_report(path)
    except (OSError, DataError):
        return False


def _is_csv_report(path: Path) -> bool:
    with path.open("rb") as file:
        if b"invent" not in file.read(64).replace(b"\0", b"").lower():  # spares a pass over a large file
            return False
    header = [fold(text_of(cell)) for sheet in open_sheets(path, path.name)[:1] for cell in next(sheet.rows(), ())]
    starts = header[:2] in (["inventory", "sector"], ["inventaire", "secteur"])
    return starts and any("co2e" in name or "eqco2" in name for name in header)


def _is_workbook_report(path: Path) -> bool:
    import zipfile
    import zlib

    try:
        with zipfile.ZipFile(path) as package, package.open("docProps/core.xml") as properties:
            return bool(_AUTHOR.search(properties.read(_PROPERTIES_BYTES)))
    except (zipfile.BadZipFile, zlib.error, KeyError, RuntimeError, EOFError, ValueError):
        return False
