"""Write to a console of any encoding, with users' text kept from acting on the terminal."""

from __future__ import annotations

import codecs
import sys
import unicodedata
from typing import TextIO

from ges_core.language import printable

_LOOKALIKES = {
    **{"’": "'", "–": "-", "—": "-", "−": "-", "…": "...", "œ": "oe", "Œ": "OE", "≥": ">=", "≤": "<=", "→": "->"},
    **{"×": "x", "÷": "/", "±": "+/-", "«": '"', "»": '"', "“": '"', "”": '"', "•": "*", "·": "-"},
    **{"─": "-", "│": "|", "├": "+", "└": "`", "█": "#"},
}


def write(stream: TextIO, text: str) -> None:
    """One or more lines of text."""
    safe = printable(text).removesuffix("\n")
    encoding = stream.encoding or "utf-8"
    stream.write(safe.encode(encoding, "ges.lookalike").decode(encoding) + "\n")
    stream.flush()


def write_bytes(content: bytes) -> None:
    """A file's content on standard output, whatever the console's encoding."""
    sys.stdout.flush()
    sys.stdout.buffer.write(content)
    sys.stdout.buffer.flush()


def _lookalike(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    char = error.object[error.start]
    plain = _LOOKALIKES.get(char) or unicodedata.normalize("NFKD", char).encode("ascii", "ignore").decode()
    return plain or "?", error.start + 1


codecs.register_error("ges.lookalike", _lookalike)
