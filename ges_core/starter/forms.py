"""Which tables and settings a new dataset offers, and in what order their columns come."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass

from ges_core.dataset.activity import ActivityRow
from ges_core.dataset.catalogue import TABLES
from ges_core.dataset.loading.fields import Spec, find_field, specs
from ges_core.dataset.loading.settings_text import SECTIONS
from ges_core.dataset.loading.sources import sources_table
from ges_core.dataset.schema import Row, Table
from ges_core.dataset.settings import ReportSettings, Settings
from ges_core.language import Language, Text
from ges_core.results.protocol import Options, Protocol

SETTINGS = Text("inventory", "inventaire")

_ALWAYS = ("sources", "targets", "actions")
_SERVED_BY = {
    "energy": ("factors",),
    "waste": ("facilities", "composition", "population"),
    "wastewater": ("population",),
    "registrations": ("population",),
}
# What most people fill in, where a model's own order would not put it first.
_LEADING = {
    "sources": ("source", "use", "operator", "group", "energy", "unit", "vehicle", "model_year", "air_conditioned"),
    "energy": ("source", "use", "energy", "quantity", "unit", "start", "end", "date", "year", "vehicle", "operator"),
    "refrigerants": ("source", "refrigerant", "use", "year"),
    "waste": ("facility", "year", "tonnes", "origin"),
    "emissions": ("source", "gas", "tonnes", "use", "year"),
}


@dataclass(frozen=True)
class Entry:
    """A column or a setting, as it is offered."""

    spec: Spec
    name: Text
    required: bool = False
    usual: bool = True
    """False for what few rows need."""


def every_table(tables: Sequence[Table]) -> list[Table]:
    """With `sources`, after the first: energy is where everybody starts."""
    return [*tables[:1], sources_table(tables), *tables[1:]]


def tables_for(tables: Sequence[Table], protocol: Protocol | None, filled: Collection[str] = ()) -> list[Table]:
    """A plugin's table is always kept: it may serve a calculator without supplying a sector."""
    if protocol is None:
        return every_table(tables)
    supplying = {name for sector in protocol.sectors for name in sector.tables}
    needed = {*supplying, *_ALWAYS, *filled, *(name for each in supplying for name in _SERVED_BY.get(each, ()))}
    unneeded = {table.name.en for table in TABLES} - needed
    return [table for table in every_table(tables) if table.name.en not in unneeded]


def table_entries(table: Table) -> list[Entry]:
    """The row's name, the required columns, the table's own, then those that all activities share."""
    model, found = table.model, specs(table.model)
    activity = issubclass(model, ActivityRow)
    required = [name for name in found if model.model_fields[name].is_required() and not (activity and name == "year")]
    leading = _LEADING.get(table.name.en) or (("source", *required, "year") if activity else ())
    own = [name for name in found if not (activity and name in specs(ActivityRow))]
    usual = {*leading, *required, *(() if table.name.en in ("sources", "energy") else own)}
    return [
        Entry(found[name], column_name(model, found[name]), name in required, name in usual)
        for name in dict.fromkeys([*leading, *required, *own, *found])
    ]


def column_name(model: type[Row], spec: Spec) -> Text:
    english = "L/100 km" if spec.name == "l_per_100km" else spec.name.replace("_", " ")
    english = spec.column.french if spec.column.french.lower() == english else english  # CO2, L0
    return Text(english if find_field(model, english) is spec else spec.name, spec.column.french)


def setting_entries(protocol: Protocol | None = None) -> dict[tuple[str, ...], Entry]:
    """Each setting by its path, such as `("report", "authors")`."""
    entries = dict(_section((), Settings))
    entries.update(_section(("report",), ReportSettings))
    if protocol is not None:
        options = _section(("protocols", protocol.name), protocol.options)
        entries.update((path, entry) for path, entry in options if path[-1] not in specs(Options))
    return entries


def section_name(path: Sequence[str], language: Language) -> list[str]:
    """The sections that hold a setting, as a user writes them."""
    return [SECTIONS.label(path[0]).say(language), *path[1:-1]] if len(path) > 1 else []


def _section(path: tuple[str, ...], model: type[Row]) -> Iterator[tuple[tuple[str, ...], Entry]]:
    for name, spec in specs(model).items():
        yield (*path, name), Entry(spec, column_name(model, spec), model.model_fields[name].is_required())
