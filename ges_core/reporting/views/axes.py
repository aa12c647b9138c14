"""The ways in which lines can be sorted into the rows of a table."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ges_core.analysis.sources import by_source
from ges_core.energies import ENERGIES
from ges_core.grouping import grouped
from ges_core.language import Text
from ges_core.reporting.views.common import SECTOR, SOURCE
from ges_core.results.lines import Line, tonnes, vehicle_label

SCOPES = {
    1: Text("Scope 1: direct", "Portée 1 : directes"),
    2: Text("Scope 2: purchased energy", "Portée 2 : énergie achetée"),
    3: Text("Scope 3: other indirect", "Portée 3 : autres indirectes"),
}
CHAMPS = {
    1: Text("Champ 1: direct control", "Champ 1 : contrôle direct"),
    2: Text("Champ 2: contracted", "Champ 2 : sous-traitance"),
    3: Text("Champ 3: territory", "Champ 3 : territoire"),
}
STATUSES = {
    "required": Text("in the total", "dans le total"),
    "optional": Text("optional, outside the total", "facultatif, hors total"),
    "informational": Text("informational, outside the total", "informatif, hors total"),
}
_UNSTATED = Text("Not stated", "Non précisé")


def kind(line: Line) -> Text:
    return ENERGIES.label(line.energy) if line.energy else line.method.title


def _vehicle(line: Line) -> Text | str:
    if line.co2e_t < 0 and not line.source:
        return line.method.title
    return vehicle_label(line.vehicle) if line.vehicle else _UNSTATED


AXES: dict[str, tuple[Text, Callable[[Line], Text | str]]] = {
    "inventory": (Text("Inventory", "Inventaire"), lambda line: line.sector.inventory.label),
    "sector": (SECTOR, lambda line: line.sector.label),
    "source": (SOURCE, lambda line: line.name),
    "energy": (Text("Energy or process", "Énergie ou procédé"), kind),
    "vehicle": (Text("Class", "Catégorie"), _vehicle),
    "group": (Text("Group", "Service ou phase"), lambda line: (line.row and line.row.group) or _UNSTATED),
    "method": (Text("Method", "Méthode"), lambda line: line.method.title),
    "scope": (Text("Scope", "Portée"), lambda line: SCOPES[line.scope]),
    "champ": (Text("Champ", "Champ"), lambda line: CHAMPS[line.champ]),
}


def sorted_by(lines: Iterable[Line], axis: str) -> list[tuple[Text | str, list[Line]]]:
    """Each row's label and lines: in their own order for sectors, scopes and champs, else the largest first."""
    label = AXES[axis][1]
    groups = by_source(lines) if axis == "source" else grouped(lines, label)
    if axis in ("scope", "champ"):
        groups.sort(key=lambda same: getattr(same[0], axis))
    elif axis not in ("inventory", "sector"):
        groups.sort(key=lambda same: -tonnes(same))
    return [(label(same[0]), same) for same in groups]
