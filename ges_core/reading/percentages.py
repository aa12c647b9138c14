"""Columns of percentages, where a bare `0,7` and a bare `70` may mean the same."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import Literal

from ges_core.language import Text
from ges_core.reading.faults import CellError, refusal
from ges_core.reading.numbers import NumberStyle, parse_number
from ges_core.reading.sheets import Merged, Value

Scale = Literal["percent", "fraction", "mixed"]

_NO_PERCENTAGE = Text("is not a percentage", "n'est pas un pourcentage")
_MIXED = Text(
    "is in a column that mixes fractions (1 or less) and percentages (more than 1)",
    "est dans une colonne qui mêle des fractions (1 ou moins) et des pourcentages (plus de 1)",
)
_WRITE_THE_SIGN = Text("Write each with its sign, such as 70 %.", "Écrivez chaque valeur avec son signe, comme 70 %.")


def percentage_scale(values: Iterable[Value], style: NumberStyle) -> Scale:
    """What the bare numbers of one column are. Zero is the same either way, and says nothing."""
    above_one = set()
    for value in values:
        with suppress(CellError):
            number, unit = parse_number(_unmerged(value), style)
            if number and not unit:
                above_one.add(abs(number) > 1)
    if len(above_one) == 2:
        return "mixed"
    return "percent" if True in above_one else "fraction"


def parse_percentage(value: Value, style: NumberStyle, scale: Scale) -> float:
    """The fraction: 0.7 for 70 %. Under a header that says `(%)`, the scale is `percent`."""
    number, unit = parse_number(_unmerged(value), style)
    if unit not in ("", "%"):
        raise refusal("invalid_percentage", value, _NO_PERCENTAGE, _WRITE_THE_SIGN)
    if number and not unit and scale == "mixed":
        raise refusal("ambiguous_percentage", value, _MIXED, _WRITE_THE_SIGN)
    return number / 100 if unit or scale == "percent" else number


def _unmerged(value: Value) -> Value:
    """A percentage holds for each row that it spans."""
    return value.value if isinstance(value, Merged) else value
