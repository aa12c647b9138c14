"""A landfill's methane: from its metered gas, as a commitment, or by first-order decay."""

from __future__ import annotations

from collections.abc import Collection

from ges_core.choices import Choices
from ges_core.dataset.schema import Row
from ges_core.grouping import grouped
from ges_core.language import Text
from ges_core.methods.common import in_tonnes
from ges_core.methods.waste.sites import Site
from ges_core.methods.waste.tonnage import LANDFILL, composition, year_total
from ges_core.results.lines import Emission, Method
from ges_core.trace import Constant, Term, exp, total
from ges_core.vocabulary import MANAGEMENTS, WASTE_CATEGORIES

LANDFILL_MODELS = Choices(commitment=("commitment", "engagement"), decay=("decay", "décomposition"))

METERED = Method(
    "landfill_gas",
    Text("Landfill, from the gas collected", "Enfouissement, d'après le biogaz capté"),
    Text(
        "The methane collected tells how much escapes collection, less what the cover oxidises; what the flare "
        "fails to burn is added.",
        "Le méthane capté indique ce qui échappe au captage, moins ce que le recouvrement oxyde ; ce que la torchère "
        "ne brûle pas s'y ajoute.",
    ),
    subject="landfill",
)
COMMITMENT = Method(
    "methane_commitment",
    Text("Landfill, methane commitment", "Enfouissement, engagement relatif au méthane"),
    Text(
        "All the methane that the year's waste will ever give is charged to that year, less what is captured and "
        "oxidised.",
        "Tout le méthane que donneront un jour les matières de l'année est imputé à cette année, moins ce qui est "
        "capté et oxydé.",
    ),
    subject="landfill",
)
DECAY = Method(
    "first_order_decay",
    Text("Landfill, waste in place", "Enfouissement, matières en place"),
    Text(
        "Each year's waste gives methane at a rate that falls with its age. The year's methane is the sum over at "
        "least 30 years of burial, less what is captured.",
        "Les matières de chaque année donnent du méthane à un rythme qui décroît avec leur âge. Le méthane de l'année "
        "est la somme sur au moins 30 ans d'enfouissement, moins ce qui est capté.",
    ),
    subject="landfill",
)

_MILLION_CUBIC_FEET = Constant(28316.85, "m3", Text("a million cubic feet", "un million de pieds cubes"))
_NO_CAPTURE = Text(
    'gas is collected here, so the capture must be "partial" or "complete", with an efficiency above zero. Write it.',
    "du biogaz est capté ici ; le captage doit donc être « partiel » ou « complet », avec une efficacité non nulle. "
    "Écrivez-le.",
)
_NO_RATIO = Text(
    "partial capture needs the area without collection divided by the area with it. Write that ratio.",
    "un captage partiel demande la superficie sans captage divisée par la superficie avec captage. Écrivez ce rapport.",
)
_NO_DEFAULTS = Text(
    "outside Québec there is no default k or L0. Write this site's, from its operator or the National Inventory "
    "Report's annex on waste.",
    "hors du Québec, il n'y a pas de k ni de L0 par défaut. Écrivez ceux de ce site, d'après son exploitant ou "
    "l'annexe "
    "sur les déchets du Rapport d'inventaire national.",
)


def metered(site: Site, origins: Collection[str]) -> Emission:
    """Methods A and B, which are the same equation: under complete capture no area is uncovered."""
    facility, collected = site.facility, site.capture_efficiency
    if facility.capture not in ("partial", "complete") or collected is None or collected.value == 0:
        raise facility.error("missing_value", _NO_CAPTURE, "capture")
    escaping = 1 - collected
    if facility.capture == "partial":
        if facility.uncovered_ratio is None:
            raise facility.error("missing_value", _NO_RATIO, "uncovered_ratio")
        escaping = escaping + facility.cell("uncovered_ratio")
    emitted = (1 - _stated(site, "destruction_efficiency")) + (1 - _oxidation(site)) * escaping / collected
    gas = facility.cell("gas_collected_m3")
    methane = gas * _stated(site, "methane_fraction") * emitted * LANDFILL["methane_density"] / _MILLION_CUBIC_FEET
    return Emission(
        method=METERED,
        rows=(facility, *site.rows(*origins)),
        source=site.name,
        gases={"CH4": in_tonnes(methane, "t", "CH4")},
        quantity=gas,
    )


def commitment(site: Site, origins: Collection[str]) -> Emission | None:
    rows = site.rows(*origins)
    if not rows:
        return None
    behind: list[Row] = [*rows, site.facility]
    weights, generated = [], []
    for same in grouped(rows, lambda row: row.origin):
        shares, stated = composition(site.context, same[0].origin)
        behind += stated
        weights.append(year_total(same, buried=True))
        generated.append(weights[-1] * _potential(site, shares))
    methane = site.uncaptured(total(generated)) * (1 - _oxidation(site))
    return Emission(
        method=COMMITMENT,
        rows=tuple(behind),
        source=site.name,
        gases={"CH4": in_tonnes(methane, "t", "CH4")},
        quantity=total(weights).named(Text("Waste landfilled in the year", "Matières enfouies dans l'année"), "t"),
        estimated=True,
    )


def decay(site: Site, origins: Collection[str]) -> Emission | None:
    year = site.context.year
    history = site.history(origins, until=year)
    if not history.tonnes:
        return None
    if site.context.province != "QC" and len(given := site.facility.given("k", "l0")) < 2:
        raise site.facility.error("missing_factor", _NO_DEFAULTS, "l0" if "k" in given else "k")
    generated = []
    for buried, tonnes in history.tonnes.items():
        k, l0 = site.decay(buried)
        term = k * tonnes * l0 * exp(-k * Constant(year - buried, label=Text("age", "âge")))
        generated.append(term.named(Text("CH4 from {year}", "CH4 de {year}").format(year=buried), "kg"))
    methane = site.uncaptured(total(generated).named(Text("CH4 generated", "CH4 produit"), "kg"))
    return Emission(
        method=DECAY,
        rows=(*history.rows, site.facility),
        source=site.name,
        gases={"CH4": in_tonnes(methane, "kg", "CH4")},
        quantity=history.in_place,
        estimated=True,
    )


def _potential(site: Site, shares: dict[str, Term]) -> Term:
    carbon = total(
        share * LANDFILL.get(f"degradable_carbon.{category}", of=WASTE_CATEGORIES.label(category))
        for category, share in shares.items()
    ).named(Text("Degradable organic carbon", "Carbone organique dégradable"), "t/t")
    management = site.facility.management
    correction = LANDFILL.get(f"methane_correction.{management}", of=MANAGEMENTS.label(management))
    potential = carbon * correction * _stated(site, "docf") * _stated(site, "methane_fraction") * 16 / 12
    return potential.named(Text("Methane potential L0", "Potentiel de méthane L0"), "t/t")


def _stated(site: Site, name: str) -> Term:
    return site.facility.cell(name) if site.facility.given(name) else LANDFILL[name]


def _oxidation(site: Site) -> Term:
    management = site.facility.management
    if site.facility.oxidation is not None:
        return site.facility.cell("oxidation")
    return LANDFILL.get(f"oxidation.{management}", of=MANAGEMENTS.label(management))
