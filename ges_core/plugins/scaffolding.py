"""Write a new plugin from the files of `scaffold/`."""

from __future__ import annotations

import re
import shutil
from collections.abc import Iterable
from pathlib import Path
from string import Template

from ges_core.files import draft_beside
from ges_core.findings import GesError, UsageError
from ges_core.language import Text
from ges_core.names import fold, words
from ges_core.plugins.discovery import core_version
from ges_core.results.protocol import Protocol

_SCAFFOLD = Path(__file__).parent / "scaffold"

_BAD_NAME = Text(
    '"{name}" cannot name a plugin. Start with a letter, and use Latin letters, digits, - or _, as in my_region.',
    "« {name} » ne peut pas nommer une extension. Commencez par une lettre, et utilisez des lettres latines, des "
    "chiffres, - ou _, comme ma_region.",
)
_TAKEN = Text(
    'the name "{name}" is taken by what is already installed. Choose another.',
    "le nom « {name} » est pris par ce qui est déjà installé. Choisissez-en un autre.",
)
_EXISTS = Text(
    "{path} already exists, and is left as it is. Choose another name, or move it.",
    "{path} existe déjà, et reste tel quel. Choisissez un autre nom, ou déplacez-le.",
)
_UNWRITABLE = Text(
    "cannot write {path} ({reason}). Choose another place.",
    "impossible d'écrire {path} ({reason}). Choisissez un autre emplacement.",
)


def write_plugin(folder: Path, installed: Iterable[Protocol]) -> str:
    """Create `folder`, whole or not at all, and return the name of its protocol."""
    name = _protocol_name(folder.name, installed)
    draft = draft_beside(folder)
    try:
        if folder.exists() or folder.is_symlink():
            raise GesError(_EXISTS.format(path=folder))
        for relative, text in _files(name).items():
            (draft / relative).parent.mkdir(parents=True, exist_ok=True)
            (draft / relative).write_text(text, encoding="utf-8", newline="\n")
        draft.rename(folder)
    except OSError as error:
        raise GesError(_UNWRITABLE.format(path=folder, reason=error.strerror)) from error
    finally:
        shutil.rmtree(draft, ignore_errors=True)
    return name


def _protocol_name(written: str, installed: Iterable[Protocol]) -> str:
    name = "_".join(words(written)).removeprefix("ges_")
    if not (re.fullmatch(r"[\w -]+", written) and re.fullmatch(r"[a-z][a-z0-9_]*", name)):
        raise UsageError(_BAD_NAME.format(name=written))
    # A plugin named core would replace the distribution ges-core.
    if fold(name) in {"core", *(fold(known) for each in installed for known in (each.name, *each.aliases))}:
        raise UsageError(_TAKEN.format(name=name))
    return name


def _files(name: str) -> dict[Path, str]:
    values = {
        "name": name,
        "package": f"ges_{name}",
        "distribution": f"ges-{name.replace('_', '-')}",
        "title": name.replace("_", " ").capitalize(),
        "core": core_version(),
    }
    found = {}
    for path in _SCAFFOLD.rglob("*.in"):
        parts = path.relative_to(_SCAFFOLD).with_suffix("").parts
        relative = Path(*(values["package"] if part == "package" else part for part in parts))
        found[relative] = Template(path.read_text("utf-8")).substitute(values)
    return found
