"""Which total each target is for."""

from __future__ import annotations

from ges_core.boundaries import INVENTORIES, inventory_named
from ges_core.dataset.tables.plans import TargetRow
from ges_core.findings import DataError, Finding
from ges_core.language import Text
from ges_core.results.result import Result

_SYNONYMS = {"corporate": "organization", "organization": "corporate"}

_TOO_EARLY = Text(
    "the target's year, {year}, is before the base year, {base}. Write a later year, or change base_year.",
    "l'année de la cible, {year}, précède l'année de référence, {base}. Écrivez une année ultérieure, ou changez "
    "annee_reference.",
)
_UNKNOWN = Text(
    '"{name}" is not an inventory. Write one of: {known}.', "« {name} » n'est pas un inventaire. Écrivez : {known}."
)
_ELSEWHERE = Text(
    'this protocol has no total "{name}", so its target is not shown.',
    "ce protocole n'a pas de total « {name} » ; sa cible n'est donc pas présentée.",
)
_NO_BASE = Text(
    'the inventory "{name}" is not reported in {base}, so its target has no base and is not shown. Add its rows.',
    "l'inventaire « {name} » n'est pas déclaré en {base} ; sa cible n'a donc pas de base et n'est pas présentée. "
    "Ajoutez ses lignes.",
)
_TWICE = Text(
    "this inventory already has another target for {year}. Keep one.",
    "cet inventaire a déjà une autre cible pour {year}. Gardez-en une.",
)


def targets_of(base: Result) -> tuple[dict[tuple[str, int], TargetRow], list[Finding]]:
    """By total and year. A project's targets are all for its one year."""
    found: dict[tuple[str, int], TargetRow] = {}
    findings: list[Finding] = []
    for row in base.dataset.rows(TargetRow):
        try:
            name = _total(base, row)
        except DataError as error:
            findings += error.findings
            continue
        about = {"name": row.inventory, "base": base.year}
        if name not in base.totals:
            findings.append(Finding("other_inventory", "note", _ELSEWHERE.format(**about), (row.location,)))
        elif not base.counted(name):
            findings.append(Finding("missing_sector", "warning", _NO_BASE.format(**about), (row.location,)))
        elif (
            found.setdefault((name, row.year if base.protocol.recurring else base.year), row).reduction != row.reduction
        ):
            findings += row.error("duplicate_row", _TWICE.format(year=row.year), "reduction").findings
    return found, findings


def _total(base: Result, row: TargetRow) -> str:
    if row.year < base.year:
        raise row.error("bad_value", _TOO_EARLY.format(year=row.year, base=base.year), "year")
    name = inventory_named(row.inventory, base.protocol.inventories)
    if name is None:
        known = [INVENTORIES.label(total) for total in base.totals]
        raise row.error("unknown_inventory", _UNKNOWN.format(name=row.inventory, known=known), "inventory")
    return name if name in base.totals else _SYNONYMS.get(name, name)
