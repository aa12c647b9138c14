"""A protocol with its calculators, ready to run on any dataset and year."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace

from ges_core.calculation.accounting import exclusions, missing_sectors
from ges_core.calculation.context import Calculator, Context
from ges_core.calculation.guard import details_of, review_of, run_guarded
from ges_core.dataset.dataset import Dataset
from ges_core.dataset.loading.options import read_options
from ges_core.dataset.schema import Row
from ges_core.factors.editions import GENERAL_EDITION, Edition, chain
from ges_core.findings import DataError, Finding, UsageError, errors_in, gathered
from ges_core.language import Text
from ges_core.names import fold
from ges_core.results.lines import Line
from ges_core.results.protocol import Options, Protocol
from ges_core.results.result import Result
from ges_core.vocabulary import GWP_SETS

_NO_EDITION = Text(
    'there is no factor edition "{name}". Choose one of: {known}.',
    "il n'y a pas d'édition de facteurs « {name} ». Choisissez parmi : {known}.",
)
_NO_GWP_SET = Text(
    'there is no GWP set "{name}". Choose one of: {known}.',
    "il n'y a pas de jeu de PRP « {name} ». Choisissez parmi : {known}.",
)
_OTHER_YEARS = Text(
    "no row is of the year {year}. The years found are: {years}. Choose one with --year, or add rows.",
    "aucune ligne n'est de l'année {year}. Les années trouvées sont : {years}. Choisissez-en une avec --year, ou "
    "ajoutez des lignes.",
)
_NO_ROWS = Text(
    "the dataset has no activity row for {year}, nor for any year. Fill in a table such as energy.",
    "les données n'ont aucune ligne d'activité pour {year}, ni pour une autre année. Remplissez une table comme "
    "energie.",
)


@dataclass(frozen=True, kw_only=True)
class Engine:
    protocol: Protocol
    plugin: str
    """The one that declares the protocol."""
    calculators: tuple[tuple[str, Calculator], ...]
    """Each with the name of its plugin."""
    editions: Mapping[str, Edition]
    gwp: str | None = None
    factors: str | None = None
    """With `gwp`: what the caller asked for, which wins over the settings."""
    warnings: tuple[Finding, ...] = ()

    def run(self, dataset: Dataset, year: int, factor_year: int | None = None) -> Result:
        """Raises DataError with every error of the dataset and of the calculation."""
        findings = [*self.warnings, *dataset.findings, *dataset.yearly_findings.get(year, ())]
        try:
            context = self._context(dataset, year, factor_year or year)
        except DataError as error:
            raise DataError(*findings, *error.findings) from None
        lines = [
            line for plugin, each in self.calculators for line in run_guarded(plugin, each, self.protocol, context)
        ]
        if errors_in(findings):
            # The rows at fault are absent, so an error of the calculation that spans rows may be a mere echo.
            raise DataError(*findings, *(found for found in context._findings if found.code == "missing_factor"))
        # A closed landfill emits with no row of the year. That is enough for the dataset's own year, and in a plan.
        expected = year == dataset.settings.year or factor_year is not None
        if not dataset.activities(year) and not (lines and expected) and not errors_in(context._findings):
            raise DataError(*findings, _no_rows(dataset, year))
        result = self._result(context, lines)
        findings += context._findings
        if not errors_in(findings):
            findings += review_of(self.plugin, result)
        if errors_in(findings):
            raise DataError(*findings)
        return replace(
            result, findings=gathered([*findings, *missing_sectors(result)]), details=details_of(self.plugin, result)
        )

    def _result(self, context: Context, lines: list[Line]) -> Result:
        order = {(sector.inventory.name, sector.name): rank for rank, sector in enumerate(self.protocol.sectors)}
        population = context.population(context.year)
        return Result(
            protocol=self.protocol,
            dataset=context.dataset,
            year=context.year,
            gwp=context.gwp,
            factors=context.editions[0].name,
            population=population.value if population else None,
            lines=tuple(sorted(lines, key=lambda line: order[line.inventory, line.sector.name])),
            excluded=exclusions(context, lines),
            findings=(),
            recalculate=self.run,
        )

    def _context(self, dataset: Dataset, year: int, factor_year: int) -> Context:
        settings = dataset.settings
        options, findings = self._options(dataset)
        asked = self.gwp or options.gwp or settings.gwp or self.protocol.gwp
        if (gwp := GWP_SETS.get(asked)) is None:
            raise UsageError(_NO_GWP_SET.format(name=asked, known=list(GWP_SETS)))
        editions = tuple(
            chain(self.editions, self._edition(options.factors or settings.factors, settings, factor_year))
        )
        return Context(
            dataset=dataset,
            year=year,
            factor_year=factor_year,
            gwp=gwp,
            options=options,
            editions=editions,
            _findings=findings,
        )

    def _options(self, dataset: Dataset) -> tuple[Options, list[Finding]]:
        names = {fold(name) for name in (self.protocol.name, *self.protocol.aliases)}
        blocks = [block for name, block in dataset.settings.protocols.items() if fold(name) in names]
        if not blocks:
            return self.protocol.options.model_construct(), []
        values = {key: value for block in blocks for key, value in block.items()}
        options, findings = read_options(self.protocol.options, values, dataset.settings.location)
        if not isinstance(options, Options):
            raise DataError(*findings)
        return options, list(findings)

    def _edition(self, stated: str | None, settings: Row, year: int) -> Edition:
        own = self.protocol.edition if year <= (self.protocol.edition_through or year) else None
        name = self.factors or stated or own or GENERAL_EDITION
        for edition in self.editions.values():
            if fold(edition.name) == fold(name):
                return edition
        unknown = _NO_EDITION.format(name=name, known=list(self.editions))
        raise settings.error("bad_value", unknown, "factors") if stated and not self.factors else UsageError(unknown)


def _no_rows(dataset: Dataset, year: int) -> Finding:
    message = _OTHER_YEARS.format(year=year, years=dataset.years) if dataset.years else _NO_ROWS.format(year=year)
    return Finding("no_rows", "error", message)
