"""Portfolio Manager and Green Button."""

import datetime as dt

import openpyxl
import pytest
from pytest import approx

from ges_core import calculate

COLUMNS = (
    *("Property Name", "Portfolio Manager Meter ID", "Meter Type", "Start Date", "End Date", "Delivery Date"),
    *("Usage/Quantity", "Usage Units"),
)
NA, KWH = "Not Available", "kWh (thousand Watt-hours)"
JANUARY, FEBRUARY, MARCH = (dt.datetime(2024, month, 1) for month in (1, 2, 3))


@pytest.fixture
def entries(tmp_path):
    book = openpyxl.Workbook()
    book.active.title = "Properties"
    sheet = book.create_sheet("Meter Entries")
    for row in (
        *[["My portfolio"]] * 5,
        COLUMNS,
        ["Hall", 1, "Electric - Grid", JANUARY, FEBRUARY, NA, 310, KWH],
        ["Hall", 1, "Electric - Grid", FEBRUARY, MARCH, NA, 290, KWH],
        ["Rink", 2, "Natural Gas", JANUARY, FEBRUARY, NA, 50, "cm (cubic meters)"],
        ["Rink", 2, "Natural Gas", FEBRUARY, MARCH, NA, NA, "cm (cubic meters)"],
        ["Garage", 3, "Propane", NA, NA, FEBRUARY, 100, "Gallons (US)"],
        ["Hall", 4, "Potable Indoor", JANUARY, FEBRUARY, NA, 9, "cm (cubic meters)"],
    ):
        sheet.append(row)
    book.save(tmp_path / "meters.xlsx")
    return tmp_path / "meters.xlsx"


def test_portfolio_manager_gives_each_meter_once_in_its_own_unit(town, entries):
    for _ in range(2):
        done = town.imports("portfolio-manager", entries, "--use", "building")
        result = calculate(town.folder, "iso14064")
        found = {line.source: (line.quantity.value, line.quantity.unit) for line in result.lines}
        assert found == {"Hall": (600, "kWh"), "Rink": (50, "m3"), "Garage": (approx(378.5411784), "L")}
    assert "overlap" not in [finding.code for finding in result.findings]
    assert "[Meter Entries]:10" in done.err and "Potable Indoor" in done.err


def test_one_name_is_not_given_to_several_properties(town):
    rows = [f"{name},{name},Propane,{NA},{NA},2024-01-01,1,Liters" for name in "AB"]
    assert town.imports("portfolio-manager", "\n".join((",".join(COLUMNS), *rows)), "--source", "Hall").status == 2


def feed(readings, kind="<uom>72</uom>", service=0, prolog=""):
    """`readings` are hourly, from 05:00 UTC on 1 January 2024, which is midnight in Québec."""
    rows = "".join(
        f"<IntervalReading><timePeriod><duration>3600</duration><start>{1704085200 + 3600 * hour}</start></timePeriod>"
        f"<value>{value}</value></IntervalReading>"
        for hour, value in readings.items()
    )
    parts = {
        "UsagePoint": f"<ServiceCategory><kind>{service}</kind></ServiceCategory>",
        "MeterReading": "",
        "ReadingType": kind,
        "IntervalBlock": rows,
    }
    body = "".join(
        f'<entry><title>Hall</title><link rel="self" href="/{name}/1"/>'
        f'<content><{name} xmlns="http://naesb.org/espi">{inner}</{name}></content></entry>'
        for name, inner in parts.items()
    )
    return f'{prolog}<feed xmlns="http://www.w3.org/2005/Atom">{body}</feed>'


@pytest.mark.parametrize(
    ("kind", "service", "amount"),
    [
        ("<uom>72</uom>", 0, 3),  # Wh, as kWh
        ("<uom>72</uom><powerOfTenMultiplier>3</powerOfTenMultiplier>", 0, 3000),
        ("<uom>42</uom><powerOfTenMultiplier>-2</powerOfTenMultiplier>", 1, 30),  # m3 of gas
    ],
)
def test_green_button_applies_the_unit_and_the_power_of_ten(town, kind, service, amount):
    town.imports("green-button", town.export(feed({0: 2000, 1: 1000}, kind, service), "feed.xml"))
    assert town.amounts() == {"Hall": approx(amount)}


def test_a_reading_counts_in_its_local_year_and_a_later_feed_fills_only_the_holes(town):
    town.imports("green-button", town.export(feed({-1: 5000, 0: 1000, 2: 1000}), "feed.xml"))
    town.imports("green-button", town.export(feed(dict.fromkeys(range(4), 1000)), "feed.xml"))
    assert (town.amounts(2023), town.amounts()) == ({"Hall": 5}, {"Hall": approx(4)})


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (feed({0: "&a;"}, prolog='<!DOCTYPE feed [<!ENTITY a "1000">]>'), "entities"),
        (feed({0: 1})[:-20], "cut short"),
        (feed({0: "nan"}), '"nan"'),
        (feed({0: 1}, "<uom>38</uom>"), "uom = 38"),  # watts
        (feed({0: 1}, "<uom>72</uom><flowDirection>19</flowDirection>"), "flowDirection"),  # sent to the grid
    ],
)
def test_green_button_refuses_what_is_not_plain_consumption(town, text, said):
    done = town.imports("green-button", town.export(text, "feed.xml"))
    assert done.status == 1
    assert said in done.err
