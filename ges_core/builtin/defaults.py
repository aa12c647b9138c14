"""The core's own tables, factor editions and importers."""

from __future__ import annotations

from collections.abc import Iterable

from ges_core.dataset.catalogue import TABLES
from ges_core.dataset.schema import Table
from ges_core.factors.editions import EDITIONS, Edition
from ges_core.hookspecs import hookimpl


@hookimpl
def ges_tables() -> Iterable[Table]:
    return TABLES


@hookimpl
def ges_editions() -> Iterable[Edition]:
    return EDITIONS
