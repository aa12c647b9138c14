"""The core's data cases, and the conformance of its own protocol."""

from pathlib import Path

import pytest

from ges_core import Plugins
from ges_core.testing import check_protocol, load_cases

FILES = sorted(Path(__file__).parent.glob("*.toml"))
CASES = [case for file in FILES for case in load_cases(file)]
PLUGINS = Plugins()


def weighted(of_ch4, of_n2o):
    """Tonnes of CO2e from an amount and its three factors in grams."""
    return lambda amount, co2, ch4, n2o: amount * (co2 + of_ch4 * ch4 + of_n2o * n2o) / 1e6


@pytest.mark.parametrize("case", CASES, ids=str)
def test_case(case):
    case.check(functions={"sar": weighted(21, 310), "ar5": weighted(28, 265)}, plugins=PLUGINS)


def test_the_protocol_conforms_on_the_example():
    check_protocol("iso14064", plugins=PLUGINS, formats=())


def test_an_inventory_with_gaps_renders_in_every_format(tmp_path):
    (case,) = (case for case in CASES if case.name.startswith("rows are sorted by scope, "))
    check_protocol("iso14064", dataset=case.write(tmp_path), plugins=PLUGINS)
