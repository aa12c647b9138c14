"""`ges new-plugin`."""

from __future__ import annotations

from pathlib import Path

import click

from ges_core.cli import options
from ges_core.cli.bilingual import command
from ges_core.cli.session import Session, pass_session
from ges_core.language import Text
from ges_core.plugins.scaffolding import write_plugin

_HELP = Text(
    "Write a working protocol plugin, with its test, to start from.\n\nNAME is a new folder, whose last part names "
    "the protocol.\n\nges new-plugin my_region",
    "Écrit une extension de protocole qui fonctionne, avec son test, comme point de départ.\n\nNAME est un nouveau "
    "dossier, dont la dernière partie nomme le protocole.\n\nges new-plugin ma_region",
)
_NEXT = Text(
    "Written: {folder}\nInstall it, test it, then try it on the example:\n  python -m pip install pytest -e "
    '"{folder}"\n'
    '  python -m pytest "{folder}"\n  ges init town.xlsx --example ville\n  ges report town.xlsx --protocol {name}',
    "Écrit : {folder}\nInstallez-la, testez-la, puis essayez-la sur l'exemple :\n"
    '  python -m pip install pytest -e "{folder}"\n  python -m pytest "{folder}"\n'
    "  ges init ville.xlsx --example ville\n  ges report ville.xlsx --protocol {name}",
)


@command("new-plugin", _HELP)
@click.argument("name", type=options.PATH)
@pass_session
def cli(session: Session, name: Path) -> None:
    protocol = write_plugin(name, session.plugins.protocols)
    # pip would take a bare name for a package to download.
    folder = name.as_posix() if name.is_absolute() else f"./{name.as_posix()}"
    session.show(_NEXT.format(folder=folder, name=protocol))
