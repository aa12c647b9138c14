"""Negative amounts count, and are pointed out."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from ges_core.dataset.loading.batches import Batch
from ges_core.dataset.loading.log import Log
from ges_core.dataset.tables.energy import EnergyRow
from ges_core.language import Text

_CREDIT = Text(
    "{subject}: a negative amount ({amount} in all) is counted as a credit. If it is none, correct its sign.",
    "{subject} : une quantité négative ({amount} en tout) compte comme un crédit. Si ce n'en est pas un, corrigez son "
    "signe.",
)
_NEGATIVE_CALCULATION = Text(
    '{subject}: the calculation "{text}" is negative, and is counted as a credit. If it is none, correct its sign.',
    "{subject} : le calcul « {text} » est négatif, et compte comme un crédit. Si ce n'en est pas un, corrigez son "
    "signe.",
)


def check_credits(batches: Sequence[Batch], logs: Mapping[int, Log]) -> None:
    for batch in batches:
        if not batch.amounts:
            _check_single(batch, logs)
        elif min(batch.amounts) < 0:
            credits = {row: amount for row, _, amount in batch.entries() if amount < 0}
            message = _CREDIT.format(subject=batch.subject, amount=sum(credits.values()))
            _warn(batch, message, list(credits), "quantity", logs)


def _check_single(batch: Batch, logs: Mapping[int, Log]) -> None:
    record = batch.record
    estimate = record.estimate if isinstance(record, EnergyRow) else None
    field = "cost" if estimate == "cost" else "tonnes"
    amount, calculation = getattr(record, field, None), getattr(record, "calculation", None)
    if isinstance(amount, float):
        if amount < 0:
            _warn(batch, _CREDIT.format(subject=batch.subject, amount=amount), batch.rows, field, logs)
    elif calculation and sum(step.value < 0 for step in calculation.steps) % 2:
        message = _NEGATIVE_CALCULATION.format(subject=batch.subject, text=calculation.text)
        _warn(batch, message, batch.rows, "calculation", logs)


def _warn(batch: Batch, message: Text, rows: Sequence[int], field: str, logs: Mapping[int, Log]) -> None:
    logs[batch.year or 0].warn("negative_quantity", message, batch.origin(rows), column=batch.record.header(field))
