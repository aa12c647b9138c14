"""Install plugins where only one test sees them."""

import importlib
import subprocess
import sys
from textwrap import dedent

import pytest


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A folder on the path of this process and of its children. What is imported from it is forgotten afterwards."""
    folder = tmp_path / "site"
    folder.mkdir()
    monkeypatch.syspath_prepend(folder)
    monkeypatch.setenv("PYTHONPATH", str(folder))
    yield folder
    for name, module in list(sys.modules.items()):
        if str(vars(module).get("__file__")).startswith(str(folder)):
            del sys.modules[name]


@pytest.fixture
def pip_install(site):
    def install(*folders):
        offline = ["--no-index", "--no-build-isolation", "--no-deps", "--disable-pip-version-check", "--no-cache-dir"]
        done = subprocess.run(
            [sys.executable, "-m", "pip", "install", *offline, "--target", site, *folders], capture_output=True
        )
        assert done.returncode == 0, done.stderr.decode(errors="replace")
        importlib.invalidate_caches()

    return install


@pytest.fixture
def install(site):
    """Lay out a one-module distribution `ges-NAME` as pip would, without pip's time."""

    def install(name, code, requires="ges-core>=0.1"):
        info = site / f"ges_{name}-1.0.dist-info"
        info.mkdir()
        metadata = f"Metadata-Version: 2.1\nName: ges-{name}\nVersion: 1.0\nRequires-Dist: {requires}\n"
        (info / "METADATA").write_text(metadata, encoding="utf-8")
        (info / "entry_points.txt").write_text(f"[ges]\n{name} = ges_{name}\n", encoding="utf-8")
        (site / f"ges_{name}.py").write_text(f"from ges_core import *\n{dedent(code)}", encoding="utf-8")
        importlib.invalidate_caches()

    return install
