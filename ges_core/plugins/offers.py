"""Call one plugin's hooks, and check that each gives what it should."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

import pluggy

from ges_core.boundaries import Inventory, Sector
from ges_core.calculation.context import Calculator
from ges_core.calculation.nonsense import STATUSES, in_text
from ges_core.dataset.schema import Row, Table
from ges_core.factors.editions import EDITIONS, Edition, entries
from ges_core.findings import PluginError
from ges_core.importers.importer import Importer
from ges_core.language import Text
from ges_core.names import fold
from ges_core.results.protocol import Options, Protocol
from ges_core.vocabulary import GWP_SETS

_WRONG_KIND = Text("{hook} gave {what}, not a list of {kind}", "{hook} a donné {what}, et non une liste de {kind}")
_UNSOUND = Text(
    'its protocol "{name}" needs a name, titles and labels that are each a Text, sectors with distinct names and a '
    "known status, a known GWP set, and options that subclass Options",
    "son protocole « {name} » demande un nom, des titres et des libellés qui soient des Text, des secteurs aux noms "
    "distincts et au statut connu, un jeu de PRP connu, et des options qui dérivent d'Options",
)
_NO_FUNCTION = Text(
    "a Calculator needs a protocol's name, a function, and sectors whose labels are each a Text",
    "un Calculator demande le nom d'un protocole, une fonction, et des secteurs dont les libellés soient des Text",
)
_UNMARKED = Text("its function {hook} lacks @hookimpl", "il manque @hookimpl à sa fonction {hook}")
_NO_MODEL = Text(
    'its table "{name}" needs a name and a help that are each a Text, and a model that is a Row',
    "sa table « {name} » demande un nom et une aide qui soient des Text, et un modèle qui soit un Row",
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


def check_marked(plugin: object, manager: pluggy.PluginManager) -> None:
    """A hook that its author forgot to mark would be passed over without a word."""
    for hook in vars(manager.hook):
        if callable(getattr(plugin, hook, None)) and manager.parse_hookimpl_opts(plugin, hook) is None:
            raise PluginError(_UNMARKED.format(hook=hook))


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
    if isinstance(item, Protocol) and not _is_sound(item):
        raise PluginError(_UNSOUND.format(name=item.name))
    if isinstance(item, Calculator) and not (
        isinstance(item.protocol, str) and callable(item.calculate) and all(map(_is_sector, item.sectors))
    ):
        raise PluginError(_NO_FUNCTION)
    if isinstance(item, Table) and not (_are_texts(item.name, item.help) and _is_a(item.model, Row)):
        raise PluginError(_NO_MODEL.format(name=item.name))
    if isinstance(item, Edition) and item not in EDITIONS:
        entries(item)  # read later, its fault would be laid on whichever calculator asked for a factor


def _is_sound(protocol: Protocol) -> bool:
    if not (protocol.sectors and all(map(_is_sector, protocol.sectors)) and isinstance(protocol.aliases, tuple | list)):
        return False
    labels = [each.label for each in protocol.requirements] + [each.label for each in protocol.aggregates]
    return (
        _are_texts(protocol.title, protocol.boundary, *labels)
        and all(map(fold, (protocol.name, *protocol.aliases)))
        and len({(sector.inventory.name, sector.name) for sector in protocol.sectors}) == len(protocol.sectors)
        and GWP_SETS.get(protocol.gwp) is not None
        and _is_a(protocol.options, Options)
    )


def _is_sector(sector: object) -> bool:
    return (
        isinstance(sector, Sector)
        and isinstance(sector.inventory, Inventory)
        and _are_texts(sector.label, sector.inventory.label)
        and sector.status in STATUSES
    )


def _are_texts(*texts: object) -> bool:
    return not any(map(in_text, texts))


def _is_a(model: object, base: type) -> bool:
    return isinstance(model, type) and issubclass(model, base)
