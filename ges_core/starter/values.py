"""What a column accepts: its list of values, and the help that goes with it."""

from __future__ import annotations

from ges_core.boundaries import INVENTORIES
from ges_core.dataset.schema import Table
from ges_core.language import NO, YES, Language, Text
from ges_core.starter.forms import Entry
from ges_core.vocabulary import COOLING_EQUIPMENT, MACHINES

_AMOUNT_UNITS = ("L", "m3", "kWh", "MWh", "GJ", "kg", "t")
# Free text to the loader, but a list still spares typing. The settings have no table.
_SUGGESTED: dict[tuple[str, str], tuple[Text | str, ...]] = {
    ("energy", "unit"): _AMOUNT_UNITS,
    ("sources", "unit"): _AMOUNT_UNITS,
    ("sources", "equipment"): tuple(each.label(key) for each in (MACHINES, COOLING_EQUIPMENT) for key in each),
    ("factors", "unit"): ("g/L", "g/m3", "g/kWh", "g/kg", "kg/GJ"),
    ("targets", "inventory"): tuple(INVENTORIES.label(key) for key in INVENTORIES),
    ("", "decimal"): (Text("comma", "virgule"), Text("point", "point")),
}
_REQUIRED = Text("Required.", "Obligatoire.")
_OR_INHERITED = Text(
    'Required, unless the table "sources" gives it.', "Obligatoire, sauf si la table « sources » le fournit."
)
_UNIT = Text("In {unit}.", "En {unit}.")
_KINDS = {
    "date": Text("A date, such as 2024-03-31.", "Une date, comme 2024-03-31."),
    "percent": Text("A percentage, such as 70 %.", "Un pourcentage, comme 70 %."),
}


def listed(entry: Entry, table: Table | None) -> tuple[Text | str, ...]:
    """The values to offer. Others may be accepted too."""
    spec = entry.spec
    if suggested := _SUGGESTED.get((table.name.en if table else "", spec.name)):
        return suggested
    if spec.choices is not None:
        return tuple(spec.choices.label(key) for key in spec.choices)
    return (YES, NO) if spec.kind == "boolean" else ()


def note(entry: Entry, language: Language, *, inherited: bool = False) -> str:
    """The column's own help, then what its model says about it."""
    spec = entry.spec
    parts = [
        spec.column.help,
        _UNIT.format(unit=spec.column.unit) if spec.column.unit else None,
        _KINDS.get(spec.kind) if spec.choices is None else None,
        (_OR_INHERITED if inherited else _REQUIRED) if entry.required else None,
    ]
    return " ".join(part.say(language) for part in parts if part)
