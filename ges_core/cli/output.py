"""Where a command's result goes: the screen, or a file that is never one of the inputs."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Sequence
from pathlib import Path

from ges_core.cli.console import write_bytes
from ges_core.cli.session import Session
from ges_core.files import write_whole
from ges_core.findings import UsageError
from ges_core.language import Text
from ges_core.outputs import refuse_inputs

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
