"""Validated activity rows that share a description, before and after they are split between years."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import attrgetter
from typing import Any, cast

from ges_core.dataset.activity import ActivityRow
from ges_core.dataset.loading.grid import Grid, Rows, picker
from ges_core.dataset.loading.periods import Kind, Stretch, When, joined
from ges_core.dataset.loading.texts import name_key
from ges_core.dataset.tables.energy import EnergyRow
from ges_core.energies import ENERGIES, METERED
from ges_core.language import Text
from ges_core.origins import Origin
from ges_core.vocabulary import USES

_NAME = Text("{name}", "{name}")
_METER = Text("{name} ({energy})", "{name} ({energy})")


@dataclass(eq=False)
class Batch:
    """Measured energy has many rows in a batch; anything else has one."""

    record: ActivityRow
    """What the rows have in common."""
    key: Hashable
    """Equal for batches that say the same, however it is spelled and in whichever file."""
    grid: Grid
    rows: Rows
    whens: Sequence[When | None]
    amounts: Sequence[float]
    """Empty unless measured."""
    year: int | None
    """The one stated; once split, the one in which the rows count."""

    @cached_property
    def distinct_whens(self) -> frozenset[When]:
        return cast("frozenset[When]", frozenset(self.whens) - {None})

    @cached_property
    def kinds(self) -> frozenset[Kind]:
        return frozenset(map(attrgetter("kind"), self.distinct_whens))

    @cached_property
    def meter(self) -> Hashable | None:
        """What the bills of one source and energy share."""
        record = self.record
        return (name_key(record.source), record.energy, record.use) if isinstance(record, EnergyRow) else None

    @property
    def is_metered(self) -> bool:
        return isinstance(self.record, EnergyRow) and self.record.energy in METERED

    @property
    def is_readings(self) -> bool:
        return self.kinds == {"reading"} and None not in self.whens

    @cached_property
    def covered(self) -> tuple[Stretch, ...]:
        """The stretches of its year that the rows cover. A vehicle's timed fill-up or charge is still a purchase."""
        reads = self.is_metered and getattr(self.record, "vehicle", None) is None
        kinds, year = self.kinds & ({"period", "reading"} if reads else {"period"}), self.year or 0
        whens = self.distinct_whens if kinds else ()
        return joined([when.years[year] for when in whens if when.kind in kinds and year in when.years])

    @property
    def subject(self) -> Text:
        """What a message calls these rows: `Aréna (propane)`."""
        record = self.record
        if not isinstance(record, EnergyRow):
            return _NAME.format(name=record.source or getattr(record, "facility", self.origin().place))
        return _METER.format(name=record.source or USES.label(record.use), energy=ENERGIES.label(record.energy))

    def origin(self, rows: Sequence[int] | None = None) -> Origin:
        return self.grid.layout.origin(self.rows if rows is None else tuple(sorted(rows)))

    def entries(self) -> Iterator[tuple[int, When | None, float]]:
        """Each row with its dates and its amount, which is 0 unless measured."""
        return zip(self.rows, self.whens, self.amounts or (0.0,), strict=True)

    def whole_in(self, year: int) -> Batch:
        same = replace(self, year=year)
        same.distinct_whens = self.distinct_whens  # spares another pass over the rows
        return same

    def only(self, positions: Sequence[int], year: int | None) -> Batch:
        pick: Callable[[Sequence[Any]], tuple[Any, ...]] = picker(positions)
        amounts = pick(self.amounts) if self.amounts else ()
        return Batch(self.record, self.key, self.grid, pick(self.rows), pick(self.whens), amounts, year)


def by_meter(batches: Iterable[Batch]) -> Iterable[dict[int, list[Batch]]]:
    """Each meter's batches, by year."""
    meters: dict[Hashable, dict[int, list[Batch]]] = {}
    for batch in batches:
        if batch.meter:
            meters.setdefault(batch.meter, {}).setdefault(batch.year or 0, []).append(batch)
    return meters.values()
