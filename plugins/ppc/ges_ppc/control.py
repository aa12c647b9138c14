"""Operational control: which rows are the local government's."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TypeVar

from ges_core import ActivityRow, Context, Text

A = TypeVar("A", bound=ActivityRow)

_FAILS_THE_TESTS = Text(
    "This contracted service passes none of the three tests: it is not a core service, it was not reported before, "
    "and the municipality has no influence on it.",
    "Ce service en sous-traitance ne satisfait à aucun des trois critères : ce n'est pas un service traditionnel, il "
    "n'a pas déjà été déclaré, et la municipalité n'a pas d'influence sur lui.",
)
_NOT_OURS = Text(
    "The community runs this source, so it is outside the corporate inventory. The community's own sectors hold it.",
    "La collectivité exploite cette source, qui est donc hors de l'inventaire corporatif. Les secteurs de la "
    "collectivité la comprennent.",
)


def controlled(context: Context, rows: Iterable[A]) -> list[A]:
    """Its own rows, and its contractors' that pass one of the three tests. The others are excluded."""
    kept = []
    for row in rows:
        if row.run_by == "community":
            context.exclude([row], _NOT_OURS)
        elif row.run_by == "contractor" and not (row.core_service or row.previously_reported or row.influence):
            context.exclude([row], _FAILS_THE_TESTS)
        else:
            kept.append(row)
    return kept
