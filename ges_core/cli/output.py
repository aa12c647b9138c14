"""Where a command's result goes: the screen, or a file that is never one of the inputs."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from ges_core.cli.console import write_bytes
from ges_core.cli.session import Session
from ges_core.dataset.loading.reports import is_report
from ges_core.files import write_whole
from ges_core.findings import UsageError
from ges_core.language import Text
from ges_core.reading.open import DATA_SUFFIXES

_BINARY = ("xlsx", "docx", "pdf")
_ENDINGS = {"txt": "text", "htm": "html", "markdown": "md"}

_WRONG_ENDING = Text(
    "{path} would hold the format {format}, which its ending denies. Change the ending or --format. Formats here: "
    "{known}.",
    "{path} contiendrait le format {format}, que son extension dément. Changez l'extension ou --format. Formats "
    "offerts ici : {known}.",
)
_NEEDS_FILE = Text(
    "the format {format} cannot be shown on screen. Add: -o report.{format}",
    "le format {format} ne s'affiche pas à l'écran. Ajoutez : -o rapport.{format}",
)
_AN_INPUT = Text(
    "{path} holds data, and data is never overwritten. Choose another name.",
    "{path} contient des données, et les données ne sont jamais écrasées. Choisissez un autre nom.",
)
_A_FOLDER = Text("{path} is a folder. Give a file's name.", "{path} est un dossier. Donnez un nom de fichier.")
_WRITTEN = Text("Written: {path}", "Écrit : {path}")


def choose_format(asked: str | None, output: Path | None, known: Sequence[str]) -> str:
    ending = output.suffix[1:].lower() if output else ""
    ending = _ENDINGS.get(ending, ending)
    format = asked or (ending if ending in known else "text")
    opens_elsewhere = (*_BINARY, "doc", "odt", "xls", "ods", *(() if asked else ("csv", "html", "json")))
    if ending in opens_elsewhere and ending != format:
        raise UsageError(_WRONG_ENDING.format(path=output, format=format, known=list(known)))
    if format in _BINARY and output is None and sys.stdout.isatty():
        raise UsageError(_NEEDS_FILE.format(format=format))
    return format


def deliver(session: Session, content: bytes, format: str, output: Path | None, inputs: Iterable[Path] = ()) -> None:
    if output is not None:
        refuse_inputs(output, inputs)
        write_whole(output, content)
        session.tell(_WRITTEN.format(path=output))
    elif format == "text" or (format not in (*_BINARY, "json") and sys.stdout.isatty()):
        session.show(content.decode("utf-8-sig"))
    else:
        write_bytes(content)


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
