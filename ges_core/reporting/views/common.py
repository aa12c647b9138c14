"""What every view needs to make a table."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from ges_core.language import Text
from ges_core.reporting.blocks import Table, TableRow
from ges_core.reporting.words import Words

SECTOR = Text("Sector", "Secteur")
SOURCE = Text("Source", "Source")
TOTAL = Text("Total", "Total")
SHARE = Text("Share", "Part")
QUANTITY = Text("Quantity", "Quantité")
ROWS = Text("Rows", "Lignes")

_ROUNDED = Text(
    "The figures are rounded, so they do not add up exactly to the total.",
    "Les chiffres étant arrondis, leur somme diffère un peu du total.",
)


class View:
    def __init__(self, words: Words) -> None:
        self._words = words

    def _table(
        self,
        caption: object,
        labels: Sequence[object],
        figures: Sequence[object],
        rows: Iterable[TableRow],
        notes: Iterable[object] = (),
        after: Sequence[object] = (),
    ) -> Table | None:
        """Columns of words, of figures, then of words again. None when there is no row."""
        headers = tuple(map(self._words, (*labels, *figures, *after)))
        numeric = (False,) * len(labels) + (True,) * len(figures) + (False,) * len(after)
        table = Table(self._words(caption), headers, tuple(rows), numeric, tuple(map(self._words, notes)))
        return table if table.rows else None

    def _row(self, *cells: object, total: bool = False, link: str = "") -> TableRow:
        return TableRow(tuple(map(self._words.title, cells)), total, link)

    def _rounding(self, parts: Iterable[float | None]) -> list[Text]:
        """A note, if the tonnes as they are shown do not add up to their total as it is shown."""
        known = [part for part in parts if part is not None]
        shown = math.fsum(round(part, 1) if abs(part) >= 0.095 else float(f"{part:.2g}") for part in known)
        return [] if self._words.tonnes(shown) == self._words.tonnes(math.fsum(known)) else [_ROUNDED]


def ratio(part: float | None, whole: float | None) -> float | None:
    return None if part is None or not whole else part / whole
