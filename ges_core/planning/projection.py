"""The facts of future years: the base year's again, then changed by each action in turn."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ges_core.calculation.population import population_in
from ges_core.dataset.activity import ActivityRow
from ges_core.dataset.dataset import Dataset
from ges_core.dataset.schema import Row
from ges_core.dataset.tables.energy import EnergyRow
from ges_core.dataset.tables.plans import ActionRow
from ges_core.dataset.tables.waste import WasteRow
from ges_core.findings import DataError, Finding, errors_in
from ges_core.language import Text
from ges_core.planning.actions import apply
from ges_core.results.result import Result
from ges_core.trace import Term

_GROWTH = Text("Population of {year}, over the base year's", "Population de {year}, sur celle de l'année de référence")


class Projection:
    """`actions` are in the order in which they apply, each with the first year that it does."""

    def __init__(self, base: Result, actions: Sequence[tuple[int, ActionRow]], last: int) -> None:
        self._base = base
        self.findings: list[Finding] = []
        self.grows = False
        self._stages = {year: self._year(year, actions) for year in range(base.year, last + 1)}
        self._results: dict[tuple[int, int], Result] = {}
        if errors_in(self.findings):
            raise DataError(*self.findings)

    def result(self, year: int, actions: int) -> Result:
        """A year with only the first so many actions. With none, it is the baseline."""
        key = (year, min(actions, len(self._stages[year]) - 1))
        if key not in self._results:
            dataset = replace(self._dataset(*key), before_actions=self._dataset(year, 0))
            self._results[key] = self._base.recalculate(dataset, year, self._base.year)
        return self._results[key]

    def _year(self, year: int, actions: Sequence[tuple[int, ActionRow]]) -> list[list[ActivityRow]]:
        """The year's rows before any action, then after each."""
        growth = self._growth(year)
        self.grows |= growth is not None
        rows = self._base.dataset.activities(self._base.year)
        stages = [[(row.scaled(growth) if growth and _grows(row) else row).changed(year=year) for row in rows]]
        for action in (action for first, action in actions if first <= year):
            try:
                stages.append(apply(action, stages[-1], self._base.year))
            except DataError as error:
                self.findings += error.findings
                stages.append(stages[-1])
        return stages

    def _growth(self, year: int) -> Term | None:
        dataset = self._base.dataset
        (then, _), (now, findings) = population_in(dataset, self._base.year), population_in(dataset, year)
        if then is None or now is None or not any(map(_grows, dataset.activities(self._base.year))):
            return None
        self.findings += findings
        return None if now.value == then.value else (now / then).named(_GROWTH.format(year=year))

    def _dataset(self, year: int, actions: int) -> Dataset:
        """Real rows of later years give way to projected ones. Past years stay, since a landfill remembers them."""
        dataset, records = self._base.dataset, dict[type[Row], list[Row]]()
        for model, rows in dataset.records.items():
            past = () if model is EnergyRow else rows
            records[model] = [row for row in past if not isinstance(row, ActivityRow) or row.year < self._base.year]
        for each in range(self._base.year, year + 1):
            stages = self._stages[each]
            for row in stages[min(actions, len(stages) - 1)]:
                if each == year or not isinstance(row, EnergyRow):
                    records[type(row)].append(row)
        return replace(
            dataset, records={model: tuple(rows) for model, rows in records.items()}, yearly_findings={}, left_out=()
        )


def _grows(row: ActivityRow) -> bool:
    """The community's activity follows its population; other towns' waste does not."""
    return row.run_by == "community" and not (isinstance(row, WasteRow) and row.origin == "imported")
