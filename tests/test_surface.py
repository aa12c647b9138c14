"""The public API is pinned, and documented whole."""

import re
from pathlib import Path

from surface import HOOKS, PINNED, exported, surface

REFERENCE = Path(__file__).parents[1] / "docs" / "api.md"


def test_no_public_name_or_signature_changes_unnoticed():
    assert surface() == PINNED.read_text("utf-8").splitlines()


def test_the_reference_names_every_hook_and_exported_name():
    named = set(re.findall(r"`@?(\w+)", REFERENCE.read_text("utf-8")))
    assert [name for name in (*HOOKS, *exported()) if name not in named] == []
