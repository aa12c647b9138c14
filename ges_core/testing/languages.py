"""All that a reader can be shown exists in both languages."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from string import Formatter

from ges_core.dataset.schema import Row, columns
from ges_core.language import LANGUAGES, Text
from ges_core.results.result import Result
from ges_core.testing.traces import terms_of

# A name may be the same in both languages. Three ordinary words in a row are a phrase.
_PHRASE = re.compile(r"\b[A-Za-zÀ-ÿ]{2,}(?: [a-zà-ÿ]{2,}){2}\b")


def incomplete(result: Result) -> Iterator[str]:
    for text in (*_declared(result), *_calculated(result)):
        if text is not None:
            yield from _faults(text)


def _declared(result: Result) -> Iterator[object]:
    protocol = result.protocol
    yield from (protocol.title, protocol.boundary)
    for items in (protocol.inventories, protocol.sectors, protocol.requirements, protocol.aggregates):
        yield from (item.label for item in items)
    yield from (requirement.level for requirement in protocol.requirements)
    yield from _columns(protocol.options)
    for table in result.dataset.tables:
        if table.model in result.dataset.records:
            yield from (table.name, table.help, *_columns(table.model))


def _columns(model: type[Row]) -> Iterator[object]:
    for column in columns(model).values():
        yield from (column.help, column.label)


def _calculated(result: Result) -> Iterator[object]:
    for line in result.lines:
        yield from (line.method.title, line.method.description, *line.assumptions)
        yield from (term.label for term in terms_of(line))
    yield from (exclusion.reason for exclusion in result.excluded)
    yield from (finding.message for finding in result.findings)
    yield from _texts_in(result.details)


def _texts_in(value: object) -> Iterator[Text]:
    if isinstance(value, Text):
        yield value
    elif isinstance(value, Mapping | list | tuple):
        for each in value.values() if isinstance(value, Mapping) else value:
            yield from _texts_in(each)


def _faults(text: object) -> Iterator[str]:
    if not isinstance(text, Text):
        yield f"{text!r} is in one language: make it a Text"
    elif not (text.en.strip() and text.fr.strip()):
        yield f'"{text.en or text.fr}" is empty in one language'
    elif text.en == text.fr and _PHRASE.search(text.en):
        yield f'"{text.en}" is not translated'
    else:
        try:
            for language in LANGUAGES:
                text.say(language)
            if not text.values and (_places(text.en) or _places(text.fr)):
                yield f'"{text.en}" has places that were never filled: call .format'
        except (LookupError, ValueError) as error:
            yield f'"{text.en}" cannot be said in both languages: {error!r}'


def _places(phrase: str) -> list[str]:
    return [name for _, name, _, _ in Formatter().parse(phrase) if name]
