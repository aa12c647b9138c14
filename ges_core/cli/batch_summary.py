"""A batch's summary. It has no total row: years and boundaries may differ between datasets."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tabulate import tabulate

from ges_core.batches import Outcome
from ges_core.boundaries import GLOBAL, GLOBAL_LABEL
from ges_core.findings import errors_in
from ges_core.language import Language, Text
from ges_core.reporting.json_data import JSON_FORMAT, dumps, finding_data
from ges_core.reporting.words import NONE, NOT_REPORTED, T_CO2E, Words
from ges_core.results.protocol import Protocol
from ges_core.spreadsheet_text import csv_bytes

_DATASET, _NAME, _YEAR = Text("Dataset", "Données"), Text("Name", "Nom"), Text("Year", "Année")
_POPULATION, _STATE = Text("Population", "Population"), Text("State", "État")
_INVENTORY = Text("Inventory", "Inventaire")
_GWP, _FACTORS = Text("GWP", "PRP"), Text("Factors", "Facteurs")
_TONNES = Text("{inventory} (t CO2e)", "{inventory} (t CO2e)")
_EACH = Text("{inventory} (t CO2e per inhabitant)", "{inventory} (t CO2e par habitant)")
_SHORT_EACH = Text("t/inhabitant", "t/habitant")
_FAILED = Text("FAILED: {count} error(s)", "ÉCHEC : {count} erreur(s)")
_INCOMPLETE = Text("{count} sector(s) not reported", "{count} secteur(s) non déclaré(s)")
_WARNED = Text("{count} warning(s)", "{count} avertissement(s)")
_COMPLETE = Text("complete", "complet")


@dataclass(frozen=True)
class Summary:
    outcomes: Sequence[Outcome]
    protocol: Protocol
    language: Language

    @property
    def _labels(self) -> dict[str, Text]:
        own = {each.name: each.label for each in self.protocol.inventories}
        return {**own, GLOBAL: GLOBAL_LABEL} if self.protocol.additive else own

    def text(self) -> str:
        """One row per inventory, so that it fits a terminal."""
        words = Words(self.language)
        headers = map(words, (_DATASET, _NAME, _YEAR, _INVENTORY, T_CO2E, _SHORT_EACH, _STATE))
        rows = [row for outcome in self.outcomes for row in self._rows(outcome, words)]
        aligns = ["left"] * 4 + ["right"] * 2 + ["left"]
        return tabulate(rows, list(headers), disable_numparse=True, colalign=aligns)

    def _rows(self, outcome: Outcome, words: Words) -> Iterator[list[str]]:
        who = [" ".join(words(each).split()) for each in (outcome.dataset, outcome.name, outcome.year)]
        state = words(_state(outcome))
        if outcome.failed:
            yield [*who, "", NONE, NONE, state]
        for name, total in outcome.totals.items():
            yield [
                *who,
                words(self._labels[name]),
                words.tonnes(total),
                words.each(outcome.per_inhabitant[name]),
                state,
            ]
            who, state = [""] * len(who), ""

    def csv(self) -> bytes:
        figures = [each.format(inventory=label) for label in self._labels.values() for each in (_TONNES, _EACH)]
        rows = (
            [
                str(each.dataset),
                each.name,
                each.year,
                each.gwp,
                each.factors,
                each.population,
                *self._figures(each),
                _state(each),
            ]
            for each in self.outcomes
        )
        return csv_bytes(
            [[_DATASET, _NAME, _YEAR, _GWP, _FACTORS, _POPULATION, *figures, _STATE], *rows], self.language
        )

    def _figures(self, outcome: Outcome) -> Iterator[object]:
        for name in self._labels:
            total = outcome.totals.get(name)
            yield NOT_REPORTED if total is None and not outcome.failed else total
            yield outcome.per_inhabitant.get(name)

    def json(self) -> bytes:
        datasets = [
            {
                "dataset": str(each.dataset),
                "failed": each.failed,
                **{key: getattr(each, key) for key in ("name", "year", "gwp", "factors", "population")},
                "totals": dict(each.totals),
                "per_inhabitant": each.per_inhabitant,
                "missing_sectors": each.missing_sectors,
                "report": each.report and str(each.report),
                "findings": [finding_data(finding, self.language) for finding in each.findings],
            }
            for each in self.outcomes
        ]
        return dumps({"format": JSON_FORMAT, "protocol": self.protocol.name, "datasets": datasets})


def _state(outcome: Outcome) -> Text | tuple[Text, ...]:
    if outcome.failed:
        return _FAILED.format(count=len(errors_in(outcome.findings)))
    warnings = sum(each.severity == "warning" and each.code != "missing_sector" for each in outcome.findings)
    counts = ((_INCOMPLETE, outcome.missing_sectors), (_WARNED, warnings))
    return tuple(text.format(count=count) for text, count in counts if count) or _COMPLETE
