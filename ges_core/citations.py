"""Citations: a publication named once, and a place in it."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path

from ges_core.language import Text

_FRENCH = {
    **{"table": "tableau", "tables": "tableaux", "annex": "annexe", "schedule": "annexe", "appendix": "annexe"},
    **{"part": "partie", "chapter": "chapitre", "equation": "équation", "method": "méthode", "step": "étape"},
    **{"and": "et", "to": "à"},
}


@cache
def _shared() -> Mapping[str, Mapping[str, str]]:
    return tomllib.loads((Path(__file__).parent / "data" / "publications.toml").read_text("utf-8"))


def cite(publication: str, at: str = "", own: Mapping[str, Mapping[str, str]] | None = None) -> Text:
    """A publication's key or its full title, then a place such as `annex 6, table 2`, whose words are translated."""
    titles = (own or {}).get(publication) or _shared().get(publication) or {"en": publication, "fr": publication}
    french = re.sub(r"\b[a-z]+\b", lambda word: _FRENCH.get(word[0], word[0]), at)
    return Text(", ".join(filter(None, [titles["en"], at])), ", ".join(filter(None, [titles["fr"], french])))
