"""The files of a dataset, and the one place that holds its settings."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from ges_core.dataset.loading.reports import is_report
from ges_core.dataset.loading.settings_text import Written, read_sheet, read_toml
from ges_core.dataset.loading.texts import file_name, is_blank
from ges_core.findings import DataError, Finding
from ges_core.language import Text
from ges_core.names import fold, words
from ges_core.reading.faults import accessing, fault
from ges_core.reading.open import DATA_SUFFIXES, open_sheets
from ges_core.reading.sheets import Sheet

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_SETTINGS_NAMES = ("inventory", "inventaire")

_NO_PATH = Text(
    'There is no such folder or workbook. Check its name, or start a dataset with "ges init".',
    "Ce dossier ou ce classeur n'existe pas. Vérifiez son nom, ou commencez un jeu de données avec « ges init ».",
)
_NO_DATASET = Text(
    "This file alone is not a dataset. Give the folder that holds it with inventory.toml, or a workbook made by "
    '"ges init".',
    "Ce fichier seul n'est pas un jeu de données. Indiquez le dossier qui le contient avec inventaire.toml, ou un "
    "classeur créé par « ges init ».",
)
_NO_SETTINGS = Text(
    'No settings were found: neither a file inventory.toml nor a sheet "inventory". Start a dataset with "ges init", '
    'or write inventory.toml with two lines: name = "My town" and year = 2024.',
    "Aucun paramètre n'a été trouvé : ni fichier inventaire.toml, ni feuille « inventaire ». Commencez un jeu de "
    'données avec « ges init », ou écrivez inventaire.toml en deux lignes : nom = "Ma ville" et annee = 2024.',
)
_SEVERAL = Text(
    "Each of these holds settings, and a dataset has only one set. Keep one, or name the one workbook to read.",
    "Chacun de ces emplacements contient des paramètres, et un jeu de données n'en a qu'une série. Gardez-en un, ou "
    "nommez le seul classeur à lire.",
)


class Folder:
    """A folder's files, or one workbook. Each is opened once."""

    def __init__(self, path: Path) -> None:
        self.given = path
        with accessing(str(path)):
            if not path.exists():
                raise fault("missing_dataset", _NO_PATH, str(path))
            alone = not path.is_dir() and path.suffix.lower() != ".toml"
            if alone and path.suffix.lower() in TEXT_SUFFIXES:
                raise fault("missing_settings", _NO_DATASET, str(path))
            self.root = path if path.is_dir() else path.parent
            self.entries = [path] if alone else visible(self.root)
            self.files = [path] if alone else [entry for entry in self.entries if _is_data(entry)]
        self.opened: dict[Path, list[Sheet]] = {}
        self.settings_files: list[Path] = []
        self.settings_sheets: list[Sheet] = []
        self._unreadable: list[Finding] = []

    def name(self, path: Path) -> str:
        return file_name(path.relative_to(self.root).as_posix())

    def sheets(self, path: Path) -> list[Sheet]:
        if path not in self.opened:
            self.opened[path] = open_sheets(path, self.name(path))
        return self.opened[path]

    def settings(self) -> Written:
        found = list(self._all_settings())
        filled = [written for written in found if written.values] or found
        if not filled and self._unreadable:  # the settings may well be in there
            raise DataError(*self._unreadable)
        if not filled:
            raise fault("missing_settings", _NO_SETTINGS, str(self.given))
        if len(filled) > 1:
            raise DataError(Finding("several_settings", "error", _SEVERAL, tuple(one.origin for one in filled)))
        return filled[0]

    def _all_settings(self) -> Iterator[Written]:
        named = self.given.suffix.lower() == ".toml" and self.given.is_file()
        for path in [self.given] if named else filter(_is_settings_file, self.entries):
            self.settings_files.append(path)
            yield read_toml(path, self.name(path))
        for path in self.files:
            sheets: list[Sheet] = []
            try:
                sheets = self._settings_sheets(path)
            except DataError as error:  # said when the tables are read
                self._unreadable += error.findings
            for sheet in sheets:
                if written := read_sheet(sheet):
                    self.settings_sheets.append(sheet)
                    yield written

    def _settings_sheets(self, path: Path) -> list[Sheet]:
        if path.suffix.lower() in TEXT_SUFFIXES and not _names_settings(path.stem):
            return []
        sheets = self.sheets(path)
        named = [sheet for sheet in sheets if _names_settings(sheet.name or "")]
        if named or not _names_settings(path.stem):
            return named
        return list(islice((sheet for sheet in sheets if filled_rows(sheet, 1)), 1))


def visible(folder: Path) -> list[Path]:
    """Without hidden files and office lock files, in an order that no system changes."""
    entries = (entry for entry in folder.iterdir() if not entry.name.startswith((".", "~$")))
    return sorted(entries, key=lambda entry: entry.name)


def filled_rows(sheet: Sheet, limit: int) -> int:
    return len(list(islice((cells for cells in sheet.rows() if not all(map(is_blank, cells))), limit)))


def _is_data(path: Path) -> bool:
    return path.suffix.lower() in DATA_SUFFIXES and not path.is_dir() and not is_report(path)


def _is_settings_file(path: Path) -> bool:
    """Notepad adds `.txt` to the name, and Windows hides it."""
    named = re.fullmatch(r"(.+)\.toml(?:\.txt)?", path.name, re.IGNORECASE)
    return bool(named and fold(named[1]) in _SETTINGS_NAMES and path.is_file())


def _names_settings(name: str) -> bool:
    return "".join(words(name)[:1]).rstrip("s0123456789") in _SETTINGS_NAMES
