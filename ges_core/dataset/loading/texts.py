"""A cell as text."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

from ges_core.names import words
from ges_core.reading.faults import shown
from ges_core.reading.sheets import Merged, Unreadable, Value

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1b\x7f\xad\u200b\u200e\u200f\u202a-\u202e\u2060\ufeff]")


def text_of(value: Value, *, lines: bool = False) -> str:
    """What the user sees in a cell, with single plain spaces; on one line unless `lines`."""
    if isinstance(value, Merged):
        return text_of(value.value, lines=lines)
    if isinstance(value, Unreadable):
        return value.shown
    if not isinstance(value, str):
        return str(value if isinstance(value, bool) else shown(value))
    if not (value.isascii() and value.isprintable()):
        value = unicodedata.normalize("NFC", _INVISIBLE.sub("", value))
    if lines:
        return "\n".join(" ".join(line.split()) for line in value.strip().splitlines())
    return " ".join(value.split())


def is_blank(value: Value) -> bool:
    return isinstance(value, str) and (not value or (not value[0].isalnum() and not text_of(value)))


@lru_cache(maxsize=65536)
def name_key(name: str) -> str:
    """A name whatever its case, accents and punctuation. Unit `1-12` is still not unit `11-2`."""
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(words(name))) or name


def letter(index: int) -> str:
    """A column as a spreadsheet names it: 0 is A, 26 is AA."""
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


def file_name(name: str) -> str:
    """A name that is not valid Unicode could be neither shown nor written."""
    return text_of(name.encode("utf-8", "replace").decode())
