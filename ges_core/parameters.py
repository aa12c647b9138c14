"""Cited figures kept in a TOML file, so that none is a literal in code."""

from __future__ import annotations

import tomllib
from collections.abc import Iterator, Mapping
from functools import cached_property
from pathlib import Path
from typing import Any

from ges_core.citations import cite
from ges_core.findings import PluginError
from ges_core.language import Text
from ges_core.trace import Default, Factor

_INCOMPLETE = Text(
    'In {file}, the parameter "{name}" lacks "{key}".', "Dans {file}, il manque « {key} » au paramètre « {name} »."
)


class Parameters:
    """Each figure has a `value`, a `unit`, labels `en` and `fr`, a `publication` and a place `at` in it.

    A figure takes from the tables around it what it does not state. In a `values` table, each key is one figure.
    `assumed = true` makes a figure a `Default`. A unit of `%` is written as a percentage and held as a fraction.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self._made: dict[tuple[str, Text | None], Factor] = {}

    def __getitem__(self, name: str) -> Factor:
        return self.get(name)

    def __contains__(self, name: str) -> bool:
        return name in self._entries

    def __iter__(self) -> Iterator[str]:
        return iter(self._entries)

    def get(self, name: str, of: Text | None = None) -> Factor:
        """The figure at a dotted name. `of` completes its label: leak rate, of a chiller."""
        if (name, of) not in self._made:
            try:
                self._made[name, of] = self._factor(self._entries[name], of)
            except KeyError as error:
                key = "value" if name not in self else error.args[0]
                raise PluginError(_INCOMPLETE.format(file=self.path.name, name=name, key=key)) from error
        return self._made[name, of]

    def keys(self, table: str) -> list[str]:
        """The names of the figures directly under a table."""
        return [name.rpartition(".")[2] for name in self._entries if name.rpartition(".")[0] == table]

    def _factor(self, entry: Mapping[str, Any], of: Text | None) -> Factor:
        label = Text(entry["en"], entry["fr"])
        return (Default if entry.get("assumed") else Factor)(
            entry["value"] / (100 if entry["unit"] == "%" else 1),
            entry["unit"],
            Text("{label} ({of})", "{label} ({of})").format(label=label, of=of) if of else label,
            citation=cite(entry["publication"], entry.get("at", ""), self._document.get("publications")),
            standing=entry.get("standing", "published"),
        )

    @cached_property
    def _document(self) -> dict[str, Any]:
        return tomllib.loads(self.path.read_text("utf-8"))

    @cached_property
    def _entries(self) -> dict[str, Mapping[str, Any]]:
        return dict(_entries({key: value for key, value in self._document.items() if key != "publications"}, "", {}))


def _entries(table: Mapping[str, Any], name: str, around: Mapping[str, Any]) -> Iterator[tuple[str, Mapping[str, Any]]]:
    stated = {**around, **{key: value for key, value in table.items() if not isinstance(value, dict)}}
    if "value" in table:
        yield name, stated
    for key, inner in table.items():
        if key == "values":
            yield from ((f"{name}.{item}", {**stated, "value": value}) for item, value in inner.items())
        elif isinstance(inner, dict):
            yield from _entries(inner, f"{name}.{key}".lstrip("."), stated)
