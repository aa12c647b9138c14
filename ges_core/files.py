"""Write a file whole or not at all, and find the data that ships with the package."""

from __future__ import annotations

import os
from pathlib import Path

from ges_core.findings import GesError
from ges_core.language import Text

_LOCKED = Text(
    "Cannot write {path}. If it is open in Excel, Word or another program, close it; else choose another place.",
    "Impossible d'écrire {path}. S'il est ouvert dans Excel, Word ou un autre programme, fermez-le ; "
    "sinon, choisissez un autre emplacement.",
)
_NO_FOLDER = Text(
    "Cannot write {path}: the folder {folder} does not exist. Create it, or choose another place.",
    "Impossible d'écrire {path} : le dossier {folder} n'existe pas. Créez-le, ou choisissez un autre emplacement.",
)
_FAILED = Text(
    "Cannot write {path} ({reason}). Choose another place.",
    "Impossible d'écrire {path} ({reason}). Choisissez un autre emplacement.",
)


def draft_beside(path: Path) -> Path:
    """A hidden name in the same folder, from which one rename reaches `path`."""
    return path.with_name(f".ges-{os.urandom(6).hex()}.tmp")


def write_whole(path: Path, content: bytes) -> None:
    """Replace `path` in one step, so that a failure leaves what was there."""
    if not path.parent.is_dir():
        raise GesError(_NO_FOLDER.format(path=path, folder=path.parent))
    draft = draft_beside(path)
    try:
        if path.is_char_device() or path.is_fifo():  # /dev/stdout must be written to, not replaced
            path.write_bytes(content)
            return
        draft.write_bytes(content)
        draft.replace(os.path.realpath(path))
    except PermissionError as error:
        raise GesError(_LOCKED.format(path=path)) from error
    except OSError as error:
        raise GesError(_FAILED.format(path=path, reason=error.strerror)) from error
    finally:
        draft.unlink(missing_ok=True)


def bundled(name: str) -> Path:
    """`templates` or `examples`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).parent
    return package / name if (package / name).is_dir() else package.parent / name
