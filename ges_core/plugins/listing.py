"""What each loaded plugin adds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from ges_core.findings import Finding
from ges_core.language import Text
from ges_core.plugins.discovery import core_version
from ges_core.plugins.manager import CORE, Plugins

_TITLED = Text("{name} ({title})", "{name} ({title})")
_IDLE = Text(
    'the plugin "{plugin}" calculates for the protocol "{name}", which is not installed.',
    "l'extension « {plugin} » calcule pour le protocole « {name} », qui n'est pas installé.",
)


@dataclass(frozen=True)
class Installed:
    name: str
    version: str
    adds: dict[str, dict[str, Text | str]]
    """By kind, each thing's key and what to call it."""


def listing(plugins: Plugins) -> list[Installed]:
    versions = {found.name: found.version for found in plugins._loaded} | {CORE: core_version()}
    return [Installed(name, version, _adds(plugins, name)) for name, version in versions.items()]


def idle(plugins: Plugins) -> list[Finding]:
    """Calculators that never run: their protocol is absent, or misspelt."""
    used = {id(each) for protocol in plugins.protocols for _, each in plugins._calculators(protocol)}
    return [
        Finding("plugin_idle", "note", _IDLE.format(plugin=plugin, name=each.protocol))
        for plugin, each in plugins._offered("ges_calculators")
        if id(each) not in used
    ]


def _adds(plugins: Plugins, name: str) -> dict[str, dict[str, Text | str]]:
    def offered(hook: str) -> list[Any]:
        return [item for plugin, item in plugins._offered(hook) if plugin == name]

    sectors = [f"{each.protocol}/{sector.name}" for each in offered("ges_calculators") for sector in each.sectors]
    return {
        "protocols": {each.name: _TITLED.format(name=each.name, title=each.title) for each in offered("ges_protocols")},
        "sectors": {sector: sector for sector in sectors},
        "tables": {table.name.en: table.name for table in offered("ges_tables")},
        **{
            kind: {each.name: each.name for each in offered(f"ges_{kind}")}
            for kind in ("editions", "importers", "commands")
        },
    }
