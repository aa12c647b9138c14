"""Run a stranger's code. A fault names its plugin and stops the report: a partial total must not pass."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager

from ges_core.calculation import nonsense
from ges_core.calculation.context import Calculator, Context
from ges_core.findings import DataError, Finding, PluginError, described, errors_in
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
_NOT_FINITE = Text(
    'under the plugin "{plugin}", these rows give a result that is not a finite number. Check their amounts.',
    "avec l'extension « {plugin} », ces lignes donnent un résultat qui n'est pas un nombre fini. Vérifiez leurs "
    "quantités.",
)
_NO_ERROR = Text("it raised a DataError that holds no error", "elle a levé une DataError qui ne contient aucune erreur")


def run_guarded(plugin: str, calculator: Calculator, protocol: Protocol, context: Context) -> list[Line]:
    lines: list[Line] = []
    findings, exclusions = len(context._findings), len(context._exclusions)
    with _blaming(plugin, protocol):
        with context.checked():
            lines = list(calculator.calculate(context))
        _refuse(nonsense.in_line(line, protocol) for line in lines)
        _refuse(map(nonsense.in_finding, context._findings[findings:]))
        _refuse(nonsense.in_exclusion(*entry) for entry in context._exclusions[exclusions:])
    if endless := [line for line in lines if not math.isfinite(line.co2e_t + line.biogenic_co2_t)]:
        rows = [row for line in endless for row in line.rows]
        context.report("not_finite", "error", _NOT_FINITE.format(plugin=plugin), rows)
    return lines


def review_of(plugin: str, result: Result) -> list[Finding]:
    protocol = result.protocol
    with _blaming(plugin, protocol):
        findings = list(protocol.review(result)) if protocol.review else []
        _refuse(map(nonsense.in_finding, findings))
    return findings


def details_of(plugin: str, result: Result) -> Mapping[str, object]:
    protocol = result.protocol
    with _blaming(plugin, protocol):
        result.aggregates, result.checklist  # noqa: B018 - they run the protocol's functions, so run them here
        details = dict(protocol.details(result)) if protocol.details else {}
        _refuse([nonsense.in_details(details)])
    return details


@contextmanager
def _blaming(plugin: str, protocol: Protocol) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        if isinstance(error, DataError) and errors_in(error.findings):
            raise
        fault = _NO_ERROR if isinstance(error, DataError) else described(error)
        raise PluginError(_FAULT.format(plugin=plugin, protocol=protocol.name, fault=fault)) from error


def _refuse(faults: Iterable[Text | None]) -> None:
    if fault := next(filter(None, faults), None):
        raise PluginError(fault)
