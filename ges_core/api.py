"""What the command does, as functions that neither print nor exit."""

from __future__ import annotations

import os
from pathlib import Path

from ges_core.analysis.comparison import Comparison
from ges_core.analysis.explanation import Explanation
from ges_core.dataset.dataset import Dataset
from ges_core.dataset.loading.load import load_dataset
from ges_core.findings import DataError, UsageError, errors_in
from ges_core.language import LANGUAGES, Language, Text
from ges_core.planning.plan import Plan
from ges_core.plugins.manager import Plugins
from ges_core.reporting.formats import FORMATS, write
from ges_core.reporting.subjects import result_of
from ges_core.results.result import Result

StrPath = str | os.PathLike[str]

_NOT_ONE_OF = Text('"{value}" is not one of: {known}.', "« {value} » n'est pas parmi : {known}.")


def load(path: StrPath, *, plugins: Plugins | None = None) -> Dataset:
    """Read a folder or a workbook. Raises DataError, which holds every error found."""
    dataset = load_dataset(Path(path), (plugins or Plugins()).tables)
    if errors_in(dataset.findings):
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
    subject: Result | Explanation | Comparison | Plan,
    format: str = "text",
    *,
    language: Language | None = None,
    templates: StrPath | None = None,
    detail: bool = False,
) -> bytes:
    """A file's bytes: text, json, md, html, docx or pdf, and for a result csv or xlsx. Text formats are UTF-8."""
    language = language or result_of(subject).dataset.settings.language
    for value, known in ((format, FORMATS), (language, LANGUAGES)):
        if value not in known:
            raise UsageError(_NOT_ONE_OF.format(value=value, known=known))
    return write(subject, format, language, None if templates is None else Path(templates), detail)
