"""`ges batch`."""

from __future__ import annotations

import glob
from collections.abc import Iterator, Sequence
from itertools import count
from pathlib import Path

import click

from ges_core.batches import SUMMARY, Outcome, batch
from ges_core.cli import options
from ges_core.cli.batch_summary import Summary
from ges_core.cli.bilingual import command, option
from ges_core.cli.console import write_bytes
from ges_core.cli.progress import progress
from ges_core.cli.session import Session, pass_session
from ges_core.files import write_whole
from ges_core.language import Text
from ges_core.reporting.formats import FORMATS

_HELP = Text(
    "Report many datasets on all cores, with a summary table.\n\nEach DATASET is a folder or a workbook. One that has "
    "errors does not stop the others, and sets the exit status to 1.\n\n"
    "ges batch towns/* --protocol ppc -o reports --format docx",
    "Produit les rapports de plusieurs jeux de données sur tous les cœurs, avec un tableau sommaire.\n\nChaque DATASET "
    "est un dossier ou un classeur. Celui qui a des erreurs n'arrête pas les autres, et met le code de sortie à 1.\n\n"
    "ges batch villes/* --protocol ppc -o rapports --format docx",
)
_FOLDER = Text(
    "The folder for the reports and summary.csv. Without it, only the summary is shown.",
    "Le dossier des rapports et de summary.csv. Sans lui, seul le sommaire s'affiche.",
)
_FORMAT = Text(
    "The reports' format. With json, the summary is JSON too. Default: text.",
    "Le format des rapports. Avec json, le sommaire est aussi en JSON. Par défaut : text.",
)
_REPORTING = Text("Reports", "Rapports")
_OF_DATASET = Text("{dataset}: {finding}", "{dataset} : {finding}")
_WRITTEN = Text(
    "Written in {path}: {count} report(s) and the summary.", "Écrit dans {path} : {count} rapport(s) et le sommaire."
)


@command("batch", _HELP)
@click.argument("datasets", type=options.PATH, nargs=-1, required=True, metavar="DATASET...")
@options.protocol
@option("-o", "--output", "folder", type=options.PATH, metavar="FOLDER", help=_FOLDER)
@option("-f", "--format", type=click.Choice(FORMATS, case_sensitive=False), default="text", help=_FORMAT)
@options.year
@options.gwp
@options.factors
@pass_session
@click.pass_context
def cli(
    ctx: click.Context,
    session: Session,
    datasets: Sequence[Path],
    protocol: str,
    folder: Path | None,
    format: str,
    year: int | None,
    gwp: str | None,
    factors: str | None,
) -> None:
    paths = [path for dataset in datasets for path in _expanded(dataset)]
    session.dataset, done = paths[0], count(1)
    with progress(_REPORTING, session.language) as advance:
        outcomes = batch(
            paths,
            protocol,
            folder,
            format=format,
            year=year,
            gwp=gwp,
            factors=factors,
            language=session.asked,
            on_done=lambda _: advance(next(done), len(paths)),
        )
    _tell_findings(session, outcomes)
    summary = Summary(outcomes, session.plugins.protocol(protocol), session.language)
    if format == "json":
        write_bytes(summary.json())
    else:
        session.show(summary.text())
    if folder is not None:
        write_whole(folder / f"{SUMMARY}.csv", summary.csv())
        session.tell(_WRITTEN.format(path=folder, count=float(sum(not each.failed for each in outcomes))))
    ctx.exit(int(any(each.failed for each in outcomes)))


def _expanded(dataset: Path) -> Iterator[Path]:
    """Windows shells leave `towns/*` to the program. An open workbook's lock file is no dataset."""
    found = [] if dataset.exists() else sorted(map(Path, glob.glob(str(dataset))))  # noqa: PTH207
    yield from [path for path in found if not path.name.startswith("~$")] or [dataset]


def _tell_findings(session: Session, outcomes: Sequence[Outcome]) -> None:
    """Notes are left to the reports: a thousand towns would repeat them a thousand times."""
    shared = session.plugins.warnings
    session.tell_findings(shared)
    for outcome in outcomes:
        for finding in outcome.findings:
            if finding.severity != "note" and finding not in shared:
                said = " ".join(finding.say(session.language).splitlines())
                session.tell(_OF_DATASET.format(dataset=outcome.dataset, finding=said))
