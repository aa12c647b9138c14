"""Run a stranger's calculator. A fault names its plugin and stops the report: a partial total must not pass."""

from __future__ import annotations

import math
from collections.abc import Mapping

from ges_core.calculation.context import Calculator, Context
from ges_core.findings import DataError, PluginError
from ges_core.language import Text
from ges_core.results.lines import Line
from ges_core.results.protocol import Protocol
from ges_core.results.result import Result

_FAULT = Text(
    'The plugin "{plugin}" failed while calculating "{protocol}", so no total is shown: {fault}. Update it, uninstall '
    "it, or send its author the output of the same command with --debug.",
    "L'extension « {plugin} » a échoué en calculant « {protocol} » ; aucun total n'est donc affiché : {fault}. "
    "Mettez-la à jour, désinstallez-la, ou envoyez à son auteur la sortie de la même commande avec --debug.",
)
_NOT_A_LINE = Text(
    "it gave {what} in place of a line made by Context.line",
    "elle a donné {what} au lieu d'une ligne faite par Context.line",
)
_NO_SUCH_SECTOR = Text(
    'it gave a line to the sector "{sector}", which nothing declares',
    "elle a donné une ligne au secteur « {sector} », que rien ne déclare",
)
_NO_SUCH_AXIS = Text(
    "it gave a line whose scope, champ or status does not exist",
    "elle a donné une ligne dont la portée, le champ ou le statut n'existe pas",
)
_NOT_FINITE = Text(
    "these rows give a result that is not a finite number. Check their amounts.",
    "ces lignes donnent un résultat qui n'est pas un nombre fini. Vérifiez leurs quantités.",
)


def run_guarded(plugin: str, calculator: Calculator, protocol: Protocol, context: Context) -> list[Line]:
    def fault(what: object) -> PluginError:
        return PluginError(_FAULT.format(plugin=plugin, protocol=protocol.name, fault=what))

    try:
        lines = list(calculator.calculate(context))
        nonsense = next(filter(None, (_nonsense(line, protocol) for line in lines)), None)
    except DataError as error:
        context._findings.extend(error.findings)
        return []
    except (Exception, SystemExit) as error:
        raise fault(error.message if isinstance(error, PluginError) else f"{type(error).__name__}: {error}") from error
    if nonsense:
        raise fault(nonsense)
    if endless := [line for line in lines if not math.isfinite(line.co2e_t + line.biogenic_co2_t)]:
        where = Text("{plugin}: {message}", "{plugin} : {message}").format(plugin=plugin, message=_NOT_FINITE)
        context.report("not_finite", "error", where, [row for line in endless for row in line.rows])
    return lines


def details_of(plugin: str, result: Result) -> Mapping[str, object]:
    """Runs each function that the protocol declares, so that a fault in one is named as the plugin's."""
    protocol = result.protocol
    try:
        result.aggregates, result.checklist  # noqa: B018
        return dict(protocol.details(result)) if protocol.details else {}
    except (Exception, SystemExit) as error:
        fault = f"{type(error).__name__}: {error}"
        raise PluginError(_FAULT.format(plugin=plugin, protocol=protocol.name, fault=fault)) from error


def _nonsense(line: object, protocol: Protocol) -> Text | None:
    if not isinstance(line, Line):
        return _NOT_A_LINE.format(what=repr(line)[:60])
    if not any(line.sector is sector or line.sector == sector for sector in protocol.sectors):
        return _NO_SUCH_SECTOR.format(sector=line.sector.name)
    if not ({line.scope, line.champ} <= {1, 2, 3} and line.status in ("required", "optional", "informational")):
        return _NO_SUCH_AXIS
    return None
