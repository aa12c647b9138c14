"""No output ever replaces data."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

from ges_core.dataset.loading.reports import is_report
from ges_core.findings import UsageError
from ges_core.language import Text
from ges_core.reading.open import DATA_SUFFIXES

_AN_INPUT = Text(
    "{path} holds data, and data is never overwritten. Choose another name.",
    "{path} contient des données, et les données ne sont jamais écrasées. Choisissez un autre nom.",
)
_A_FOLDER = Text("{path} is a folder. Give a file's name.", "{path} est un dossier. Donnez un nom de fichier.")


def refuse_inputs(output: Path, inputs: Iterable[Path]) -> None:
    """Besides the files that were read, any other data file beside them may be one that was only misnamed."""
    if output.is_dir():
        raise UsageError(_A_FOLDER.format(path=output))
    if output.is_file():
        inputs = [path for path in inputs if path.exists()]
        beside = any(output.resolve().parent.samefile(path.parent) for path in inputs)
        data = beside and output.suffix.lower() in DATA_SUFFIXES and output.suffix.lower() != ".txt"
        if any(map(output.samefile, inputs)) or (data and output.stat().st_size and not is_report(output)):
            raise UsageError(_AN_INPUT.format(path=output))
