"""What holds for every result, whatever its protocol."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from ges_core.results.result import Result
from ges_core.testing import languages, rows, totals, traces

_FAULTS_SHOWN = 30
_CHECKS = {
    "rows": rows.vanished,
    "shares": rows.unweighted,
    "totals": totals.unbalanced,
    "traces": traces.unsound,
    "cells": traces.invented_cells,
    "factors": traces.uncited,
    "languages": languages.incomplete,
}


def broken_invariants(result: Result) -> Iterator[str]:
    """Each fault, after the name of its check."""
    return (f"{name}: {fault}" for name, check in _CHECKS.items() for fault in check(result))


def fail_on(subject: str, faults: Iterable[str]) -> None:
    __tracebackhide__ = True  # pytest then points at the author's test
    if distinct := list(dict.fromkeys(faults)):
        more = [f"and {len(distinct) - _FAULTS_SHOWN} more"] * (len(distinct) > _FAULTS_SHOWN)
        raise AssertionError("\n- ".join([subject, *distinct[:_FAULTS_SHOWN], *more]))
