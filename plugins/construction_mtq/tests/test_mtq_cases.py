"""The study's data cases, and the protocol's conformance."""

from pathlib import Path

import pytest

from ges_core import Plugins
from ges_core.testing import check_protocol, load_cases

FILES = sorted((Path(__file__).parent / "cases").glob("*.toml"))
PLUGINS = Plugins()


def weighted(of_ch4, of_n2o):
    """Tonnes of CO2e from an amount and its three factors in grams."""
    return lambda amount, co2, ch4, n2o: amount * (co2 + of_ch4 * ch4 + of_n2o * n2o) / 1e6


@pytest.mark.parametrize("case", [case for file in FILES for case in load_cases(file)], ids=str)
def test_case(case):
    case.check(functions={"ar4": weighted(25, 298)}, plugins=PLUGINS)


def test_the_protocol_conforms():
    check_protocol("construction_mtq", dataset="a35", plugins=PLUGINS)
