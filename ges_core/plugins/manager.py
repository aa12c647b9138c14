"""The set of plugins in use: an object to pass around, not a global."""

from __future__ import annotations

import traceback
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from types import ModuleType
from typing import TYPE_CHECKING, Any

import pluggy

from ges_core import hookspecs
from ges_core.builtin import defaults, iso14064
from ges_core.calculation.engine import Engine
from ges_core.dataset.schema import Table
from ges_core.factors.editions import Edition
from ges_core.findings import Finding, PluginError, UsageError, described, gathered
from ges_core.importers.importer import Importer
from ges_core.language import Text
from ges_core.names import fold
from ges_core.plugins import discovery
from ges_core.plugins.discovery import Found
from ges_core.plugins.offers import check_marked, offers
from ges_core.results.protocol import Protocol

if TYPE_CHECKING:
    import click

CORE = "ges-core"
# These are asked for at once: a plugin at fault in one of them is left out whole.
_CALCULATION_HOOKS = ("ges_protocols", "ges_calculators", "ges_tables", "ges_editions")
_RESERVED_TABLES = ("sources", "inventory", "inventaire")

_FAILED = Text(
    'the plugin "{plugin}" could not be loaded ({fault}), so whatever it adds is missing, from totals too. Update it, '
    "or "
    "remove it with pip uninstall {plugin}",
    "l'extension « {plugin} » n'a pas pu être chargée ({fault}) ; ce qu'elle ajoute manque donc, y compris aux totaux. "
    "Mettez-la à jour, ou retirez-la avec pip uninstall {plugin}",
)
_CLASH = Text(
    'the name "{name}" is claimed by more than one plugin: {plugins}. Uninstall one with pip.',
    "le nom « {name} » est revendiqué par plus d'une extension : {plugins}. Désinstallez-en une avec pip.",
)
_NOT_INSTALLED = Text(
    'the protocol "{name}" is not installed. Those installed are: {known}. To add one, install its plugin from a '
    "folder or a git URL, as in: pip install ./plugins/ppc",
    "le protocole « {name} » n'est pas installé. Ceux qui le sont : {known}. Pour en ajouter un, installez son "
    "extension depuis un dossier ou une URL git, comme : pip install ./plugins/ppc",
)
_NO_IMPORTER = Text(
    'there is no importer "{name}". Choose one of: {known}.',
    "il n'y a pas d'importateur « {name} ». Choisissez parmi : {known}.",
)


class Plugins:
    """The core's own plugins, those installed with pip (unless `installed` is false), and any `extra` objects."""

    def __init__(self, *extra: object, installed: bool = True) -> None:
        self._manager = pluggy.PluginManager("ges")
        self._manager.add_hookspecs(hookspecs)
        self._loaded: list[Found] = []
        self._offers: dict[str, list[tuple[str, Any]]] = {hook: [] for hook in _CALCULATION_HOOKS}
        self._faults: list[Finding] = []
        self._lost: dict[tuple[str, str], Text] = {}
        ours = [Found(CORE, "", module) for module in (defaults, iso14064)]
        given = [Found(getattr(module, "__name__", type(module).__name__), "", module) for module in extra]
        for found in (*ours, *(discovery.installed() if installed else ()), *given):
            self._add(found)

    @property
    def warnings(self) -> tuple[Finding, ...]:
        """Plugins that could not be loaded, and tables or editions left out because their name was taken."""
        self.tables, self.editions  # noqa: B018 - they find the clashes
        return gathered(self._faults)

    @property
    def protocols(self) -> tuple[Protocol, ...]:
        return tuple(protocol for _, protocol in self._offers["ges_protocols"])

    @cached_property
    def tables(self) -> tuple[Table, ...]:
        return tuple(self._unclaimed("ges_tables", lambda t: (t.name.en, t.name.fr, *t.aliases), _RESERVED_TABLES))

    @cached_property
    def editions(self) -> tuple[Edition, ...]:
        return tuple(self._unclaimed("ges_editions", lambda edition: (edition.name,)))

    @property
    def importers(self) -> tuple[Importer, ...]:
        return tuple(importer for _, importer in self._offered("ges_importers"))

    def protocol(self, name: str) -> Protocol:
        """The protocol of this name or alias, with the sectors that other plugins add to it."""
        protocol: Protocol | None = self._only("ges_protocols", name, _protocol_names)
        if protocol is None:
            raise UsageError(_NOT_INSTALLED.format(name=name, known=sorted({each.name for each in self.protocols})))
        for other in _protocol_names(protocol):  # or a namesake's calculators would add to this one's
            self._only("ges_protocols", other, _protocol_names)
        owners = {(s.inventory.name, s.name): (self._owner(protocol), s) for s in protocol.sectors}
        for plugin, calculator in self._calculators(protocol):
            for sector in calculator.sectors:
                owner, known = owners.setdefault((sector.inventory.name, sector.name), (plugin, sector))
                if known != sector or owner != plugin:
                    raise PluginError(_CLASH.format(name=sector.name, plugins=[owner, plugin]))
        return replace(protocol, sectors=tuple(sector for _, sector in owners.values()))

    def importer(self, name: str) -> Importer:
        importer: Importer | None = self._only("ges_importers", name, lambda each: (each.name,))
        if importer is None:
            raise UsageError(_NO_IMPORTER.format(name=name, known=[each.name for each in self.importers]))
        return importer

    def _engine(self, name: str, gwp: str | None = None, factors: str | None = None) -> Engine:
        protocol, warnings = self.protocol(name), self.warnings
        for plugin, _ in self._calculators(protocol):
            if clash := self._lost.get((plugin, "ges_tables")):  # it would find no row, and count nothing
                raise PluginError(clash)
        return Engine(
            protocol=protocol,
            plugin=self._owner(protocol),
            calculators=tuple(self._calculators(protocol)),
            editions={edition.name: edition for edition in self.editions},
            gwp=gwp,
            factors=factors,
            warnings=warnings,
        )

    def _commands(self, ours: Iterable[str]) -> list[click.Command]:
        return list(self._unclaimed("ges_commands", lambda command: (command.name,), ours))

    def _blamed(self, error: BaseException) -> str | None:
        """The plugin whose code an exception last went through, if any."""
        packages = {_package_of(found.module): found.name for found in self._loaded if found.name != CORE}
        modules = [frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_tb(error.__traceback__)]
        return next(filter(None, (packages.get(name.partition(".")[0]) for name in reversed(modules))), None)

    def _add(self, found: Found) -> None:
        if found.fault is not None:
            self._fail(found.name, found.fault)
        elif not self._manager.is_registered(found.module):
            try:
                self._manager.register(found.module, f"{found.name}#{len(self._manager.list_name_plugin())}")
                self._manager.check_pending()
                check_marked(found.module, self._manager)
                offered = {hook: self._ask(found, hook) for hook in _CALCULATION_HOOKS}
            except (Exception, SystemExit) as error:
                if self._manager.is_registered(found.module):
                    self._manager.unregister(found.module)
                self._fail(found.name, error)
                return
            self._loaded.append(found)
            for hook, items in offered.items():
                self._offers[hook] += items

    def _ask(self, found: Found, hook: str) -> list[tuple[str, Any]]:
        hooks = getattr(self._manager.hook, hook).get_hookimpls()
        return [(found.name, item) for item in offers((each for each in hooks if each.plugin is found.module), hook)]

    def _offered(self, hook: str) -> list[tuple[str, Any]]:
        if hook not in self._offers:
            self._offers[hook] = []
            for found in self._loaded:
                try:
                    self._offers[hook] += self._ask(found, hook)
                except (Exception, SystemExit) as error:
                    self._fail(found.name, error)
        return self._offers[hook]

    def _fail(self, plugin: str, fault: object) -> None:
        fault = described(fault) if isinstance(fault, BaseException) else fault
        self._faults.append(Finding("plugin_failed", "warning", _FAILED.format(plugin=plugin, fault=fault)))

    def _owner(self, protocol: Protocol) -> str:
        return next(plugin for plugin, each in self._offers["ges_protocols"] if each.name == protocol.name)

    def _calculators(self, protocol: Protocol) -> list[tuple[str, Any]]:
        names = set(map(fold, _protocol_names(protocol)))
        return [(plugin, each) for plugin, each in self._offers["ges_calculators"] if fold(each.protocol) in names]

    def _only(self, hook: str, name: str, names: Callable[[Any], Iterable[str]]) -> Any:
        claims = [(plugin, item) for plugin, item in self._offered(hook) if fold(name) in map(fold, names(item))]
        if len(claims) > 1:
            raise PluginError(_CLASH.format(name=name, plugins=[plugin for plugin, _ in claims]))
        return claims[0][1] if claims else None

    def _unclaimed(self, hook: str, names: Callable[[Any], Iterable[str]], ours: Iterable[str] = ()) -> Iterator[Any]:
        """Where a name is claimed twice, the core keeps its own and the plugins lose theirs, with a warning."""
        claims: dict[str, list[str]] = {fold(name): [CORE] for name in ours}
        for plugin, item in self._offered(hook):
            for key in set(map(fold, names(item))):
                claims.setdefault(key, []).append(plugin)
        for plugin, item in self._offered(hook):
            clash = next((name for name in names(item) if len(claims[fold(name)]) > 1), None)
            if clash is None or plugin == CORE:
                yield item
            else:
                message = _CLASH.format(name=clash, plugins=claims[fold(clash)])
                self._lost[plugin, hook] = message
                self._faults.append(Finding("plugin_clash", "warning", message))


def _protocol_names(protocol: Protocol) -> tuple[str, ...]:
    return protocol.name, *protocol.aliases


def _package_of(plugin: object) -> str:
    return (plugin.__name__ if isinstance(plugin, ModuleType) else type(plugin).__module__).partition(".")[0]
