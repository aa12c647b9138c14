"""Call one plugin's hooks, and check that each gives what it should."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import pluggy

from ges_core.calculation.context import Calculator
from ges_core.dataset.schema import Row, Table
from ges_core.factors.editions import Edition
from ges_core.findings import PluginError
from ges_core.importers.importer import Importer
from ges_core.language import Text
from ges_core.results.protocol import Protocol
from ges_core.vocabulary import GWP_SETS

_WRONG_KIND = Text("{hook} gave {what}, not a list of {kind}", "{hook} a donné {what}, et non une liste de {kind}")
_UNSOUND = Text(
    'its protocol "{name}" needs a title and a boundary that are each a Text, sectors with distinct names, and a known '
    "GWP set",
    "son protocole « {name} » demande un titre et un périmètre qui soient des Text, des secteurs aux noms distincts et "
    "un jeu de PRP connu",
)
_NO_MODEL = Text(
    'its table "{name}" needs a name that is a Text and a model that is a Row',
    "sa table « {name} » demande un nom qui soit un Text et un modèle qui soit un Row",
)


def offers(hooks: Iterable[pluggy.HookImpl], hook: str) -> list[Any]:
    """What these implementations of a hook register. Raises whatever they raise, or PluginError."""
    kind = _kind(hook)
    found: list[Any] = []
    for implementation in hooks:
        given = implementation.function()
        items = [] if given is None else list(given) if isinstance(given, Iterable) else [given]
        for item in items:
            if not isinstance(item, kind):
                raise PluginError(_WRONG_KIND.format(hook=hook, what=repr(item)[:60], kind=kind.__name__))
            _check(item)
        found += items
    return found


def _kind(hook: str) -> type:
    if hook == "ges_commands":
        import click

        return click.Command
    return {
        "ges_protocols": Protocol,
        "ges_calculators": Calculator,
        "ges_tables": Table,
        "ges_editions": Edition,
        "ges_importers": Importer,
    }[hook]


def _check(item: object) -> None:
    if isinstance(item, Protocol):
        names = {(sector.inventory.name, sector.name) for sector in item.sectors}
        texts = [item.title, item.boundary, *(s.label for s in item.sectors), *(i.label for i in item.inventories)]
        bilingual = all(isinstance(text, Text) for text in texts)
        if not (bilingual and item.name.strip() and 0 < len(names) == len(item.sectors) and GWP_SETS.get(item.gwp)):
            raise PluginError(_UNSOUND.format(name=item.name))
    if isinstance(item, Table) and not (isinstance(item.name, Text) and issubclass(item.model, Row)):
        raise PluginError(_NO_MODEL.format(name=item.name))
