"""Yes and no, in both languages."""

from __future__ import annotations

from ges_core.language import Text
from ges_core.reading.faults import refusal
from ges_core.reading.sheets import Merged, Value

_YES = ("oui", "o", "yes", "y", "vrai", "v", "true", "t", "x", "✓", "✔", "☑", "1", "1.0", "1,0")
_NO = ("non", "n", "no", "faux", "f", "false", "☐", "0", "0.0", "0,0")
_ANSWERS = dict.fromkeys(_YES, True) | dict.fromkeys(_NO, False)

_NEITHER = Text("is neither yes nor no", "n'est ni oui ni non")
_WRITE_ONE = Text("Write yes or no.", "Inscrivez oui ou non.")


def parse_boolean(value: Value) -> bool:
    """An empty cell is refused: its default is the caller's to give."""
    if isinstance(value, Merged):
        return parse_boolean(value.value)
    if isinstance(value, float | int) and value in (0, 1):
        return bool(value)
    if isinstance(value, str) and (answer := _ANSWERS.get(value.strip().casefold().removesuffix("."))) is not None:
        return answer
    raise refusal("invalid_boolean", value, _NEITHER, _WRITE_ONE)
