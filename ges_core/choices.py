"""A closed list of values, each with a French and an English name."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

from ges_core.language import Text
from ges_core.names import Names


class Choices:
    """`Choices(own=("own", "municipalité", "ville"))`: the key, its English and French names, then any aliases."""

    def __init__(self, **spellings: tuple[str, ...]) -> None:
        self._spellings = spellings

    def __iter__(self) -> Iterator[str]:
        return iter(self._spellings)

    def get(self, name: str) -> str | None:
        """The key that `name` spells, whatever its case, accents or plural."""
        return self._names.get(name)

    def closest(self, name: str) -> str | None:
        """The known spelling most like `name`, if any is."""
        return self._names.closest(name)

    def label(self, key: str) -> Text:
        """The names of a key. A key from outside the list is its own name."""
        english, french, *_ = self._spellings.get(key, (key, key))
        return Text(english, french)

    @cached_property
    def _names(self) -> Names[str]:
        return Names((name, key) for key, names in self._spellings.items() for name in (*names, key))
