"""Nothing vanishes: each activity row of the year is in a line or in an exclusion, and each gap is named."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ges_core.calculation.context import Context
from ges_core.dataset.activity import ActivityRow
from ges_core.dataset.dataset import Exclusion
from ges_core.dataset.schema import Row
from ges_core.dataset.tables.territory import KnownEmissionRow
from ges_core.findings import Finding
from ges_core.language import Text
from ges_core.origins import Origin, merge
from ges_core.results.lines import Line
from ges_core.results.result import Result
from ges_core.vocabulary import USES

_USE_OUTSIDE = Text(
    'The table {table}, for the use "{use}", is outside this protocol\'s boundary.',
    "La table {table}, pour l'usage « {use} », est hors du périmètre de ce protocole.",
)
_TABLE_OUTSIDE = Text(
    "The table {table} is outside this protocol's boundary.", "La table {table} est hors du périmètre de ce protocole."
)
_NO_USE = Text(
    "These emissions have no use, so no sector takes them. Write their use.",
    "Ces émissions n'ont pas d'usage ; aucun secteur ne les reçoit donc. Écrivez leur usage.",
)
_MISSING = Text(
    '{inventory}: the required sector "{sector}" has no data, and is not reported. Tables that supply it: {tables}.',
    "{inventory} : le secteur obligatoire « {sector} » n'a pas de données ; il n'est pas déclaré. Tables qui "
    "l'alimentent : {tables}.",
)


def exclusions(context: Context, lines: Iterable[Line]) -> tuple[Exclusion, ...]:
    counted = {id(row) for line in lines for row in line.rows}
    reasons: dict[int, tuple[Row, Text, str | None]] = {}
    for entry in context._exclusions:
        reasons.setdefault(id(entry[0]), entry)
    for activity in context.dataset.activities(context.year):
        if id(activity) not in counted and id(activity) not in reasons:
            reasons[id(activity)] = (activity, _outside(context, activity), None)
    grouped: dict[tuple[str, Text], list[Origin]] = {}
    for row, reason, source in reasons.values():
        if id(row) not in counted:
            name = source or getattr(row, "facility", None) or getattr(row, "source", None) or ""
            grouped.setdefault((name, reason), []).append(row.location)
    return (
        *(Exclusion(source, reason, merge(origins)) for (source, reason), origins in grouped.items()),
        *(exclusion for year, exclusion in context.dataset.left_out if year in (None, context.year)),
    )


def _outside(context: Context, row: ActivityRow) -> Text:
    table = next((table.name for table in context.dataset.tables if isinstance(row, table.model)), type(row).__name__)
    if row.use:
        return _USE_OUTSIDE.format(table=table, use=USES.label(row.use))
    if isinstance(row, KnownEmissionRow):
        context.report("no_use", "warning", _NO_USE, [row])
        return _NO_USE
    return _TABLE_OUTSIDE.format(table=table)


def missing_sectors(result: Result) -> Iterator[Finding]:
    for sector in result.missing:
        tables = [result.dataset.table_name(name) for name in sector.tables] or "—"
        message = _MISSING.format(inventory=sector.inventory.label, sector=sector.label, tables=tables)
        yield Finding("missing_sector", "warning", message)
