"""Turns a cell into its field's value, in the number and date style that the whole sheet shows."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from ges_core.choices import Choices
from ges_core.dataset.calculations import numbers_in, parse_calculation
from ges_core.dataset.loading.fields import Spec
from ges_core.dataset.loading.grid import REMARKS
from ges_core.dataset.loading.headers import Slot
from ges_core.dataset.loading.log import suggestion
from ges_core.dataset.loading.texts import text_of
from ges_core.dataset.loading.written_units import is_unit, size_in_column
from ges_core.language import Text
from ges_core.reading.booleans import parse_boolean
from ges_core.reading.dates import DateStyle, date_style, parse_date
from ges_core.reading.faults import CellError, refusal, shown
from ges_core.reading.numbers import NumberStyle, number_style, parse_number
from ges_core.reading.percentages import Scale, parse_percentage, percentage_scale
from ges_core.reading.sheets import Merged, Unreadable, Value

RATES = frozenset({"l_per_100km", "l_per_hour", "price", "watts", "hours_per_day", "charge_kg", "bin_m3", "annual_km"})
"""Numbers that describe a source and are never added up."""

_CHOICES_SHOWN = 30
_BARE = r"[0.,]*[1-9][\d.,]*"
_FORMULA_ERROR = re.compile(r"#(?:REF!|N/A|NAME\?|NOM\?|VALUE!|VALEUR!|DIV/0!|NUM!|NOMBRE!|NULL?!)")

_NOT_LISTED = Text(
    '"{value}" is not a known value.{hint} Write one of: {choices}{more}.',
    "« {value} » n'est pas une valeur connue.{hint} Écrivez l'une de celles-ci : {choices}{more}.",
)
_OR_PERCENTAGE = Text(", or a percentage", ", ou un pourcentage")
_NOT_WHOLE = Text("is not a whole number", "n'est pas un nombre entier")
_WRITE_WHOLE = Text("Write one, such as 2023 for a year.", "Écrivez-en un, comme 2023 pour une année.")
_NOT_PERCENT = Text(
    'this column is a percentage, not an amount in "{unit}". Correct its header.',
    "cette colonne est un pourcentage, et non une quantité en « {unit} ». Corrigez son en-tête.",
)


class Measure(NamedTuple):
    """A number with the units of its header and its cell. What they must be can depend on the rest of the row."""

    number: float
    units: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Style:
    numbers: NumberStyle
    dates: DateStyle
    scales: Mapping[Slot, Scale]

    def read(self, slot: Slot, value: Value, spec: Spec | None = None) -> object:
        """Raises CellError or UnitError."""
        spec = spec or slot.spec
        if isinstance(value, Merged) and (spec.kind == "integer" or spec.name in RATES):
            value = value.value
        if spec.choices is not None and (choice := _choice(value, spec, spec.choices)) is not None:
            return choice
        match spec.kind:
            case "number":
                number, unit = parse_number(value, self.numbers)
                return Measure(number, (slot.unit, unit))
            case "integer":
                return self._integer(slot, value, spec)
            case "percent":
                return self._percentage(slot, value)
            case "boolean":
                return parse_boolean(value)
            case "date":
                day = parse_date(value, self.dates)
                return day.date() if isinstance(day, dt.datetime) else day
            case "calculation":
                text = _text(value, merged=False)
                return parse_calculation(text, lambda number: parse_number(number, self.numbers)[0])
        return text_of(value, lines=True) if spec.name in REMARKS else _text(value)

    def has_doubtful_percentages(self, slot: Slot, values: Collection[Value]) -> bool:
        """Whether a column headed `(%)` holds only what would otherwise be fractions."""
        bare = [value for value in values if isinstance(value, str | float) and re.fullmatch(_BARE, text_of(value))]
        return "%" in slot.unit and bool(bare) and percentage_scale(bare, self.numbers) == "fraction"

    def _integer(self, slot: Slot, value: Value, spec: Spec) -> int:
        try:
            number, unit = parse_number(value, self.numbers)
        except CellError:
            raise refusal("invalid_number", value, _NOT_WHOLE, _WRITE_WHOLE) from None
        number *= size_in_column((slot.unit, unit), spec)
        if not number.is_integer():
            raise refusal("invalid_number", value, _NOT_WHOLE, _WRITE_WHOLE)
        return int(number)

    def _percentage(self, slot: Slot, value: Value) -> float:
        if slot.unit != "%" and is_unit(slot.unit):
            raise CellError("invalid_unit", _NOT_PERCENT.format(unit=slot.unit))
        return parse_percentage(_unsigned(value), self.numbers, self.scales.get(slot, "fraction"))


def find_style(
    columns: Mapping[Slot, Collection[Value]],
    separator: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
) -> Style:
    """`columns` holds each column's distinct values."""

    def cells(*kinds: str) -> Iterable[Value]:
        return (value for slot, values in columns.items() if slot.spec.kind in kinds for value in values)

    terms = [number for value in cells("calculation") if isinstance(value, str) for number in numbers_in(value)]
    numbers = number_style([*cells("number"), *map(_unsigned, cells("percent")), *terms], separator, decimal)
    scales: dict[Slot, Scale] = {
        slot: "percent" if "%" in slot.unit else percentage_scale(map(_unsigned, values), numbers)
        for slot, values in columns.items()
        if slot.spec.kind == "percent"
    }
    return Style(numbers, date_style(cells("date"), date_order), scales)


def _unsigned(value: Value) -> Value:
    """An uncertainty is written `± 15 %`."""
    return re.sub(r"^\s*(?:±|\+/?-)", "", value) if isinstance(value, str) else value


def _text(value: Value, *, merged: bool = True) -> str:
    text = text_of(value)
    if _FORMULA_ERROR.fullmatch(text):
        value = Unreadable(text)
    if isinstance(value, Unreadable) and not (merged and isinstance(value, Merged)):
        raise refusal("unreadable_cell", value, _NOT_WHOLE, _WRITE_WHOLE)
    return text


def _choice(value: Value, spec: Spec, choices: Choices) -> str | None:
    """The key; None where the cell may be something else than a listed value."""
    text = _text(value)
    if (key := choices.get(text)) is not None:
        return key
    if spec.column.free or (spec.kind != "text" and re.search(r"\d", text)):
        return None
    labels = [choices.label(key) for key in choices]
    more = _OR_PERCENTAGE if spec.kind == "percent" else "…" if len(labels) > _CHOICES_SHOWN else ""
    about = {"hint": suggestion(choices.closest(text)), "choices": labels[:_CHOICES_SHOWN], "more": more}
    raise CellError("unknown_value", _NOT_LISTED.format(value=shown(value), **about))
