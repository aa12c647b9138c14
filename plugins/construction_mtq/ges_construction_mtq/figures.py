"""The study's default figures."""

from pathlib import Path

from ges_core import Parameters

FIGURES = Parameters(Path(__file__).parent / "parameters.toml")
