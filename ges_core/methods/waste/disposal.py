"""Choose the equation that fits a facility and what is known about it."""

from __future__ import annotations

from collections.abc import Collection, Iterator

from ges_core.language import Text
from ges_core.methods.waste import landfills, treatment
from ges_core.methods.waste.sites import Site
from ges_core.results.lines import Emission

_RECYCLED = Text("Recycling emits nothing that is counted here.", "Le recyclage n'émet rien qui soit compté ici.")


def site_emissions(site: Site, origins: Collection[str], *, model: str, whole: bool = False) -> Iterator[Emission]:
    """What the waste of these origins emits at a facility: nothing, or one emission.

    `model` is one of `LANDFILL_MODELS`. With `whole`, the facility's own measurements are taken entire, if it has any.
    """
    with site.context.checked():
        if emission := _emission(site, origins, model, whole):
            yield emission


def _emission(site: Site, origins: Collection[str], model: str, whole: bool) -> Emission | None:
    facility, rows = site.facility, site.rows(*origins)
    if facility.kind == "landfill":
        if whole and site.is_measured:
            return landfills.metered(site, origins)
        return landfills.decay(site, origins) if model == "decay" else landfills.commitment(site, origins)
    if site.is_measured:
        return treatment.monitored(site, origins, whole=whole)
    if facility.kind == "recycling" or not rows:
        site.context.exclude(rows, _RECYCLED, site.name)
        return None
    if facility.kind == "incinerator":
        return treatment.incineration(site, rows, method=treatment.BY_CATEGORY)
    return treatment.biological(site, rows)
