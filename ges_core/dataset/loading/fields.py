"""What a model's annotations say about how to read each of its columns."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from ges_core.choices import Choices
from ges_core.dataset.calculations import Calculation
from ges_core.dataset.schema import Column, Row, columns
from ges_core.language import Text
from ges_core.names import Names, words

Kind = Literal["text", "number", "integer", "percent", "boolean", "date", "calculation"]

_KINDS: dict[object, Kind] = {
    Calculation: "calculation",
    float: "number",
    int: "integer",
    bool: "boolean",
    dt.date: "date",
}
_LINKS = frozenset({"de", "du", "des", "d", "la", "le", "of", "the"})


@dataclass(frozen=True, eq=False)
class Spec:
    """One field that users fill in."""

    name: str
    column: Column
    kind: Kind
    choices: Choices | None
    is_ratio: bool
    """A plain number for which `46 %` can only mean 0.46."""

    @property
    def label(self) -> Text:
        return Text(self.name, self.column.french)


@cache
def specs(model: type[Row]) -> Mapping[str, Spec]:
    return {name: _spec(name, column, model.model_fields[name]) for name, column in columns(model).items()}


def find_field(model: type[Row], name: str) -> Spec | None:
    """The field that a header or a key names, in either language."""
    names = field_names(model)
    return names.get(name) or names.get(_unlinked(name))


@cache
def field_names(model: type[Row]) -> Names[Spec]:
    found = specs(model).values()
    spellings = [(name, spec) for spec in found for name in (spec.column.french, spec.name)]
    spellings += [(alias, spec) for spec in found for alias in spec.column.aliases]
    return Names([*spellings, *((_unlinked(name), spec) for name, spec in spellings)])


def _unlinked(name: str) -> str:
    """`date début` for `date de début`."""
    return " ".join(word for word in words(name) if word not in _LINKS)


def _spec(name: str, column: Column, field: FieldInfo) -> Spec:
    leaves = list(_leaves(field.annotation))
    kinds = [kind for type_, kind in _KINDS.items() if type_ in leaves]
    kind: Kind = "percent" if column.percent else kinds[0] if kinds else "text"
    literals = {leaf: (leaf, leaf) for leaf in leaves if isinstance(leaf, str)}
    small = any(getattr(bound, "le", 3) <= 2 for bound in field.metadata if isinstance(getattr(bound, "le", ""), int))
    choices = column.choices or (Choices(**literals) if literals else None)
    return Spec(name, column, kind, choices, small or name.endswith("ratio"))


def _leaves(annotation: object) -> Iterator[object]:
    """The types of a union, and the values of a `Literal`."""
    arguments = get_args(annotation)
    if not arguments:
        yield annotation
    for argument in arguments[:1] if get_origin(annotation) is Annotated else arguments:
        yield from _leaves(argument)
