"""Load the entry points one by one, so that a faulty plugin does not take the others down."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from importlib import metadata

from ges_core.findings import described
from ges_core.language import Text

_NEWER_CORE = Text(
    "it needs ges-core {wanted}, and {installed} is installed",
    "elle demande ges-core {wanted}, et {installed} est installé",
)
_CORE_REQUIREMENT = re.compile(
    r"ges[-_.]core(?:\[[^\]]*\])?\s*\(?([<>=!~][^;)]*)\)?\s*(?:;(?!.*extra).*)?$", re.IGNORECASE
)


@dataclass(frozen=True)
class Found:
    """An installed plugin: its module, or why it could not be loaded."""

    name: str
    version: str
    module: object = None
    fault: Text | str | None = None


@cache
def core_version() -> str:
    return metadata.version("ges-core")


def installed() -> Iterator[Found]:
    for point in sorted(metadata.entry_points(group="ges"), key=lambda point: (point.name, point.value)):
        details = point.dist.metadata if point.dist else None
        name, version = (details["Name"], details["Version"]) if details else (point.name, "")
        try:
            fault = _unmet_core(details.get_all("Requires-Dist", []) if details else [])
            yield Found(name, version, None if fault else point.load(), fault)
        except (Exception, SystemExit) as error:
            yield Found(name, version, fault=described(error))


def _unmet_core(requirements: list[str]) -> Text | None:
    for requirement in requirements:
        if match := _CORE_REQUIREMENT.match(requirement):
            from packaging.specifiers import SpecifierSet

            if not SpecifierSet(match[1]).contains(core_version(), prereleases=True):
                return _NEWER_CORE.format(wanted=match[1], installed=core_version())
    return None
