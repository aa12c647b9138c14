"""A facility with the waste that it received: what every waste equation starts from."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ges_core.calculation.context import Context
from ges_core.dataset.schema import columns
from ges_core.dataset.tables.facilities import FacilityRow
from ges_core.dataset.tables.waste import WasteRow
from ges_core.grouping import grouped
from ges_core.language import Text
from ges_core.methods.waste.backfill import Backfill, backfill
from ges_core.methods.waste.tonnage import LANDFILL, year_total
from ges_core.names import fold
from ges_core.trace import Term, total

_CRD = Text(
    "Construction and demolition waste gives little methane in a landfill, and is not counted.",
    "Les résidus de construction, de rénovation et de démolition (CRD) enfouis donnent peu de méthane, et ne sont pas "
    "comptés.",
)
_NO_FACILITY = Text(
    'the table facilities has no row for "{facility}" that applies to {year}. Add one, with that year or with none.',
    "la table installations n'a pas de ligne « {facility} » qui s'applique à {year}. Ajoutez-en une, avec cette année "
    "ou sans année.",
)


@dataclass(frozen=True)
class History:
    """What a landfill holds, by year of burial."""

    tonnes: Mapping[int, Term]
    rows: tuple[WasteRow, ...]

    @property
    def in_place(self) -> Term:
        return total(self.tonnes.values()).named(Text("Waste in place", "Matières en place"), "t")


@dataclass(frozen=True, eq=False)
class Site:
    """A facility as it is in the inventory year. At a landfill, construction waste is already excluded."""

    context: Context
    facility: FacilityRow
    received: tuple[WasteRow, ...]
    """Of every origin and year."""

    @property
    def name(self) -> str:
        return self.facility.facility

    def rows(self, *origins: str) -> list[WasteRow]:
        """The inventory year's rows, of these origins or of all."""
        return [
            row for row in self.received if row.year == self.context.year and (not origins or row.origin in origins)
        ]

    def tonnes(self, *origins: str) -> Term | None:
        """The wet tonnes of those rows, measured or estimated; None when there is no row."""
        return year_total(rows) if (rows := self.rows(*origins)) else None

    @property
    def is_measured(self) -> bool:
        """A landfill whose gas is metered, or an incinerator that reports its emissions."""
        if self.facility.kind == "landfill":
            return bool(self.facility.gas_collected_m3)
        return self.facility.kind == "incinerator" and self.facility.reported_co2e is not None

    def history(self, origins: Collection[str], *, until: int) -> History:
        """Everything buried up to the year `until`, over 30 years at least: missing years are estimated."""
        rows = [row for row in self.received if row.origin in origins and row.year <= until]
        parts = {same[0].year: [year_total(same, buried=True)] for same in grouped(rows, lambda row: row.year)}
        for origin in sorted(set(origins) - {"imported"}):  # other towns' waste does not follow our population
            filled = _backfill(self.context, origin, until)
            if estimated := filled.tonnes.get(fold(self.name)):
                rows += [row for row in filled.rows if all(row is not other for other in rows)]
                for year, term in estimated.items():
                    parts.setdefault(year, []).append(term)
        return History({year: total(parts[year]) for year in sorted(parts)}, tuple(rows))

    def decay(self, buried: int) -> tuple[Term, Term]:
        """k, and L0 in kg/t, for waste of this year of burial: the facility's, else Québec's."""
        starts = [int(year) for year in LANDFILL.keys("k")]
        start = max((year for year in starts if year <= buried), default=starts[0])
        since = Text("buried from {year}", "enfouies à partir de {year}").format(year=start)
        k, l0 = (
            self.facility.cell(name) if self.facility.given(name) else LANDFILL.get(f"{name}.{start}", of=since)
            for name in ("k", "l0")
        )
        return k, l0

    @property
    def capture_efficiency(self) -> Term | None:
        """None where no gas is captured."""
        if self.facility.capture_efficiency is not None:
            return self.facility.cell("capture_efficiency")
        captures = self.facility.capture in ("partial", "complete") or self.facility.gas_collected_m3
        return LANDFILL["capture_efficiency"] if captures else None

    def uncaptured(self, methane: Term) -> Term:
        return methane if (captured := self.capture_efficiency) is None else methane * (1 - captured)


def waste_sites(context: Context) -> list[Site]:
    facilities = _facilities(context)
    received: dict[str, list[WasteRow]] = {name: [] for name in facilities}
    for row in context.dataset.rows(WasteRow):
        facility = facilities.get(fold(row.facility))
        if facility is None:
            if row.year <= context.year:
                context.report(
                    "unknown_facility",
                    "error",
                    _NO_FACILITY.format(facility=row.facility, year=context.factor_year),
                    [row],
                )
        elif facility.kind == "landfill" and row.stream == "crd":
            context.exclude([row] if row.year <= context.year else [], _CRD, facility.facility)
        else:
            received[fold(row.facility)].append(row)
    return [Site(context, facility, tuple(received[name])) for name, facility in facilities.items()]


def _facilities(context: Context) -> dict[str, FacilityRow]:
    rows = context.rows(FacilityRow)
    found = {fold(row.facility): row for row in rows if row.year is None}
    for row in rows:
        if row.year == context.factor_year:
            found[fold(row.facility)] = _completed(row, found.get(fold(row.facility)))
    return found


def _completed(dated: FacilityRow, general: FacilityRow | None) -> FacilityRow:
    """A year's row takes what it leaves empty from the facility's row that has no year."""
    if general is None:
        return dated
    taken = (general.model_fields_set - dated.model_fields_set) & columns(FacilityRow).keys()
    if dated.capture == "none":
        taken -= {"capture_efficiency", "gas_collected_m3"}
    return dated.changed(
        **{name: getattr(general, name) for name in taken},
        headers={**general.headers, **dated.headers},
        inherited=dict.fromkeys(taken, general.location),
    )


def _backfill(context: Context, origin: str, until: int) -> Backfill:
    key = ("backfill", origin, until)
    if key not in context._memo:
        kinds = {name: facility.kind for name, facility in _facilities(context).items()}
        rows = [row for row in context.dataset.rows(WasteRow) if row.origin == origin and fold(row.facility) in kinds]
        # In a plan the history keeps the base year's start.
        first = until - (context.year - context.factor_year) - int(LANDFILL["history_years"].value) + 1
        context._memo[key] = backfill(context, rows, kinds, range(first, until + 1))
    found: Backfill = context._memo[key]
    return found
