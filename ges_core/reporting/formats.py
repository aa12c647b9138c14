"""The formats of a report, and the writer of each."""

from __future__ import annotations

from pathlib import Path

from ges_core.language import Language
from ges_core.reporting.as_json import dumps, result_data
from ges_core.results.result import Result

FORMATS = ("text", "json", "csv", "md", "html", "xlsx", "docx", "pdf")


def write_report(result: Result, format: str, language: Language, templates: Path | None, detail: bool) -> bytes:
    return dumps(result_data(result, language))
