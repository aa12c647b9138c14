"""An empty town to import into. Every export in these tests is invented, in the shape of the real one."""

from collections import Counter
from textwrap import dedent

import pytest
from support import run, write_dataset

from ges_core import EnergyRow, load


class Town:
    def __init__(self, folder):
        self.folder = write_dataset(folder / "town", 2024, {}, 'langue = "en"')
        self.downloads = folder

    def export(self, text, name="export.csv", encoding="utf-8"):
        path = self.downloads / name
        path.write_text(dedent(text).strip("\n") + "\n", encoding=encoding)
        return path

    def imports(self, kind, export, *options):
        """Whatever happens, no file that was there changes."""
        before = self.files()
        done = run(
            "import", kind, self.export(export) if isinstance(export, str) else export, "--into", self.folder, *options
        )
        assert before.items() <= self.files().items()
        assert done.status == 0 or self.files() == before
        return done

    def files(self):
        return {path.name: path.read_bytes() for path in self.folder.iterdir()}

    def amounts(self, year=2024):
        """By source, as the dataset reads them back."""
        found = Counter()
        for row in load(self.folder).rows(EnergyRow):
            if row.year == year:
                found[row.source] += row.measured.value
        return dict(found)


@pytest.fixture
def town(tmp_path):
    return Town(tmp_path)
