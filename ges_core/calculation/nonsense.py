"""What is wrong with a thing that a plugin gave, if anything: caught here, it can still be laid at its door."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cache, lru_cache
from string import Formatter
from typing import get_args

from ges_core.boundaries import Status
from ges_core.dataset.schema import Row
from ges_core.factors.gwp import UNWEIGHTED, potential
from ges_core.findings import SEVERITIES, Finding
from ges_core.language import Text
from ges_core.results.lines import CO2E, Line, Method
from ges_core.results.protocol import Protocol
from ges_core.trace import Term
from ges_core.vocabulary import GWP_SETS

STATUSES = get_args(Status)

_INSTEAD = Text("it gave {what} in place of {kind}", "elle a donné {what} au lieu de {kind}")
_NO_SUCH_SECTOR = Text(
    'it gave a line to the sector "{sector}", which nothing declares',
    "elle a donné une ligne au secteur « {sector} », que rien ne déclare",
)
_NO_SUCH_AXIS = Text(
    "it gave a line whose scope, champ or status does not exist",
    "elle a donné une ligne dont la portée, le champ ou le statut n'existe pas",
)
_OUTRANKS = Text(
    'it gave a required line to the sector "{sector}", which is not required',
    "elle a donné une ligne obligatoire au secteur « {sector} », qui ne l'est pas",
)
_NO_SUCH_GAS = Text('it gave the gas "{gas}", which has no GWP', "elle a donné le gaz « {gas} », qui n'a pas de PRP")
_NOT_TONNES = Text(
    'it gave {gas} in "{unit}", where tonnes are needed, as in .named(label, "t")',
    'elle a donné {gas} en « {unit} », là où il faut des tonnes, comme dans .named(label, "t")',
)
_UNFILLED = Text('nothing fills a place of its text "{text}"', "rien ne remplit une case de son texte « {text} »")


def in_line(line: object, protocol: Protocol) -> Text | None:
    if not isinstance(line, Line) or not isinstance(line.co2e, Term) or line.co2e.unit != CO2E:
        return _instead(line, "Context.line(…)")
    if not any(line.sector is sector for sector in protocol.sectors) and line.sector not in protocol.sectors:
        return _NO_SUCH_SECTOR.format(sector=line.sector.name)
    if not ({line.scope, line.champ} <= {1, 2, 3} and line.status in STATUSES):
        return _NO_SUCH_AXIS
    if line.status == "required" != line.sector.status:
        return _OUTRANKS.format(sector=line.sector.name)
    return _in_masses(line) or _in_description(line)


def _in_masses(line: Line) -> Text | None:
    for gas, mass in (*line.gases.items(), *([("CO2", line.biogenic)] if line.biogenic is not None else ())):
        if not isinstance(mass, Term):
            return _instead(mass, "Term")
        if not _is_gas(gas):
            return _NO_SUCH_GAS.format(gas=gas)
        if mass.unit != "t":  # kilograms taken for tonnes would be a thousand times too many
            return _NOT_TONNES.format(gas=gas, unit=mass.unit)
    return None


def _in_description(line: Line) -> Text | None:
    kinds: list[tuple[object, type]] = [(line.method, Method), (line.source, str), *((row, Row) for row in line.rows)]
    kinds += [(line.quantity, Term)] * (line.quantity is not None) + [(line.code, str)] * (line.code is not None)
    for value, kind in kinds:
        if not isinstance(value, kind):
            return _instead(value, kind.__name__)
    return next(filter(None, map(in_text, (line.method.title, line.method.description, *line.assumptions))), None)


def in_finding(finding: object) -> Text | None:
    if not isinstance(finding, Finding):
        return _instead(finding, "Finding")
    return in_text(finding.message) if finding.severity in SEVERITIES else _instead(finding.severity, *SEVERITIES)


def in_exclusion(row: object, reason: object, source: object) -> Text | None:
    if not isinstance(row, Row):
        return _instead(row, "Row")
    return in_text(reason) if isinstance(source, str | None) else _instead(source, "str")


def in_details(value: object) -> Text | None:
    if isinstance(value, Mapping):
        return (
            in_details(list(value.values())) if all(isinstance(key, str) for key in value) else _instead(value, "JSON")
        )
    if isinstance(value, list | tuple):
        return next(filter(None, map(in_details, value)), None)
    if isinstance(value, Text):
        return in_text(value)
    plain = isinstance(value, str | int | None) or (isinstance(value, float) and math.isfinite(value))
    return None if plain else _instead(value, "JSON")


def in_text(text: object) -> Text | None:
    if not isinstance(text, Text) or not (isinstance(text.en, str) and isinstance(text.fr, str)):
        return _instead(text, "Text(en, fr)")
    if text.values and not _places(text.en, text.fr) <= {name for name, _ in text.values}:
        return _UNFILLED.format(text=text.en)
    return None


@lru_cache(maxsize=1024)
def _places(*phrases: str) -> frozenset[str]:
    return frozenset(name for phrase in phrases for _, name, _, _ in Formatter().parse(phrase) if name is not None)


@cache
def _is_gas(gas: str) -> bool:
    return gas in UNWEIGHTED or any(potential(gas, name) for name in GWP_SETS)


def _instead(value: object, *kinds: str) -> Text:
    return _INSTEAD.format(what=repr(value)[:60], kind=kinds)
