"""What a dataset already holds, and what its loader makes of a file that is not written yet."""

from __future__ import annotations

import csv
import io
from collections.abc import Hashable, Sequence
from dataclasses import replace
from pathlib import Path

from ges_core.dataset.loading.batches import Batch
from ges_core.dataset.loading.discovery import Part
from ges_core.dataset.loading.drafts import Draft
from ges_core.dataset.loading.folder import Folder
from ges_core.dataset.loading.grid import REMARKS
from ges_core.dataset.loading.load import read_contents
from ges_core.dataset.loading.log import Log
from ges_core.dataset.loading.sources import sources_table
from ges_core.dataset.schema import Row, Table, columns
from ges_core.dataset.tables.energy import EnergyRow
from ges_core.findings import DataError, Finding, UsageError, errors_in
from ges_core.importers.importer import Entry
from ges_core.importers.table_file import table_bytes
from ges_core.language import Text
from ges_core.origins import Origin, merge
from ges_core.reading.sheets import Sheet

_DRAFT = "\0draft"

_WORKBOOK = Text(
    "{path} is one workbook, and an import changes no file. Move the workbook into a folder of its own, and give that "
    "folder to --into and to ges report: the workbook and the imported files are then read together.",
    "{path} est un classeur, et une importation ne modifie aucun fichier. Placez le classeur seul dans un dossier, et "
    "donnez ce dossier à --into et à ges report : le classeur et les fichiers importés sont alors lus ensemble.",
)
_MEND_FIRST = Text(
    "nothing is imported until these errors of the dataset are mended, since a row at fault may be a bill that the "
    "export repeats.",
    "rien n'est importé tant que ces erreurs des données ne sont pas corrigées, car une ligne fautive peut être une "
    "facture que l'exportation répète.",
)
_NOT_COUNTED = Text(
    "the dataset would take these rows for totals, and not count them. Give another name with --source.",
    "les données prendraient ces lignes pour des totaux, et ne les compteraient pas. Donnez un autre nom avec "
    "--source.",
)


class Holdings:
    def __init__(self, path: Path, tables: Sequence[Table], table: Table) -> None:
        folder, self._log = Folder(path), Log()
        self.setup, self._contents = read_contents(folder, tuple(tables), self._log)
        if self.setup.settings is None:
            raise DataError(*self._log.findings())
        if path.is_file() and path.suffix.lower() != ".toml":
            raise UsageError(_WORKBOOK.format(path=path))
        self.settings, self.root, self.table = self.setup.settings, folder.root, table
        self.in_workbook = bool(folder.settings_sheets)
        self._refuse_errors({table.model, sources_table(tables).model})
        self.batches = [batch for batch in self._contents.batches if type(batch.record) is table.model]
        self.rows = self._rows(self.batches, self._contents.records[table.model])
        """Except for energy: each row's origin, its year, and all that it says."""

    def listed(self, source: str) -> dict[str, object]:
        """What the table `sources` says of a source."""
        draft = Draft(EnergyRow, Origin(""), {}, Log(), {"source": source})
        self._contents.register.bequeath(draft)
        return {name: draft.values[name] for name in draft.inherited}

    def tried(self, entries: Sequence[Entry], importer: str) -> list[tuple[Origin, int | None, Hashable]]:
        """The entries as `rows` would hold them. Raises the loader's errors, placed in the export."""
        contents, model = self._contents, self.table.model
        text = table_bytes(entries, model, importer, "en").decode("utf-8-sig")
        sheet = Sheet(_DRAFT, None, lambda: csv.reader(io.StringIO(text, newline="")), ",")
        batches, records = len(contents.batches), len(contents.records[model])
        contents.read([Part(sheet, self.table)])
        faults = [found for found in self._log.findings() if any(at.file == _DRAFT for at in found.origins)]
        if errors := [_in_export(found, entries) for found in errors_in(faults)]:
            raise DataError(*errors)
        read = {row for rows in contents.grids[-1].groups.values() for row in rows}
        if lost := [entry.origin for row, entry in enumerate(entries, 2) if row not in read]:
            raise DataError(Finding("invalid_export", "error", _NOT_COUNTED, merge(lost)))
        rows = self._rows(contents.batches[batches:], contents.records[model][records:])
        return sorted(rows, key=lambda row: row[0].rows[0])

    def _rows(self, batches: Sequence[Batch], records: Sequence[Row]) -> list[tuple[Origin, int | None, Hashable]]:
        rows: list[tuple[Origin, int | None, Hashable]] = []
        for batch in batches if self.table.model is not EnergyRow else ():
            when = batch.whens[0]
            year = batch.year or (when.first.year if when else self.settings.year)
            rows.append((batch.origin(), year, (batch.key, year, when)))
        for record in records:
            said = tuple(repr(getattr(record, name)) for name in columns(type(record)) if name not in REMARKS)
            rows.append((record.location, getattr(record, "year", None), said))
        return rows

    def _refuse_errors(self, models: set[type[Row]]) -> None:
        """Errors in other tables cannot hide a bill."""
        places = {True: set[str](), False: set[str]()}
        for grid in self._contents.grids:
            places[grid.layout.model in models].add(grid.layout.origin().place)
        harmless = places[False] - places[True]
        errors = errors_in(self._log.findings())
        if errors := [found for found in errors if not found.origins or found.origins[0].place not in harmless]:
            raise DataError(*errors, Finding("not_imported", "error", _MEND_FIRST))


def _in_export(finding: Finding, entries: Sequence[Entry]) -> Finding:
    rows = [row for origin in finding.origins if origin.file == _DRAFT for row in origin.rows if row > 1]
    return replace(finding, origins=merge(entries[row - 2].origin for row in rows) or (Origin(entries[0].origin.file),))
