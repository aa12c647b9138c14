"""Solid waste. A facility that is owned, or inside, counts whole; any other, for what is sent to it."""

from __future__ import annotations

from collections.abc import Iterator

from ges_core import Context, Line, Site, Text, site_emissions, waste_sites
from ges_ppc import sectors

_WHOLE = ("community", "imported")

_DIVERTED = Text(
    "Waste composted or digested at a facility that is neither owned nor inside the territory is not counted.",
    "Les matières compostées ou biométhanisées dans une installation qui n'est ni municipale ni sur le territoire ne "
    "sont pas comptées.",
)
_CORPORATE_DIVERTED = Text(
    "The administration's waste that others compost or digest is not in the corporate inventory.",
    "Les matières de l'administration que d'autres compostent ou biométhanisent ne sont pas dans l'inventaire "
    "corporatif.",
)
_INSIDE_THE_WHOLE = Text(
    "The administration's own waste is already inside the whole emissions of this municipal facility.",
    "Les matières de l'administration sont déjà comprises dans les émissions totales de cette installation municipale.",
)
_OTHERS_WASTE = Text(
    "Waste from elsewhere, at a facility that is neither owned nor inside the territory, is not counted.",
    "Les matières venues d'ailleurs, dans une installation qui n'est ni municipale ni sur le territoire, ne sont pas "
    "comptées.",
)
_ONLY_CORPORATE = Text(
    '"{site}" is municipal, so all its waste should count, but only the administration\'s is given. Add the '
    "community's rows.",
    "« {site} » est municipale ; toutes ses matières devraient donc compter, mais seules celles de l'administration "
    "sont données. Ajoutez les lignes de la collectivité.",
)


def calculate(context: Context) -> Iterator[Line]:
    for site in waste_sites(context):
        yield from _corporate(context, site)
        yield from _community(context, site)


def _corporate(context: Context, site: Site) -> Iterator[Line]:
    model, own = context.options.landfill_model, site.rows("corporate")
    if site.facility.owned:
        emissions = list(site_emissions(site, _WHOLE, model=model, whole=True))
        if not emissions and (emissions := list(site_emissions(site, ["corporate"], model=model))):
            context.report("partial_facility", "warning", _ONLY_CORPORATE.format(site=site.name), own)
        context.exclude(own, _INSIDE_THE_WHOLE, site.name)
        for emission in emissions:
            yield context.line(emission, sectors.CORPORATE_WASTE, scope=1, champ=1)
    elif _is_biological(site):
        context.exclude(own, _CORPORATE_DIVERTED, site.name)
    else:
        for emission in site_emissions(site, ["corporate"], model=model):
            yield context.line(emission, sectors.CORPORATE_WASTE, scope=3, champ=2)


def _community(context: Context, site: Site) -> Iterator[Line]:
    model = context.options.landfill_model
    if site.facility.inside:
        for emission in site_emissions(site, _WHOLE, model=model, whole=True):
            yield context.line(emission, sectors.COMMUNITY_WASTE, scope=1, champ=3)
        return
    context.exclude(site.rows("imported"), _OTHERS_WASTE, site.name)
    if _is_biological(site):
        context.exclude(site.rows("community"), _DIVERTED, site.name)
        return
    for emission in site_emissions(site, ["community"], model=model):
        yield context.line(emission, sectors.COMMUNITY_WASTE, scope=3, champ=3)


def _is_biological(site: Site) -> bool:
    return site.facility.kind in ("compost", "digester")
