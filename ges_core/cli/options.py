"""Arguments and options that several commands share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeVar

import click

from ges_core.cli.bilingual import option
from ges_core.cli.session import Session
from ges_core.findings import UsageError
from ges_core.language import Text

F = TypeVar("F", bound=Callable[..., Any])

PATH = click.Path(path_type=Path, readable=False)

_NO_PROTOCOL = Text(
    "choose a protocol with --protocol. Those installed are: {known}.",
    "choisissez un protocole avec --protocol. Ceux qui sont installés : {known}.",
)
PROTOCOL_HELP = Text(
    "The protocol; `ges plugins` lists those installed.", "Le protocole ; `ges plugins` liste ceux qui sont installés."
)


def _remember(ctx: click.Context, _: click.Parameter, path: Path) -> Path:
    ctx.ensure_object(Session).dataset = path
    return path


def _required(ctx: click.Context, _: click.Parameter, name: str | None) -> str:
    if name is None:
        known = sorted({protocol.name for protocol in ctx.ensure_object(Session).plugins.protocols})
        raise UsageError(_NO_PROTOCOL.format(known=known))
    return name


dataset = click.argument("dataset", type=PATH, default=".", callback=_remember)
protocol = option("-p", "--protocol", metavar="NAME", help=PROTOCOL_HELP, callback=_required)
year = option(
    "--year",
    type=int,
    metavar="YEAR",
    help=Text("The year to report. Default: the settings'.", "L'année à déclarer. Par défaut : celle des réglages."),
)
gwp = option(
    "--gwp",
    metavar="SET",
    help=Text(
        "SAR, TAR, AR4, AR5 or AR6. Default: the protocol's.",
        "SAR, TAR, AR4, AR5 ou AR6. Par défaut : celui du protocole.",
    ),
)
factors = option(
    "--factors",
    metavar="EDITION",
    help=Text("A factor edition, such as rin-2024.", "Une édition de facteurs, comme rin-2024."),
)
output = option(
    "-o",
    "--output",
    type=PATH,
    metavar="FILE",
    help=Text("Write to this file, not to the screen.", "Écrit dans ce fichier, et non à l'écran."),
)


def formats(names: Sequence[str]) -> Callable[[F], F]:
    help = Text(
        "The format. Default: from the ending of -o, else text.",
        "Le format. Par défaut : d'après l'extension de -o, sinon text.",
    )
    return option("-f", "--format", type=click.Choice(names, case_sensitive=False), help=help)


screen_formats = option(
    "-f",
    "--format",
    type=click.Choice(("text", "json"), case_sensitive=False),
    default="text",
    help=Text("The format. Default: text.", "Le format. Par défaut : text."),
)
