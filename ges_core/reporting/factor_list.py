"""Figures with their citations, as text and as JSON."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from ges_core.factors.catalogue import Figure
from ges_core.factors.editions import Edition, entries
from ges_core.language import Language, Text, figure, say
from ges_core.trace import STANDINGS

_EDITION_HEADERS = (
    Text("Edition", "Édition"),
    Text("Content", "Contenu"),
    Text("Rows", "Lignes"),
    Text("Gaps filled from", "Lacunes comblées par"),
)
_HOW = Text(
    "Add words to search the factors, GWPs, blends and default figures: ges factors natural gas QC 2023",
    "Ajoutez des mots pour chercher parmi les facteurs, PRP, mélanges et valeurs par défaut : ges factors gaz naturel "
    "QC 2023",
)
_NOTHING = Text(
    "No figure matches. Try fewer words, or no year: a report takes the nearest year that has one.",
    "Aucune valeur ne correspond. Essayez moins de mots, ou sans année : un rapport prend l'année la plus proche qui "
    "en a une.",
)


def editions_text(editions: Sequence[Edition], language: Language) -> str:
    from tabulate import tabulate

    rows = [(each.name, each.title, len(entries(each)), each.fallback or "") for each in editions]
    cells = [[say(cell, language) for cell in row] for row in (_EDITION_HEADERS, *rows)]
    return f"{tabulate(cells, headers='firstrow')}\n\n{_HOW.say(language)}"


def figures_text(figures: Sequence[Figure], language: Language) -> str:
    """Figures that follow one another from one source share a heading."""
    from tabulate import tabulate

    blocks = []
    for heading, same in groupby(figures, lambda each: _heading(each, language)):
        rows = [("", each.label.say(language), _values(each, language)) for each in same]
        blocks.append(f"{heading}\n{tabulate(rows, tablefmt='plain', disable_numparse=True)}")
    return "\n\n".join(blocks) or _NOTHING.say(language)


def _heading(each: Figure, language: Language) -> str:
    edition = f"[{each.edition}] " if each.edition else ""
    return f"{edition}{say(each.citation, language)} ({STANDINGS[each.standing].say(language)})"


def _values(each: Figure, language: Language) -> str:
    parts = (
        f"{'' if name == 'value' else name} {figure(value, language, 9)} {each.unit}"
        for name, value in each.values.items()
    )
    return "   ".join(part.strip() for part in parts)


def figure_data(each: Figure, language: Language) -> dict[str, Any]:
    return {
        "kind": each.kind,
        "key": each.key,
        "label": each.label.say(language),
        "edition": each.edition or None,
        "province": each.province or None,
        "first_year": each.years and each.years.first,
        "last_year": each.years and each.years.last,
        "values": dict(each.values),
        "unit": each.unit,
        "citation": say(each.citation, language),
        "standing": each.standing,
    }
