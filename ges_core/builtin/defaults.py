"""The core's own tables, factor editions and importers."""

from __future__ import annotations

from collections.abc import Iterable

from ges_core.dataset.catalogue import TABLES
from ges_core.dataset.schema import Table
from ges_core.factors.editions import EDITIONS, Edition
from ges_core.hookspecs import hookimpl
from ges_core.importers.importer import Importer


@hookimpl
def ges_tables() -> Iterable[Table]:
    return TABLES


@hookimpl
def ges_editions() -> Iterable[Edition]:
    return EDITIONS


@hookimpl
def ges_importers() -> Iterable[Importer]:
    """Asked for only by the commands that need them, so that a report does not pay for these imports."""
    from ges_core.importers.green_button import GREEN_BUTTON
    from ges_core.importers.hydro_quebec import HYDRO_QUEBEC
    from ges_core.importers.open_data import OPEN_DATA
    from ges_core.importers.portfolio_manager import PORTFOLIO_MANAGER
    from ges_core.importers.saaq import SAAQ

    return HYDRO_QUEBEC, OPEN_DATA, SAAQ, PORTFOLIO_MANAGER, GREEN_BUTTON
