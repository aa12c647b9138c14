"""The optional dependencies, and the command that installs each."""

from __future__ import annotations

import json
from importlib import metadata
from importlib.util import find_spec

from ges_core.findings import UsageError
from ges_core.language import Text

EXTRAS = {"docx": ("docx", "typst"), "pdf": ("typst",), "serve": ("flask", "waitress")}

_MISSING = Text(
    'this needs the extra "{extra}", which is not installed. Install it with: pip install "{requirement}"',
    "il faut pour cela le complément « {extra} », qui n'est pas installé. Installez-le avec : pip install "
    '"{requirement}"',
)


def require(extra: str) -> None:
    if not all(map(find_spec, EXTRAS.get(extra, ()))):
        raise UsageError(_MISSING.format(extra=extra, requirement=_requirement(extra)))


def _requirement(extra: str) -> str:
    """From wherever this copy came: the bare name would be looked up on PyPI, where it is not ours."""
    origin = json.loads(metadata.distribution("ges-core").read_text("direct_url.json") or "{}")
    if "url" not in origin:
        return f".[{extra}]"
    system = origin.get("vcs_info", {}).get("vcs")
    return f"ges-core[{extra}] @ {f'{system}+' if system else ''}{origin['url']}"
