"""From the settings as written to `Settings`, the `[[files]]` blocks and the logo."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, cast

from ges_core.choices import Choices
from ges_core.dataset.loading.drafts import Draft
from ges_core.dataset.loading.log import Log
from ges_core.dataset.loading.mappings import inside
from ges_core.dataset.loading.options import draft_options
from ges_core.dataset.loading.settings_text import SECTIONS, Written
from ges_core.dataset.settings import FORMAT, ReportSettings, Settings
from ges_core.findings import DataError, Finding
from ges_core.language import Text
from ges_core.reading import limits
from ges_core.reading.faults import accessing, fault

_MARKS = Choices(comma=("comma", "virgule"), point=("point", "point", "dot", "period"))
_STAND_IN_YEAR = 2000

_NEWER = Text(
    "this dataset is in format {format}, and this version of ges reads format {known}. Upgrade ges.",
    "ces données sont au format {format}, et cette version de ges lit le format {known}. Mettez ges à jour.",
)
_NO_FORMAT = Text("there is no format {format}. Write 1.", "le format {format} n'existe pas. Écrivez 1.")
_NO_MARK = Text(
    '"{value}" is not a decimal mark. Write "," or ".".',
    '« {value} » n\'est pas un séparateur décimal. Écrivez "," ou ".".',
)
_NO_SECTION = Text(
    '"{key}" is a section, given once. Write it as {example}, with its settings on the lines below.',
    "« {key} » est une section, donnée une seule fois. Écrivez-la {example}, avec ses paramètres aux lignes suivantes.",
)
_EXAMPLES = {"report": "[report]", "protocols": "[protocols.NAME]", "files": "[[files]]"}
_NO_IMAGE = Text(
    "The logo is neither a PNG nor a JPEG image. Save it in one of these formats.",
    "Le logo n'est ni une image PNG ni une image JPEG. Enregistrez-le dans l'un de ces formats.",
)


@dataclass(frozen=True)
class Setup:
    """What reading the tables needs. It has values even when the settings have errors, so that all errors are found."""

    settings: Settings | None = None
    year: int = _STAND_IN_YEAR
    decimal: str | None = None
    date_order: str | None = None
    files: tuple[Mapping[str, object], ...] = ()


def read_settings(written: Written, log: Log) -> Setup:
    plain = {key: value for key, value in written.values.items() if SECTIONS.get(key) is None}
    draft = draft_options(Settings, plain, written.origin, log, written.places)
    _check_format(draft)
    _check_decimal(draft)
    sections = _sections(written, draft)
    if "report" in sections:
        draft.values["report"] = draft_options(ReportSettings, sections["report"], written.origin, log).record()
    draft.values["protocols"] = sections.get("protocols", {})
    settings = cast("Settings | None", draft.record())
    decimal, order = (cast("str | None", draft.values.get(name)) for name in ("decimal", "date_order"))
    return Setup(settings, settings.year if settings else _STAND_IN_YEAR, decimal, order, (*sections.get("files", ()),))


def _check_format(draft: Draft) -> None:
    number = cast(int, draft.values.get("format", FORMAT))
    if number > FORMAT:  # nothing else can be trusted to mean what it does here
        message = _NEWER.format(format=number, known=FORMAT)
        raise DataError(Finding("newer_format", "error", message, (draft.inherited["format"],)))
    if number < 1:
        draft.refuse("format", "invalid_setting", _NO_FORMAT.format(format=number))


def _check_decimal(draft: Draft) -> None:
    if (mark := str(draft.values.pop("decimal", ""))) in (",", "."):
        draft.values["decimal"] = mark
    elif named := _MARKS.get(mark):
        draft.values["decimal"] = "," if named == "comma" else "."
    elif mark:
        draft.refuse("decimal", "invalid_setting", _NO_MARK.format(value=mark))


def _sections(written: Written, draft: Draft) -> dict[str, Any]:
    sections: dict[str, Any] = {}
    for key, value in written.values.items():
        if (section := SECTIONS.get(key)) is None:
            continue
        if section == "files" and isinstance(value, dict):  # [files], with single brackets
            value = [value]
        if not _is_section(section, value) or (section == "report" and section in sections):
            message = _NO_SECTION.format(key=key, example=_EXAMPLES[section])
            draft.log.error("invalid_setting", message, written.places.get(key, written.origin))
        elif section == "files":
            sections[section] = [*sections.get(section, ()), *value]
        else:
            sections[section] = {**sections.get(section, {}), **value}
    return sections


def _is_section(section: str, value: object) -> bool:
    if section == "files":
        return isinstance(value, list) and all(isinstance(block, dict) for block in value)
    return isinstance(value, dict) and (section == "report" or all(isinstance(one, dict) for one in value.values()))


def read_logo(settings: Settings, folder: Path) -> tuple[Path, bytes] | None:
    if not (settings.report and (name := settings.report.logo)):
        return None
    path = inside(folder, name, settings.location)
    with accessing(name):
        limits.check_size(path.stat().st_size, limits.SETTINGS_BYTES, name)
        content = path.read_bytes() if path.is_file() else b""
    if not content.startswith((b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff")):
        raise fault("invalid_logo", _NO_IMAGE, name)
    return path, content
