"""What a plugin declares about a kind of export."""

from __future__ import annotations

from dataclasses import dataclass

from ges_core.language import Text


@dataclass(frozen=True)
class Importer:
    name: str
    title: Text
