"""The settings as written: a TOML file, or a sheet of keys and values."""

from __future__ import annotations

import re
import tomllib
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import Any

from ges_core.choices import Choices
from ges_core.dataset.loading.fields import find_field
from ges_core.dataset.loading.texts import is_blank, text_of
from ges_core.dataset.settings import Settings
from ges_core.language import Text
from ges_core.names import fold
from ges_core.origins import Origin
from ges_core.reading.encodings import read_text
from ges_core.reading.faults import fault, shown
from ges_core.reading.sheets import Sheet, Value

SECTIONS = Choices(report=("report", "rapport"), protocols=("protocols", "protocoles"), files=("files", "fichiers"))

_SHEET_ROWS = 2000
_KEYS_MENDED = 500
_KEY_HEADERS = frozenset({"key", "cle", "clef", "setting", "settings", "parametre", "parametres", "champ", "field"})
_VALUE_HEADERS = frozenset({"value", "valeur", "values", "valeurs"})
_BARE_KEY = re.compile(r"(?:^|[{,\[.])\s*([^\W\d][\w '’()/-]*?)\s*(?=[=\].])")

_SYNTAX = Text('"{line}" cannot be read. {advice}', "« {line} » est illisible. {advice}")
_CAUSES = (
    (
        r"=\s*[“”«‘’]|[“”»]\s*$",
        Text(
            'Replace the curly quotation marks with straight ones: name = "Alma".',
            'Remplacez les guillemets typographiques par des guillemets droits : nom = "Alma".',
        ),
    ),
    (
        r'".*\\',
        Text("Write / in place of \\ in a path.", "Écrivez / à la place de \\ dans un chemin."),
    ),
    (
        r"=\s*\d+(?:[,\s]\d+)+\s*$",
        Text(
            "Write a number with no space, and with a point for decimals: 12500.5.",
            "Écrivez un nombre sans espace, et avec un point décimal : 12500.5.",
        ),
    ),
    (
        r"""=\s*[^\s"'\[{]|^[^"]*"[^"]*$""",
        Text(
            'Put text between two straight quotation marks: name = "Alma".',
            'Mettez le texte entre deux guillemets droits : nom = "Alma".',
        ),
    ),
    (
        "",
        Text(
            'Write one setting a line, as name = "Alma", and close every quotation mark, bracket and brace.',
            'Écrivez un paramètre par ligne, comme nom = "Alma", et refermez chaque guillemet, crochet et accolade.',
        ),
    ),
)
_REPEATED = Text(
    "This setting or section is given twice. Keep one.", "Ce paramètre ou cette section figure deux fois. Gardez-en un."
)


@dataclass(frozen=True)
class Written:
    origin: Origin
    values: dict[str, Any] = field(default_factory=dict)
    places: dict[str, Origin] = field(default_factory=dict)
    """The row of each key outside the sections."""


def read_toml(path: Path, name: str) -> Written:
    lines = read_text(path, name).split("\n")
    values = _parse(list(lines), name)
    places: dict[str, Origin] = {}
    for number, line in enumerate(lines, 1):
        places.setdefault(line.partition("=")[0].strip().strip("\"'"), Origin(name, None, (number,)))
    return Written(Origin(name), values, places)


def _parse(lines: list[str], name: str) -> dict[str, Any]:
    """TOML wants quotation marks around `année` or `ordre des dates`. Users need not know."""
    for _ in range(_KEYS_MENDED):
        try:
            return tomllib.loads("\n".join(lines))
        except (ValueError, RecursionError) as error:
            reason = str(error)
        place = re.search(r"line (\d+), column (\d+)", reason)
        last = max((number for number, line in enumerate(lines, 1) if line.strip()), default=1)
        row, column = (int(place[1]), int(place[2]) - 1) if place else (last, -1)
        line = lines[row - 1]
        if (mended := _mend(line, column)) == line:
            break
        lines[row - 1] = mended
    repeated = re.match("Cannot (?:overwrite|declare)|Duplicate", reason)
    advice = _REPEATED if repeated else next(advice for cause, advice in _CAUSES if re.search(cause, line[:500]))
    raise fault("invalid_settings", _SYNTAX.format(line=shown(line), advice=advice), name, row=row)


def _mend(line: str, column: int) -> str:
    if line[column : column + 1] in ("\xa0", "\u202f"):
        return f"{line[:column]} {line[column + 1 :]}"
    for key in _BARE_KEY.finditer(line[:2000]):
        if key.start(1) <= column < key.end(1) and not re.fullmatch(r"[\w-]+", key[1], re.ASCII):
            return f'{line[: key.start(1)]}"{key[1]}"{line[key.end(1) :]}'
    return line


def read_sheet(sheet: Sheet) -> Written | None:
    """None when the sheet names no setting: `inventaire` may also be a list of equipment."""
    rows = [(number, cells) for number, cells in enumerate(islice(sheet.rows(), _SHEET_ROWS), 1) if cells]
    keyed = [(number, at) for number, cells in rows for at, cell in enumerate(cells[:5]) if _is_setting(text_of(cell))]
    first, at = min(keyed, key=lambda found: (found[1], found[0]), default=(0, 0))
    titled = (to for number, cells in rows if number < first for to, cell in enumerate(cells) if _is_value(cell))
    to = next((column for column in titled if column != at), at + 1)
    pairs = [(number, text_of(cells[at]), cells[to]) for number, cells in rows if len(cells) > max(at, to)]
    headers = [number for number, key, value in pairs if _is_header(key, text_of(value))]
    start = headers[0] + 1 if headers and headers[0] <= first else first
    if len({number for number, column in keyed if column == at}) < 2 and (not keyed or len(keyed) > 1 or len(rows) > 9):
        return None
    written = Written(Origin(sheet.file, sheet.name))
    for number, key, value in pairs:
        if number >= start and number not in headers and key and not is_blank(value):
            _put(written, key.rstrip(" :*"), value, number)
    return written


def _is_value(header: Value) -> bool:
    return fold(text_of(header)) in _VALUE_HEADERS


def _is_header(key: str, value: str) -> bool:
    return fold(key) in _KEY_HEADERS or _is_value(value)


def _is_setting(key: str) -> bool:
    return find_field(Settings, key) is not None or ("." in key and SECTIONS.get(key.partition(".")[0]) is not None)


def _put(written: Written, key: str, value: object, row: int) -> None:
    head, *rest = (part.strip() for part in key.split("."))
    section = SECTIONS.get(head)
    depth = {"report": 1, "protocols": 2}.get(section or "")
    *path, last = [section, *rest] if section and len(rest) == depth else [key]
    values = written.values
    for part in path:
        values = values.setdefault(part, {})
        if not isinstance(values, dict):
            break
    if not isinstance(values, dict) or last in values:
        raise fault("invalid_settings", _SYNTAX.format(line=key, advice=_REPEATED), *_at(written, row))
    values[last] = value
    written.places[key] = Origin(written.origin.file, written.origin.sheet, (row,))


def _at(written: Written, row: int) -> tuple[str, str | None, int]:
    return written.origin.file, written.origin.sheet, row
