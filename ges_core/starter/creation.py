"""Puts a new dataset on disk, whole or not at all, and never over anything."""

from __future__ import annotations

import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path

from ges_core.dataset.loading.folder import visible
from ges_core.files import write_whole
from ges_core.findings import GesError, UsageError
from ges_core.language import Language, Text
from ges_core.reading.open import DATA_SUFFIXES
from ges_core.starter.forms import SETTINGS

_EXISTS = Text(
    "{path} already exists, and nothing is ever overwritten. Choose another name.",
    "{path} existe déjà, et rien n'est jamais écrasé. Choisissez un autre nom.",
)
_NOT_EMPTY = Text(
    "the folder {path} already exists and is not empty, and nothing is ever overwritten. Choose a new name.",
    "le dossier {path} existe déjà et n'est pas vide, et rien n'est jamais écrasé. Choisissez un nouveau nom.",
)
_ENDING = Text(
    "{path}: a new dataset is either a workbook whose name ends in .xlsx, or, with --csv, a folder.",
    "{path} : un nouveau jeu de données est soit un classeur dont le nom finit par .xlsx, soit, avec --csv, un "
    "dossier.",
)
_NO_FOLDER = Text(
    "Cannot create the folder {path} ({reason}). Choose another place.",
    "Impossible de créer le dossier {path} ({reason}). Choisissez un autre emplacement.",
)


def workbook_path(path: Path, language: Language) -> Path:
    """`town` means `town.xlsx`; an empty folder receives `inventory.xlsx`."""
    if path.suffix.lower() != ".xlsx":
        return folder_path(path) / f"{SETTINGS.say(language)}.xlsx" if _is_folder(path) else _with_ending(path)
    return _unused(path)


def folder_path(path: Path) -> Path:
    """New tables beside someone's own would add up with them, so the folder must be new or empty."""
    if not _is_folder(path):
        return _without_ending(path)
    try:
        if visible(path):
            raise UsageError(_NOT_EMPTY.format(path=path))
    except OSError as error:
        raise GesError(_NO_FOLDER.format(path=path, reason=error.strerror)) from error
    return path


def create(folder: Path, files: Mapping[str, bytes]) -> None:
    """A failure takes back all that was made."""
    with ExitStack() as undo:
        for missing in [each for each in (*reversed(folder.parents), folder) if not _is_folder(each)]:
            try:
                missing.mkdir(exist_ok=True)
            except OSError as error:
                raise GesError(_NO_FOLDER.format(path=missing, reason=error.strerror)) from error
            undo.callback(missing.rmdir)
        for name, content in files.items():
            write_whole(_unused(folder / name), content)
            undo.callback((folder / name).unlink)
        undo.pop_all()


def _is_folder(path: Path) -> bool:
    return os.path.isdir(path)  # noqa: PTH112 - unlike Path.is_dir, it never raises


def _with_ending(path: Path) -> Path:
    return _unused(_without_ending(path).with_name(f"{path.name}.xlsx"))


def _without_ending(path: Path) -> Path:
    if _unused(path).suffix.lower() in (*DATA_SUFFIXES, ".toml"):
        raise UsageError(_ENDING.format(path=path))
    return path


def _unused(path: Path) -> Path:
    if os.path.lexists(path):
        raise UsageError(_EXISTS.format(path=path))
    return path
