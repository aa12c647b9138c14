"""Lines gathered by the source that they belong to."""

from __future__ import annotations

from collections.abc import Hashable, Iterable

from ges_core.grouping import grouped
from ges_core.names import fold
from ges_core.results.lines import Line, tonnes


def source_key(line: Line) -> Hashable:
    """Lines that name no source are told apart by their use and by what stands for a name."""
    return fold(line.source) or line.source or (line.row.placed_use if line.row else None, line.name)


def by_source(lines: Iterable[Line]) -> list[list[Line]]:
    """The largest source first."""
    return sorted(grouped(lines, source_key), key=lambda same: -tonnes(same))
