"""The same dataset as a folder: a settings file, and one CSV file per table."""

from __future__ import annotations

import json
import re
import textwrap
from collections.abc import Iterator, Sequence

from ges_core.dataset.schema import Table
from ges_core.language import Language, figure, say
from ges_core.names import words
from ges_core.reading.sheets import Percent
from ges_core.results.protocol import Protocol
from ges_core.spreadsheet_text import csv_bytes
from ges_core.starter import forms, instructions
from ges_core.starter.examples import Cells, Filling, example_folder, filling
from ges_core.starter.values import listed, note


def folder_files(
    plugins_tables: Sequence[Table], language: Language, *, protocol: Protocol | None = None, example: str | None = None
) -> dict[str, bytes]:
    """Each file's content by its name. An example comes with its own tables alone, and in French just as it ships."""
    filled = filling(example, plugins_tables, language)
    tables = forms.tables_for(plugins_tables, protocol, filled.rows)
    files = {"instructions.txt": _text(_instructions(tables, protocol, filled, language))}
    if example and language == "fr":
        return files | {path.name: path.read_bytes() for path in sorted(example_folder(example).glob("[!.]*"))}
    files[f"{forms.SETTINGS.say(language)}.toml"] = _text(_settings(protocol, filled, language))
    for table in tables:
        if (rows := filled.rows.get(table.name.en, ())) or not example:
            files[f"{table.name.say(language)}.csv"] = _table(table, rows, language)
    return files


def _text(lines: Iterator[str]) -> bytes:
    return "".join(f"{line}\n" for line in lines).encode()


def _table(table: Table, rows: Sequence[Cells], language: Language) -> bytes:
    used = {field for row in rows for field in row}
    entries = [entry for entry in forms.table_entries(table) if entry.spec.name in used or not rows]
    lines = ([_cell(row.get(entry.spec.name), language) for entry in entries] for row in rows)
    return csv_bytes([[entry.name for entry in entries], *lines], language)


def _cell(value: object, language: Language) -> object:
    return f"{figure(value.fraction * 100, language, 12)} %" if isinstance(value, Percent) else value


def _settings(protocol: Protocol | None, filled: Filling, language: Language) -> Iterator[str]:
    """A setting with no value is there as a comment, unless it is required."""
    if filled.notice:
        yield from _comment(filled.notice.say(language))
    section: list[str] = []
    for path, entry in forms.setting_entries(protocol).items():
        if (name := forms.section_name(path, language)) != section:
            section = name
            yield f"[{'.'.join(map(_key, section))}]"
        values = say(listed(entry, None), language)
        yield from _comment(note(entry, language) + (f" ({values})" if values else ""))
        value = filled.settings.get(path, "")
        written = str(value) if isinstance(value, int | float) else json.dumps(say(value, language), ensure_ascii=False)
        yield f"{'' if value or entry.required else '# '}{_key(entry.name.say(language))} = {written}\n"


def _key(name: str) -> str:
    """Bare, as TOML allows: `annee_de_reference`."""
    return name if re.fullmatch(r"[\w-]+", name, re.ASCII) else "_".join(words(name))


def _comment(text: str) -> list[str]:
    return textwrap.wrap(text, 110, initial_indent="# ", subsequent_indent="# ")


def _instructions(
    tables: Sequence[Table], protocol: Protocol | None, filled: Filling, language: Language
) -> Iterator[str]:
    commands = instructions.commands(".", protocol.name if protocol else None)
    for paragraph in (instructions.TITLE, filled.notice, instructions.FOLDER_STEPS.format(commands=commands)):
        if paragraph:
            yield f"{paragraph.say(language)}\n"
    yield from (f"- {tip.say(language)}" for tip in instructions.TIPS)
    for table in tables:
        yield f"\n{table.name.say(language)}.csv\n{table.help.say(language)}"
        for entry in forms.table_entries(table):
            values = say(listed(entry, table), language)
            line = f"{entry.name.say(language):26}{note(entry, language)}" + (f" ({values})" if values else "")
            yield from textwrap.wrap(line, 118, initial_indent="  ", subsequent_indent=" " * 28)
