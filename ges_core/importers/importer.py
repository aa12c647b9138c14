"""What a plugin declares about a kind of export. The core checks the entries, drops repeats and writes the file."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from ges_core.importers.export import Export
from ges_core.language import Text
from ges_core.origins import Origin


@dataclass(frozen=True)
class Entry:
    """One row to add to the dataset."""

    cells: Mapping[str, object]
    """By the table's English column names. A `quantity` of None is reported as missing, and the row left out.

    `start` and `end` are days, both included; or both have a time, and `end` is the instant that the reading stops.
    """
    origin: Origin
    """Where the export says it."""
    meter: str = ""
    """The supplier's number for the contract or meter, by which a later export finds it under any name."""
    territorial: bool = False
    """It counts the whole territory, so that any row of the same use, energy and time would be counted again."""


@dataclass(frozen=True)
class Importer:
    """`ges import NAME FILE`."""

    name: str
    title: Text
    """What the file is, in a sentence: "a fuel-card statement"."""
    read: Callable[[Export], Iterable[Entry]]
    table: str = "energy"
    """The English name of the table that the entries belong to."""
    recognises: Callable[[Export], bool] | None = None
    """Whether a file is of this kind. Lets ges name it when it is given to another importer."""
