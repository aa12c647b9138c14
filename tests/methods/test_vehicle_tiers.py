"""Both sides of each boundary between emission-control tiers. Figures: the guide's annex 2, and the NIR's table."""

import pytest
from support import result_of

from ges_core import Plugins

PLUGINS = Plugins()

# The oldest tier's CH4 and N2O in g/L, then each later tier after its first model year.
TIERS = {
    ("gasoline", "car"): [
        (0.46, 0.028),
        1975,
        (0.52, 0.2),
        1986,
        (0.32, 0.66),
        1995,
        (0.23, 0.47),
        2004,
        (0.14, 0.022),
    ],
    ("gasoline", "light_truck"): [
        *[(0.56, 0.028), 1975, (0.43, 0.2), 1986, (0.21, 0.66)],
        *[1995, (0.24, 0.58), 2004, (0.14, 0.022)],
    ],
    ("gasoline", "heavy"): [(0.49, 0.084), 1985, (0.29, 0.047), 1996, (0.068, 0.2)],
    ("gasoline", "motorcycle"): [(2.3, 0.048), 1996, (0.77, 0.041)],
    ("diesel", "car"): [(0.1, 0.16), 1983, (0.068, 0.21), 1996, (0.051, 0.22)],
    ("diesel", "light_truck"): [(0.085, 0.16), 1983, (0.068, 0.21), 1996, (0.068, 0.22)],
    ("diesel", "heavy"): [(0.15, 0.075), 1983, (0.14, 0.082), 1996, (0.11, 0.151)],
}
CO2 = {
    "rin-2010": {"gasoline": 2289, "diesel": 2663},
    "rin-2017": {"gasoline": 2307, "diesel": 2681},
    "rin-2024": {"gasoline": 2307.3, "diesel": 2680.5},
}


def grams_per_litre(folder, year, edition, vehicles):
    """A million litres make as many tonnes as one litre makes grams."""
    rows = [f"V{rank},fleet,1000000,L,{fuel},{kind},{model}" for rank, (fuel, kind, model) in enumerate(vehicles)]
    text = "\n".join(["source,use,quantity,unit,energy,vehicle,model_year", *rows])
    result = result_of(folder, "iso14064", year, {"energy.csv": text}, factors=edition, plugins=PLUGINS)
    lines = {line.source: tuple(line.gases_t[gas] for gas in ("CO2", "CH4", "N2O")) for line in result.lines}
    return [lines[f"V{rank}"] for rank in range(len(vehicles))]


@pytest.mark.parametrize("edition", CO2)
@pytest.mark.parametrize(("fuel", "kind"), TIERS)
def test_a_tier_starts_with_its_model_year(tmp_path, edition, fuel, kind):
    tiers = TIERS[fuel, kind]
    if fuel == "gasoline" and kind in ("car", "light_truck"):
        tiers = [*tiers, 2017, (0.14, 0.022) if edition == "rin-2010" else (0.111, 0.007)]
    expected = {}
    for before, first, after in zip(tiers[::2], tiers[1::2], tiers[2::2], strict=False):
        expected |= {first - 1: before, first: after}
    found = grams_per_litre(tmp_path, 2020, edition, [(fuel, kind, model) for model in expected])
    assert found == [pytest.approx((CO2[edition][fuel], *gases)) for gases in expected.values()]


@pytest.mark.parametrize(
    ("fuel", "kind", "year", "n2o"),
    [
        ("gasoline", "car", 2003, 0.47),
        ("gasoline", "car", 2004, 0.022),
        ("gasoline", "car", 2016, 0.022),
        ("gasoline", "car", 2017, 0.007),
        ("diesel", "off_road", 2013, 0.022),
        ("diesel", "off_road", 2014, 0.227),
    ],
)
def test_with_no_model_year_the_newest_tier_of_the_inventory_year_applies(tmp_path, fuel, kind, year, n2o):
    ((_, _, found),) = grams_per_litre(tmp_path, year, "rin-2024", [(fuel, kind, "")])
    assert found == pytest.approx(n2o)
