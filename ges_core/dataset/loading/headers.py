"""What one header means: a field, perhaps with a unit, or one energy of a wide sheet."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import zip_longest

from ges_core.dataset.loading.fields import Spec, find_field, specs
from ges_core.dataset.loading.texts import text_of
from ges_core.dataset.loading.written_units import is_remark, is_unit
from ges_core.dataset.schema import Column, Row
from ges_core.dataset.tables.energy import EnergyRow
from ges_core.energies import ENERGIES
from ges_core.language import Text
from ges_core.names import singular, words
from ges_core.reading.sheets import Value
from ges_core.units import UnitError, ratio

_UNIT_COLUMN = specs(EnergyRow)["unit"]
_PARENTHESES = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_LONGEST = 200
_UNIT_WORDS = frozenset({"unit", "unite", "uom"})
_AMOUNT_WORDS = frozenset(
    {"quantity", "quantite", "qte", "qty", "consommation", "conso", "consumption", "use", "usage", "volume", "total"}
    | {"totale", "annuelle", "annual", "consomme", "consommee", "de", "d", "du", "of", "en", "mesure", "measure"}
)
IGNORED = Spec("", Column("", Text("", "")), "text", None, False)
"""A column that is looked at, to filter rows, and that fills no field."""


@dataclass(frozen=True, eq=False)
class Slot:
    """A column of a sheet. With an `energy`, it is that energy's quantity or unit in a wide sheet."""

    header: str
    spec: Spec
    unit: str = ""
    energy: str | None = None
    index: int = -1

    @property
    def field(self) -> str:
        return self.spec.name


@lru_cache(maxsize=4096)
def read_header(header: str, model: type[Row]) -> Slot | None:
    if not header or len(header) > _LONGEST:
        return None
    for name, units in _readings(header):
        spec, energy = _meaning(name, model)
        if spec is None:
            continue
        unit = " ".join(units) if spec.kind in ("number", "integer", "percent") else ""
        if spec.name == "quantity" and not energy and "/" in unit:  # Consommation (L/100 km)
            spec = find_field(model, unit) or spec
        if spec.name == "l_per_100km" and words(name)[:1] in (("kwh",), ("kg",)):
            unit = unit or f"{words(name)[0]}/100 km"
        return Slot(header, spec, unit, energy)
    if issubclass(model, EnergyRow) and is_amount_unit(header):
        return Slot(header, specs(model)["quantity"], header)
    return None


def with_units(headers: Sequence[str], below: Sequence[Value], model: type[Row]) -> list[str] | None:
    """The headers with their units, when the row below holds nothing else. One header may span `kWh` and `$`."""
    joined, name, found = [], "", False
    for header, cell in zip_longest(headers, below, fillvalue=""):
        name, unit = str(header) or name, text_of(cell).strip("()[]-–— ")
        slot = read_header(name, model)
        if unit and (unit[0].isdigit() or not is_unit(unit) or (slot and slot.spec.kind == "text")):
            return None
        found |= bool(text_of(cell) and slot and slot.spec.kind != "text")
        joined.append(f"{name} ({unit})" if unit else str(header))
    return joined if found and joined != list(headers) else None


def is_amount_unit(text: str) -> bool:
    with suppress(UnitError):
        return any(ratio(text, unit) for unit in ("L", "kg", "GJ"))
    return False


def _readings(header: str) -> Iterator[tuple[str, list[str]]]:
    """The ways to cut a header into a name and its unit, the likeliest first."""
    name = " ".join(_PARENTHESES.sub(" ", header).split())
    units = [inside.strip() for inside in _PARENTHESES.findall(header) if inside.strip() and not is_remark(inside)]
    units = [re.sub(r"^(?:en|in) ", "", unit) for unit in units]
    signed = bool(re.search("[$%¢]", name))  # folding drops signs, and would drop the unit with them
    if units and not any(map(is_unit, units)):
        yield header, []  # Année (modèle), Mazout (lourd)
    if not signed:
        yield name, units
    for cut in re.finditer(r"[ _,]+(?:(?:en|in)[ _])?|(?=[$%¢])", name):
        if is_unit(unit := name[cut.end() :].replace("_", " ")):
            yield name[: cut.start()], [unit, *units]
    yield header, units if any(map(is_unit, units)) else []
    if " / " in name:  # both languages
        yield name.partition(" / ")[0], units


def _meaning(name: str, model: type[Row]) -> tuple[Spec | None, str | None]:
    if spec := find_field(model, name):
        return spec, None
    if not issubclass(model, EnergyRow):
        measured = any(spec.column.unit for spec in specs(model).values())
        return _UNIT_COLUMN if measured and find_field(EnergyRow, name) is _UNIT_COLUMN else None, None
    tokens = [(word, singular(word)) for word in words(re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", name))]
    kept = " ".join(word for word, key in tokens if not {word, key} & (_UNIT_WORDS | _AMOUNT_WORDS))
    energy = ENERGIES.get(name) or (None if re.search(r"\d[.,]\d", name) else ENERGIES.get(kept))
    field = "unit" if any(key in _UNIT_WORDS for _, key in tokens) else "quantity"
    return (specs(model)[field], energy) if energy else (None, None)
