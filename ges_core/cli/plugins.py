"""`ges plugins`."""

from __future__ import annotations

from collections.abc import Iterator

from ges_core.cli import options
from ges_core.cli.bilingual import command
from ges_core.cli.console import write_bytes
from ges_core.cli.main import COMMANDS
from ges_core.cli.session import Session, pass_session
from ges_core.findings import Finding, PluginError
from ges_core.language import Text, say
from ges_core.plugins.listing import Installed, idle, listing
from ges_core.plugins.manager import Plugins
from ges_core.reporting.json_data import JSON_FORMAT, dumps, finding_data

_HELP = Text(
    "List the installed plugins and what each adds.", "Liste les extensions installées et ce que chacune ajoute."
)
_KINDS = {
    "protocols": Text("protocols: {names}", "protocoles : {names}"),
    "sectors": Text("sectors added: {names}", "secteurs ajoutés : {names}"),
    "tables": Text("tables: {names}", "tables : {names}"),
    "editions": Text("factor editions: {names}", "éditions de facteurs : {names}"),
    "importers": Text("importers: {names}", "importateurs : {names}"),
    "commands": Text("commands: {names}", "commandes : {names}"),
}


@command("plugins", _HELP)
@options.screen_formats
@pass_session
def cli(session: Session, format: str) -> None:
    session.plugins._commands(COMMANDS)  # finds the commands whose names are taken
    plugins = listing(session.plugins)
    findings = [*session.plugins.warnings, *_clashes(session.plugins), *idle(session.plugins)]
    session.tell_findings(findings)
    if format == "json":
        found = [{"name": plugin.name, "version": plugin.version, **_keys(plugin)} for plugin in plugins]
        notes = [finding_data(finding, session.language) for finding in findings]
        write_bytes(dumps({"format": JSON_FORMAT, "plugins": found, "findings": notes}))
    else:
        session.show("\n".join(line for plugin in plugins for line in _lines(session, plugin)))


def _keys(plugin: Installed) -> dict[str, list[str]]:
    return {kind: list(plugin.adds[kind]) for kind in _KINDS}


def _lines(session: Session, plugin: Installed) -> Iterator[str]:
    from textwrap import fill

    yield f"{plugin.name} {plugin.version}".strip()
    for kind, label in _KINDS.items():
        if names := list(plugin.adds[kind].values()):
            text = say(label.format(names=names), session.language)
            yield fill(text, 100, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)


def _clashes(plugins: Plugins) -> Iterator[Finding]:
    asked = [(plugins.protocol, each.name) for each in plugins.protocols]
    for find, name in (*asked, *((plugins.importer, each.name) for each in plugins.importers)):
        try:
            find(name)
        except PluginError as error:
            yield Finding("plugin_clash", "warning", error.message)
