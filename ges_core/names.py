"""Match names whatever their case, accents, punctuation, spacing or plural."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import Generic, TypeVar

T = TypeVar("T")

_LIGATURES = str.maketrans({"œ": "oe", "Œ": "OE", "æ": "ae", "Æ": "AE"})


@lru_cache(maxsize=65536)
def words(name: str) -> tuple[str, ...]:
    """The words of a name, in lower case and without accents: `Gaz_naturel (m³)` is gaz, naturel, m3."""
    plain = name
    if not name.isascii():
        decomposed = unicodedata.normalize("NFKD", name.translate(_LIGATURES))
        plain = "".join(char for char in decomposed if unicodedata.category(char) not in ("Mn", "Cf"))
    return tuple(re.findall(r"[^\W_]+", plain.casefold()))


def fold(name: str) -> str:
    """A name reduced to its letters and digits."""
    return "".join(words(name))


def singular(word: str) -> str:
    """A key that a folded word shares with its plural. It need not be a word."""
    if len(word) > 2 and word[-1] in "sx":
        word = word[:-1]
    if word.endswith(("sse", "use")):  # processes, buses
        word = word[:-2]
    return word[:-2] + "y" if word.endswith("ie") else word


def stem(name: str) -> str:
    """A name folded, each word in the singular."""
    return "".join(singular(word) for word in words(name))


class Names(Generic[T]):
    """Things found by any of their spellings."""

    def __init__(self, spellings: Iterable[tuple[str, T]]) -> None:
        pairs = list(spellings)
        # Exact folds come last, so that they win over a plural's key.
        self._found = {key(name): thing for key in (stem, fold) for name, thing in reversed(pairs)}
        self._spelling = {fold(name): name for name, _ in reversed(pairs)}

    def get(self, name: str) -> T | None:
        found = self._found.get(fold(name))
        return self._found.get(stem(name)) if found is None else found

    def closest(self, name: str) -> str | None:
        """The known spelling most like `name`, if any is."""
        near = difflib.get_close_matches(fold(name)[:80], self._spelling, n=1, cutoff=0.6)
        return self._spelling[near[0]] if near else None
