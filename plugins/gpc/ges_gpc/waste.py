"""Sector III: the territory's waste wherever it is treated, and other places' waste treated in the territory."""

from __future__ import annotations

from collections.abc import Iterator

from ges_core import (
    Context,
    Line,
    Site,
    Text,
    WastewaterRow,
    site_emissions,
    site_emissions_by_origin,
    waste_sites,
    wastewater_emissions,
)
from ges_gpc.references import place

_SUBSECTORS = {"landfill": "III.1", "compost": "III.2", "digester": "III.2", "incinerator": "III.3"}

_FOREIGN = Text(
    "Waste from elsewhere, treated outside the territory, is not counted.",
    "Les matières venues d'ailleurs et traitées hors du territoire ne sont pas comptées.",
)
_OF_WHICH = Text(
    "The administration's waste is a part of the community's, whose rows alone are counted.",
    "Les matières de l'administration font partie de celles de la collectivité, dont seules les lignes sont comptées.",
)
_ONLY_CORPORATE = Text(
    "only the administration's waste is given for \"{site}\", and it is not counted. Add the community's, which holds "
    "it.",
    "seules les matières de l'administration sont données pour « {site} », et elles ne sont pas comptées. Ajoutez "
    "celles de la collectivité, qui les comprennent.",
)


def calculate(context: Context) -> Iterator[Line]:
    for site in waste_sites(context):
        yield from _treated(context, site)
    for emission in wastewater_emissions(context, context.rows(WastewaterRow)):
        yield place(context, emission, "III.4.1")


def _treated(context: Context, site: Site) -> Iterator[Line]:
    model, subsector = context.options.landfill_model, _SUBSECTORS.get(site.facility.kind)
    context.exclude(own := site.rows("corporate"), _OF_WHICH, site.name)
    if own and subsector and not site.rows("community"):
        context.report("partial_facility", "warning", _ONLY_CORPORATE.format(site=site.name), own)
    if site.facility.inside:
        for origin, emission in site_emissions_by_origin(site, model=model):
            yield place(context, emission, f"{subsector}.{1 if origin == 'community' else 3}")
    else:
        context.exclude(site.rows("imported"), _FOREIGN, site.name)
        for emission in site_emissions(site, ["community"], model=model):
            yield place(context, emission, f"{subsector}.2")
