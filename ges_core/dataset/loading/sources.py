"""The table `sources`: what each source's rows inherit."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Annotated, Any

from pydantic import create_model

from ges_core.dataset.activity import SOURCE, ActivityRow
from ges_core.dataset.loading.cells import RATES, Measure, Style
from ges_core.dataset.loading.drafts import Draft
from ges_core.dataset.loading.fields import Spec, specs
from ges_core.dataset.loading.grid import REMARKS, Grid
from ges_core.dataset.loading.headers import Slot
from ges_core.dataset.loading.log import Log, suggestion
from ges_core.dataset.loading.texts import name_key, text_of
from ges_core.dataset.loading.written_units import tidy
from ges_core.dataset.schema import Row, Table
from ges_core.dataset.tables.energy_rules import ESTIMATES
from ges_core.findings import GesError
from ges_core.language import Text
from ges_core.names import Names
from ges_core.origins import Origin
from ges_core.reading.sheets import Value

_OF_ONE_ENERGY = frozenset({"unit", "price", "l_per_100km", "l_per_hour", "watts", "hours_per_day"})
_SUGGESTIONS = 50

_HELP = Text(
    "Optional: one row per source, whose other rows then inherit these columns.",
    "Facultatif : une ligne par source, dont les autres lignes héritent alors de ces colonnes.",
)
_CONFLICT = Text(
    'the source "{source}" is described twice, with "{one}" and with "{other}". Keep one row for it.',
    "la source « {source} » est décrite deux fois, avec « {one} » et avec « {other} ». Gardez-lui une seule ligne.",
)
_NOT_LISTED = Text(
    'The source "{source}" is not in the table "sources", which could supply it.{hint}',
    "La source « {source} » n'est pas dans la table « sources », qui pourrait le fournir.{hint}",
)


def sources_table(tables: Sequence[Table]) -> Table:
    """`sources` as a table: its model has every descriptive column of these tables, and requires only `source`."""
    return _sources_table(_activities(tables))


def _activities(tables: Sequence[Table]) -> tuple[type[Row], ...]:
    return tuple(table.model for table in tables if issubclass(table.model, ActivityRow))


@cache
def _sources_table(models: tuple[type[Row], ...]) -> Table:
    fields: dict[str, Any] = {"source": (Annotated[str, SOURCE], ...)}
    for model in models:
        for name, spec in specs(model).items():
            if name not in fields and _is_descriptive(spec):
                declared: Any = model.model_fields[name]
                fields[name] = (Annotated[(declared.annotation | None, *declared.metadata)], None)
    return Table(Text("sources", "sources"), create_model("SourceRow", __base__=Row, **fields), _HELP)


def _is_descriptive(spec: Spec) -> bool:
    if spec.kind in ("number", "integer"):
        return spec.name in RATES or spec.name in ("count", "model_year")
    return spec.kind not in ("date", "calculation")


@dataclass(frozen=True)
class _Fact:
    """One cell, with its value in each table where it has a meaning. With none, it is at fault."""

    cell: Value
    header: str
    origin: Origin
    meanings: dict[type[Row], object]


@dataclass
class _Source:
    name: str
    facts: dict[str, _Fact] = field(default_factory=dict)


class Register:
    def __init__(self, tables: Sequence[Table], log: Log) -> None:
        self._models, self._log = _activities(tables), log
        self._sources: dict[str, _Source] = {}
        self._fields: set[str] = set()
        self._hints: dict[str, Text] = {}
        self._meanings = cache(self._read_meanings)
        self.incomplete = False
        """Part of the table could not be read, so what a row lacks may well be there."""

    def __contains__(self, name: object) -> bool:
        return name_key(str(name)) in self._sources

    def add(self, grid: Grid, style: Style) -> None:
        headers = {slot.field: slot.header for slot in grid.slots}
        self._fields.update(headers)
        for row, description in grid.each_row():
            draft = Draft(grid.layout.model, grid.layout.origin((row,)), headers, self._log)
            facts = {
                slot.field: self._fact(slot, cell, style, draft) for slot, cell in grid.cells(description, row).items()
            }
            if (name := facts.pop("source", None)) is None:
                draft.record()  # says that the source is missing
            else:
                self._keep(text_of(name.cell), facts)

    def _fact(self, slot: Slot, cell: Value, style: Style, draft: Draft) -> _Fact:
        meanings = self._meanings(slot, cell, style)
        if not meanings:
            with draft.reading(slot.field):
                style.read(slot, cell)
        return _Fact(cell, slot.header, draft.origin, meanings)

    def _read_meanings(self, slot: Slot, cell: Value, style: Style) -> dict[type[Row], object]:
        """`equipment` is an excavator for energy and a chiller for refrigerants: each table takes only its own."""
        meanings = dict(self._readings(slot, cell, style))
        listed = {
            model: value
            for model, value in meanings.items()
            if (choices := specs(model)[slot.field].choices) and choices.get(text_of(cell))
        }
        return listed or meanings

    def _readings(self, slot: Slot, cell: Value, style: Style) -> Iterator[tuple[type[Row], object]]:
        for model in self._models:
            spec = specs(model).get(slot.field)
            # A source's `count` is its number of machines, never a herd or a town's cars.
            if spec and not (spec.name == "count" and model.model_fields["count"].is_required()):
                try:
                    yield model, style.read(slot, cell, spec)
                except GesError:
                    continue

    def _keep(self, name: str, facts: dict[str, _Fact]) -> None:
        source = self._sources.setdefault(name_key(name), _Source(name, facts))
        for key in () if source.facts is facts else sorted({*facts, *source.facts} - {*REMARKS}):
            one, other = source.facts.get(key), facts.get(key)
            if one and other and not _agree(one, other, key):
                self._conflict(source, key, one, other)
            elif other and not one:
                source.facts[key] = other

    def _conflict(self, source: _Source, key: str, one: _Fact, other: _Fact) -> None:
        message = _CONFLICT.format(source=source.name, one=text_of(one.cell), other=text_of(other.cell))
        self._log.error("conflicting_rows", message, one.origin, other.origin, column=other.header)
        source.facts[key] = _Fact(one.cell, one.header, one.origin, {})

    def bequeath(self, draft: Draft) -> None:
        """Gives a row what its source says, and it does not."""
        name = str(draft.values.get("source", ""))
        source = self._sources.get(name_key(name))
        if source is None:
            if self.incomplete:
                draft.faulty.update({"use", "energy", "unit", "vehicle"} - draft.values.keys())
            elif self._sources and name:
                draft.hints = dict.fromkeys(self._fields, self._hint(name))
            return
        withheld = {*draft.values, *draft.faulty, *_displaced(draft, source)}
        for key, fact in source.facts.items():
            if key in withheld or key not in specs(draft.model):
                continue
            if draft.model in fact.meanings:
                draft.values[key], draft.inherited[key] = fact.meanings[draft.model], fact.origin
                draft.headers = {**draft.headers, key: fact.header}
            elif not fact.meanings:
                draft.faulty.add(key)

    def _hint(self, name: str) -> Text:
        if name not in self._hints:
            few = len(self._hints) < _SUGGESTIONS  # each search goes through all the sources
            names = Names((source.name, source) for source in self._sources.values() if few)
            self._hints[name] = _NOT_LISTED.format(source=name, hint=suggestion(names.closest(name)))
        return self._hints[name]


def _agree(one: _Fact, other: _Fact, key: str) -> bool:
    return tidy(text_of(one.cell)) == tidy(text_of(other.cell)) if key == "unit" else one.meanings == other.meanings


def _displaced(draft: Draft, source: _Source) -> set[str]:
    """What a row's own cells rule out: the unit of another energy, or a second way to estimate."""
    values = draft.values
    displaced: set[str] = set()
    energy = source.facts.get("energy")
    if energy and "energy" in values and energy.meanings.get(draft.model) != values["energy"]:
        displaced |= _OF_ONE_ENERGY
    quantity, price = values.get("quantity"), values.get("price")
    if (isinstance(quantity, Measure) and any(quantity.units)) or (
        isinstance(price, Measure) and "/" in "".join(price.units)
    ):
        displaced.add("unit")
    if quantity is not None or any(all(key in values for key in keys) for keys in ESTIMATES.values()):
        displaced.update(key for keys in ESTIMATES.values() for key in keys)
    return displaced
