"""The words that announce a total row."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ges_core.dataset.loading.texts import text_of
from ges_core.energies import ENERGIES
from ges_core.names import words
from ges_core.reading.sheets import Value
from ges_core.vocabulary import OPERATORS, USES, VEHICLES

_LABEL = re.compile(
    r"(?P<partial>(?:sous|sub|grand) ?)?(?:totals?|totaux|somme(?: totale)?)(?: (?P<after>.*))?"
    r"|(?P<before>.+?) (?:sub ?)?total"
)
_LINK = re.compile(r"^(?:des?|du|d|pour|par|of|for|all|tous|toutes)\b(?: (?:la|le|les|l|the)\b)? ?")
_GENERAL = re.compile(r"\b(?:\d{4}|general|global|annuel(?:le)?|annual|annee|year|partiel|cumulatif|final)\b")


@dataclass(frozen=True)
class Label:
    text: str
    subject: str
    """What it is the total of, folded: `flotte` in `Total de la flotte 2023`."""
    is_partial: bool
    """`Sous-total` or `Grand total`, which no source is called."""
    is_linked: bool
    """`Total des…`, which no company is called."""

    @property
    def names_a_category(self) -> bool:
        return any(choices.get(self.subject) for choices in (USES, ENERGIES, VEHICLES, OPERATORS))


def read_label(value: Value) -> Label | None:
    found = _LABEL.fullmatch(" ".join(words(value))) if isinstance(value, str) and len(value) < 200 else None
    if not found:
        return None
    rest = found["after"] or found["before"] or ""
    subject = " ".join(_GENERAL.sub("", _LINK.sub("", rest)).split())
    return Label(text_of(value), subject, bool(found["partial"]), bool(_LINK.match(rest)))
