"""One thing that a case expects, held against the result as `--format json` gives it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from ges_core.testing.arithmetic import Functions, evaluate

Json = Mapping[str, Any]
Where = dict[str, str | bool | int | float]

_KINDS = ("where", "total", "no_total", "no_line", "finding", "no_finding", "excluded")


class Expectation(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)

    where: Where | None = None
    field: str = "co2e_t"
    total: str | None = None
    arithmetic: str = Field("", alias="is")
    within: float = Field(1e-6, ge=0, lt=1)
    published: str | None = Field(None, pattern=r"^-?\d+(\.\d+)?$")
    no_total: str | None = None
    no_line: Where | None = None
    finding: str | None = None
    no_finding: str | None = None
    excluded: str | None = None

    @model_validator(mode="after")
    def _expects_one_thing(self) -> Self:
        given = self.model_fields_set
        if len(given.intersection(_KINDS)) != 1:
            raise ValueError(f"an expectation takes exactly one of: {', '.join(_KINDS)}")
        if given & {"where", "total"} and not self.arithmetic:
            raise ValueError('"where" and "total" need "is", the arithmetic of the figure')
        if given & {"arithmetic", "within", "published"} and not given & {"where", "total"}:
            raise ValueError('"is", "within" and "published" go with "where" or "total"')
        if "field" in given and "where" not in given:
            raise ValueError('"field" goes with "where"')
        return self

    def __str__(self) -> str:
        return str(self.model_dump(by_alias=True, exclude_unset=True))

    def faults(self, result: Json, functions: Functions) -> Iterator[str]:
        if self.arithmetic:
            yield from self._figure(result, evaluate(self.arithmetic, functions))
        codes = [finding["code"] for finding in result["findings"]]
        if (self.finding is not None and self.finding not in codes) or self.no_finding in codes:
            yield f"the findings are {codes}"
        sources = [entry["source"] for entry in result["excluded"]]
        if self.excluded is not None and self.excluded not in sources:
            yield f"the excluded sources are {sources}"
        if self.no_total in (totals := _totals(result)):
            yield f"the totals are {totals}"
        if self.no_line is not None and (lines := _matching(result, self.no_line)):
            yield f"these lines match: {[line['source'] for line in lines]}"

    def _figure(self, result: Json, wanted: float) -> Iterator[str]:
        if self.published and not _rounds_to(wanted, self.published):
            yield f"the arithmetic gives {wanted!r}, not the published {self.published}"
        if self.where is None:
            totals = _totals(result)
            found, absent = totals.get(self.total or ""), f"the totals are {totals}"
        elif lines := _matching(result, self.where):
            found, absent = _sum_of(lines, self.field), f'a line has no number "{self.field}"'
        else:
            found, absent = None, "no line matches"
        if found is None:
            yield absent
        elif not math.isclose(found, wanted, rel_tol=self.within, abs_tol=1e-12):
            yield f"found {found!r}, expected {wanted!r}"


def _totals(result: Json) -> dict[str, float]:
    found = {**result.get("aggregates", {}), **result["totals"]}
    return {name: total for name, total in found.items() if total is not None}


def _matching(result: Json, where: Where) -> list[Json]:
    lines: list[Json] = result["lines"]
    # A misspelt key matches nothing, which `no_line` would take for a pass. Only some lines have a code.
    if lines and (unknown := where.keys() - {"code", *lines[0]}):
        raise ValueError(f"a line has no key {sorted(unknown)}. Its keys are: {', '.join(lines[0])}")
    return [line for line in lines if all(line.get(key) == value for key, value in where.items())]


def _sum_of(lines: list[Json], field: str) -> float | None:
    key, _, gas = field.partition(".")
    values = [line[key].get(gas, 0.0) if key == "gases_t" else line.get(field) for line in lines]
    numbers = [value for value in values if isinstance(value, int | float)]
    return math.fsum(numbers) if len(numbers) == len(values) else None


def _rounds_to(value: float, printed: str) -> bool:
    return abs(value - float(printed)) <= 0.5 * 10.0 ** -len(printed.partition(".")[2])
