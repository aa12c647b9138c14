"""Names that differ only by case, accents or punctuation, and would be shown as two."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ges_core.dataset.activity import ActivityRow
from ges_core.dataset.loading.log import Log
from ges_core.dataset.loading.texts import name_key
from ges_core.dataset.schema import Row
from ges_core.language import Text
from ges_core.origins import Origin

_QUOTED = Text('"{name}"', "« {name} »")
_SIMILAR = Text(
    "the names {names} differ only by case, accents or punctuation. If they are one, spell it one way.",
    "les noms {names} ne diffèrent que par la casse, les accents ou la ponctuation. S'il s'agit du même, écrivez-le "
    "d'une seule façon.",
)


def check_names(records: Mapping[type[Row], Sequence[Row]], log: Log) -> None:
    activities = [row for rows in records.values() for row in rows if isinstance(row, ActivityRow)]
    for field in ("source", "group"):
        spellings: dict[str, dict[str, ActivityRow]] = defaultdict(dict)
        for row in activities:
            if name := getattr(row, field):
                spellings[name_key(name)].setdefault(name, row)
        for same in spellings.values():
            if len(same) > 1:
                message = _SIMILAR.format(names=[_QUOTED.format(name=name) for name in same])
                log.warn("similar_names", message, *(_first_row(row, field) for row in same.values()))


def _first_row(row: Row, field: str) -> Origin:
    origin = row.inherited.get(field, row.location)
    return Origin(origin.file, origin.sheet, origin.rows[:1])
