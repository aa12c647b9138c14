"""Data cases: a small dataset, and the figures that it must give, in a TOML file."""

from __future__ import annotations

import os
import re
import tempfile
import tomllib
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from ges_core.api import calculate
from ges_core.dataset.activity import ActivityRow
from ges_core.findings import DataError
from ges_core.language import LANGUAGES
from ges_core.names import fold
from ges_core.plugins.manager import Plugins
from ges_core.reporting.json_data import result_data
from ges_core.results.result import Result
from ges_core.testing.expectations import Expectation
from ges_core.testing.invariants import broken_invariants, fail_on
from ges_core.testing.rows import accounted_for, places

_EACH_YEAR = re.compile(r"@(\d{4})-(\d{4}) (.*)")


class Written(BaseModel):
    """A case as its file gives it."""

    model_config = ConfigDict(extra="forbid", frozen=True, strict=True)

    name: str
    protocol: str
    year: int
    settings: str = ""
    files: dict[str, str] = {}
    encoding: str = "utf-8"
    newline: str = "\n"
    gwp: str | None = None
    factors: str | None = None
    report_year: int | None = None
    every_row: bool = True
    refused: list[str] = []
    expect: list[Expectation] = []

    @model_validator(mode="after")
    def _can_fail(self) -> Self:
        if bool(self.refused) == bool(self.expect) or "" in self.refused:
            raise ValueError('a case needs either "expect" or "refused", and neither may be empty')
        if outside := [name for name in self.files if re.search(r"[/\\:]", name) or not name.strip(".")]:
            raise ValueError(f"{outside} must be plain file names")
        return self


class Case:
    """One data case, made by `load_cases`. Its `str` is its name, to serve as a test's id."""

    def __init__(self, written: Written) -> None:
        self._written = written

    def __str__(self) -> str:
        return self.name

    @property
    def name(self) -> str:
        return self._written.name

    def write(self, folder: Path) -> Path:
        """Write the case's dataset into `folder`, and return that folder."""
        case = self._written
        folder.mkdir(parents=True, exist_ok=True)
        settings = f'name = "Essai"\nyear = {case.year}\n{case.settings}\n'
        (folder / "inventaire.toml").write_text(settings, encoding="utf-8")
        for name, text in case.files.items():
            (folder / name).write_bytes("".join(line + case.newline for line in _lines(text)).encode(case.encoding))
        return folder

    def check(
        self, *, functions: Mapping[str, Callable[..., Any]] | None = None, plugins: Plugins | None = None
    ) -> None:
        """Raise AssertionError with all that is not as expected. The arithmetic may call `functions`."""
        with tempfile.TemporaryDirectory() as folder:
            faults = list(self._faults(self.write(Path(folder)), functions or {}, plugins))
        fail_on(self.name, faults)

    def _faults(
        self, folder: Path, functions: Mapping[str, Callable[..., Any]], plugins: Plugins | None
    ) -> Iterator[str]:
        case = self._written
        try:
            result = calculate(
                folder, case.protocol, year=case.report_year, gwp=case.gwp, factors=case.factors, plugins=plugins
            )
        except DataError as error:
            yield from _wrong_refusal(error, case.refused)
            return
        if case.refused:
            yield "the dataset was accepted"
        data = result_data(result, "en")
        yield from (f"{each}: {fault}" for each in case.expect for fault in each.faults(data, functions))
        yield from broken_invariants(result)
        if case.every_row:
            yield from _unread(case.files, result)


def load_cases(path: str | os.PathLike[str]) -> list[Case]:
    """The `[[case]]` tables of a file. Raises ValueError for an unknown key, or a case that expects nothing."""
    document = tomllib.loads(Path(path).read_text("utf-8-sig"))
    if set(document) != {"case"} or not isinstance(document["case"], list) or not document["case"]:
        raise ValueError(f"{path} must hold [[case]] tables and nothing else; its keys are {list(document)}")
    cases: dict[str, Case] = {}
    for rank, table in enumerate(document["case"], 1):
        try:
            written = Written.model_validate(table)
        except ValidationError as error:
            faults = "; ".join(f"{'.'.join(map(str, each['loc']))}: {each['msg']}" for each in error.errors())
            raise ValueError(f"{path}, case {rank}: {faults}") from None
        if written.name in cases:
            raise ValueError(f'{path}, case {rank}: another case is named "{written.name}"')
        cases[written.name] = Case(written)
    return list(cases.values())


def _lines(text: str) -> Iterator[str]:
    for line in text.removesuffix("\n").split("\n"):
        if span := _EACH_YEAR.fullmatch(line):
            yield from (span[3].replace("{y}", str(year)) for year in range(int(span[1]), int(span[2]) + 1))
        else:
            yield line


def _wrong_refusal(error: DataError, patterns: list[str]) -> Iterator[str]:
    said = "\n".join(error.say(language) for language in LANGUAGES)
    lacking = [pattern for pattern in patterns if not re.search(pattern, said, re.IGNORECASE)]
    if lacking or not patterns:
        yield f"{f'the refusal lacks {lacking}' if lacking else 'the dataset was refused'}:\n{said}"


def _unread(files: Mapping[str, str], result: Result) -> Iterator[str]:
    """Count from the text itself, so that a row lost in reading is seen too."""
    dataset = result.dataset
    tables = [table for table in dataset.tables if issubclass(table.model, ActivityRow)]
    starts = tuple(fold(name) for table in tables for name in (table.name.en, table.name.fr, *table.aliases))
    elsewhere = [row.location for year in dataset.years if year != result.year for row in dataset.activities(year)]
    elsewhere += [origin for _, exclusion in dataset.left_out for origin in exclusion.origins]
    known = accounted_for(result) | places(elsewhere)
    for name in (name for name in files if fold(name).startswith(starts)):
        for row, line in enumerate(_lines(files[name]), 1):
            if row > 1 and line.strip(",;\t ") and (name, row) not in known:
                yield f"rows: {name}:{row} was never read. If it is a title or a total, write every_row = false"
