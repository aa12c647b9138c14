"""What a plugin declares about a protocol."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from ges_core.boundaries import Inventory, Sector
from ges_core.dataset.schema import Column, Row
from ges_core.findings import Finding
from ges_core.language import Text
from ges_core.results.lines import Line
from ges_core.vocabulary import GWP_SETS

if TYPE_CHECKING:
    from ges_core.results.result import Result


class Options(Row):
    """The keys of `[protocols.NAME]`. Subclass it to add a protocol's own, each with a `Column` and a default."""

    gwp: Annotated[
        str | None,
        Column("PRP", Text("The GWP set, for this protocol.", "Le jeu de PRP, pour ce protocole."), choices=GWP_SETS),
    ] = None
    factors: Annotated[
        str | None,
        Column("facteurs", Text("The factor edition, for this protocol.", "L'édition de facteurs, pour ce protocole.")),
    ] = None


@dataclass(frozen=True)
class Requirement:
    """One item of a protocol's checklist, met by any line of its sector that passes `met_by`."""

    sector: Sector
    label: Text
    met_by: Callable[[Line], bool] | None = None
    optional: bool = False
    """True where the protocol does not insist, or where a town may well have no such source."""
    level: Text | None = None
    """The protocol's own word for how much it insists."""
    excused: Callable[[Result], bool] | None = None
    """True where the dataset meets it with no line, such as by saying that the source does not occur."""


@dataclass(frozen=True)
class Aggregate:
    """A further total that a protocol defines, over lines of any status."""

    name: str
    label: Text
    includes: Callable[[Line], bool]


@dataclass(frozen=True, kw_only=True)
class Protocol:
    """A boundary and its defaults. Calculators fill its sectors."""

    name: str
    title: Text
    boundary: Text
    """What is in and what is out, for the report."""
    sectors: tuple[Sector, ...]
    gwp: str = "AR5"
    edition: str | None = None
    """Its own factor edition, for inventory years up to `edition_through`."""
    edition_through: int | None = None
    additive: bool = False
    """True when its inventories do not overlap, so that they have a `global` sum."""
    aliases: tuple[str, ...] = ()
    options: type[Options] = Options
    requirements: tuple[Requirement, ...] = ()
    """A sector that has none is its own requirement."""
    aggregates: tuple[Aggregate, ...] = ()
    recurring: bool = True
    """False for a project, which happens once: a plan's actions then apply to the project itself."""
    templates: Path | None = None
    """A folder whose templates come before the core's."""
    review: Callable[[Result], Iterable[Finding]] | None = None
    """Findings that need every calculator's lines, such as a gap. An error stops the report."""
    details: Callable[[Result], Mapping[str, object]] | None = None
    """More to report, as JSON's values and `Text`. It is `details` both in templates and in the JSON."""

    @property
    def inventories(self) -> tuple[Inventory, ...]:
        return tuple({sector.inventory.name: sector.inventory for sector in self.sectors}.values())
