"""The formats, and the writer of each. A writer is imported when it is used."""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from ges_core.extras import EXTRAS, require
from ges_core.findings import UsageError
from ges_core.language import Language, Text
from ges_core.reporting.subjects import Subject, result_of
from ges_core.results.result import Result

FORMATS = ("text", "json", "csv", "md", "html", "xlsx", "docx", "pdf")
OF_LINES = ("csv", "xlsx")
DOCUMENT_FORMATS = tuple(format for format in FORMATS if format not in OF_LINES)
"""Those of an explanation, a comparison or a plan."""

_ONLY_REPORTS = Text(
    "only a report has the format {format}. Choose one of: {known}.",
    "seul un rapport a le format {format}. Choisissez parmi : {known}.",
)


def ending_of(format: str) -> str:
    return "txt" if format == "text" else format


def installed_formats() -> list[str]:
    return [format for format in FORMATS if all(map(find_spec, EXTRAS.get(format, ())))]


def write(subject: Subject, format: str, language: Language, folder: Path | None, detail: bool) -> bytes:
    require(format)
    writer: Callable[..., bytes] = import_module(f"ges_core.reporting.writers.as_{format}").write
    if format in OF_LINES and not isinstance(subject, Result):
        raise UsageError(_ONLY_REPORTS.format(format=format, known=DOCUMENT_FORMATS))
    if format in (*OF_LINES, "json"):
        return writer(subject, language)
    from ges_core.reporting.documents import document
    from ges_core.reporting.templating import Templates

    templates = Templates(language, result_of(subject).protocol.templates, folder)
    brief = format == "text" and not detail
    return writer(document(subject, templates, brief=brief, interactive=format == "html"), templates)
