"""A plan: year by year, the baseline, the path with the actions, and the targets."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

from ges_core.boundaries import GLOBAL
from ges_core.dataset.dataset import Dataset
from ges_core.dataset.tables.plans import ActionRow, TargetRow
from ges_core.findings import DataError, Finding, errors_in, gathered
from ges_core.grouping import grouped
from ges_core.language import Text
from ges_core.names import fold
from ges_core.planning.progress import progress
from ges_core.planning.projection import Projection
from ges_core.planning.targets import targets_of
from ges_core.results.result import Result

_NOISE = 1e-12

_NO_PLAN = Text(
    "the dataset has no targets and no actions. Fill in the table targets or the table actions.",
    "les données n'ont ni cibles ni actions. Remplissez la table cibles ou la table actions.",
)
_ALREADY_DONE = Text(
    'the action "{action}" starts in {year}, before the base year, {base}. If the inventory of {base} already shows '
    "its effect, remove it: it would count twice.",
    "l'action « {action} » commence en {year}, avant l'année de référence, {base}. Si l'inventaire de {base} en montre "
    "déjà l'effet, retirez-la : elle compterait deux fois.",
)
_NO_EFFECT = Text(
    'the action "{action}" changes no total of {year} under this protocol.',
    "l'action « {action} » ne change aucun total de {year} selon ce protocole.",
)


@dataclass(frozen=True, kw_only=True)
class PlanYear:
    year: int
    inventory: str
    baseline_t: float
    planned_t: float
    target_t: float | None
    actual_t: float | None
    """Where the dataset holds that year's inventory."""

    @property
    def gap_t(self) -> float | None:
        """What remains above the target; negative when the plan does better."""
        return None if self.target_t is None else self.planned_t - self.target_t


@dataclass(frozen=True, kw_only=True)
class PlanAction:
    """An action's effect in the plan's last year, after those before it. Negative when it raises emissions.

    One that changes two inventories has an entry for each.
    """

    action: str
    year: int
    inventory: str | None
    reduction_t: float
    cost: float | None
    lifetime: float
    """In years: the stated one, else from the action's year to the plan's last."""
    cost_per_t: float | None
    """None with no cost, or no reduction."""


@dataclass(frozen=True, kw_only=True)
class Plan:
    base: Result
    years: tuple[PlanYear, ...]
    actions: tuple[PlanAction, ...]
    """The cheapest tonnes first; then, with no cost, the largest reductions."""
    follows_population: bool
    findings: tuple[Finding, ...]


def has_plan(dataset: Dataset) -> bool:
    return bool(dataset.rows(TargetRow) or dataset.rows(ActionRow))


def plan(result: Result) -> Plan:
    """The plan of a result's dataset, under its protocol. Raises DataError for a faulty action or target."""
    dataset, recurring = result.dataset, result.protocol.recurring
    if not has_plan(dataset):
        raise DataError(Finding("no_rows", "error", _NO_PLAN))
    base_year = (dataset.settings.base_year or dataset.settings.year) if recurring else result.year
    base = result if result.year == base_year else result.recalculate(dataset, base_year)
    actions = sorted(dataset.rows(ActionRow), key=lambda row: row.year)
    starts = [max(row.year, base_year) if recurring else base_year for row in actions]
    targets, findings = targets_of(base)
    last = max([base_year, *starts, *(year for _, year in targets)])
    try:
        projection = Projection(base, list(zip(starts, actions, strict=True)), last)
        effects = [_effect(projection, last, rank) for rank in range(len(actions))]
    except DataError as error:
        raise DataError(*findings, *error.findings) from None
    if errors_in(findings):
        raise DataError(*findings)
    actual, unshown = progress(base, (year for year in dataset.years if base_year < year <= last))
    priced = list(_actions(base, actions, effects, last))
    return Plan(
        base=base,
        years=tuple(_years(base, projection, len(actions), last, targets, actual)),
        actions=tuple(sorted(priced, key=lambda each: (each.cost_per_t is None, each.cost_per_t, -each.reduction_t))),
        follows_population=projection.grows,
        findings=gathered([*base.findings, *findings, *projection.findings, *unshown, *_doubts(base, priced, last)]),
    )


def _years(
    base: Result,
    projection: Projection,
    actions: int,
    last: int,
    targets: Mapping[tuple[str, int], TargetRow],
    actual: Mapping[tuple[str, int], float],
) -> Iterator[PlanYear]:
    for year in range(base.year, last + 1):
        baseline, planned = projection.result(year, 0), projection.result(year, actions)
        for name in (name for name in base.totals if base.counted(name) or projection.result(last, 0).counted(name)):
            target = targets.get((name, year))
            yield PlanYear(
                year=year,
                inventory=name,
                baseline_t=baseline.totals[name],
                planned_t=planned.totals[name],
                target_t=base.totals[name] * (1 - target.reduction) if target else None,
                actual_t=actual.get((name, year)),
            )


def _effect(projection: Projection, year: int, rank: int) -> dict[str, float]:
    before, after = projection.result(year, rank).totals, projection.result(year, rank + 1).totals
    changed = (name for name in before if not math.isclose(before[name], after[name], rel_tol=_NOISE))
    return {name: before[name] - after[name] for name in changed if name != GLOBAL}


def _actions(
    base: Result, rows: Sequence[ActionRow], effects: Sequence[Mapping[str, float]], last: int
) -> Iterator[PlanAction]:
    """Rows of one name are one action."""
    for same in grouped(zip(rows, effects, strict=True), lambda each: fold(each[0].action) or each[0].action):
        first = same[0][0]
        names = [name for name in base.totals if any(name in effect for _, effect in same)]
        reductions = {name: math.fsum(effect.get(name, 0) for _, effect in same) for name in names}
        costs = [row.cost for row, _ in same if row.cost is not None]
        stated = max((row.lifetime for row, _ in same if row.lifetime), default=None)
        life = (stated or last - max(first.year, base.year) + 1) if base.protocol.recurring else 1
        for name, reduction in reductions.items() or [(None, 0.0)]:
            bought = math.fsum(reductions.values()) if base.protocol.additive else reduction
            yield PlanAction(
                action=first.action,
                year=first.year,
                inventory=name,
                reduction_t=reduction,
                cost=math.fsum(costs) if costs else None,
                lifetime=life,
                cost_per_t=math.fsum(costs) / (bought * life) if costs and min(bought, reduction) > 0 else None,
            )


def _doubts(base: Result, actions: Sequence[PlanAction], last: int) -> Iterator[Finding]:
    idle = {each.action for each in actions if each.inventory is None}
    for row in base.dataset.rows(ActionRow):
        if row.year < base.year and base.protocol.recurring:
            message = _ALREADY_DONE.format(action=row.action, year=row.year, base=base.year)
            yield Finding("early_action", "warning", message, (row.location,))
        if row.action in idle:
            yield Finding("no_effect", "note", _NO_EFFECT.format(action=row.action, year=last), (row.location,))
