"""What the command does, as functions that neither print nor exit."""

from __future__ import annotations

import os
from pathlib import Path

from ges_core.dataset.dataset import Dataset
from ges_core.dataset.loading.load import load_dataset
from ges_core.findings import DataError, UsageError
from ges_core.language import LANGUAGES, Language, Text
from ges_core.plugins.manager import Plugins
from ges_core.results.result import Result

StrPath = str | os.PathLike[str]

_NOT_ONE_OF = Text('"{value}" is not one of: {known}.', "« {value} » n'est pas parmi : {known}.")


def load(path: StrPath, *, plugins: Plugins | None = None) -> Dataset:
    """Read a folder or a workbook. Raises DataError, which holds every error found."""
    dataset = load_dataset(Path(path), (plugins or Plugins()).tables)
    if any(finding.severity == "error" for finding in dataset.findings):
        raise DataError(*dataset.findings)
    return dataset


def calculate(
    dataset: Dataset | StrPath,
    protocol: str,
    *,
    year: int | None = None,
    gwp: str | None = None,
    factors: str | None = None,
    plugins: Plugins | None = None,
) -> Result:
    """One year's inventory. Given a path, one DataError holds the errors of both reading and calculating."""
    plugins = plugins or Plugins()
    engine = plugins._engine(protocol, gwp, factors)
    if not isinstance(dataset, Dataset):
        dataset = load_dataset(Path(dataset), plugins.tables)
    return engine.run(dataset, dataset.settings.year if year is None else year)


def render(
    result: Result,
    format: str = "text",
    *,
    language: Language | None = None,
    templates: StrPath | None = None,
    detail: bool = False,
) -> bytes:
    """The report as a file's bytes: text, json, csv, md, html, xlsx, docx or pdf. Text formats are UTF-8."""
    from ges_core.reporting.formats import FORMATS, write_report

    language = language or result.dataset.settings.language
    for value, known in ((format, FORMATS), (language, LANGUAGES)):
        if value not in known:
            raise UsageError(_NOT_ONE_OF.format(value=value, known=known))
    return write_report(result, format, language, None if templates is None else Path(templates), detail)
