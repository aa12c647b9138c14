"""The test kit must fail what is wrong: each check is shown a protocol or a case that breaks it."""

import re
from dataclasses import replace

import pytest
from support import write_dataset

from ges_core import (
    COMMUNITY,
    Calculator,
    Cell,
    Constant,
    Emission,
    Factor,
    LivestockRow,
    Method,
    Plugins,
    Protocol,
    Sector,
    Term,
    Text,
    hookimpl,
)
from ges_core.testing import check_protocol, load_cases

WORDS = Text("Words", "Mots")
SECTOR = Sector(COMMUNITY, "herds", WORDS)
FACTOR = Factor(0.5, "t", WORDS, citation="Invented")


def line(context, row, mass=None, **changed):
    mass = row.amount("count") * FACTOR if mass is None else mass
    found = {"method": Method("m", WORDS, WORDS), "rows": (row,), "gases": {"CH4": mass.named(WORDS, "t")}}
    return context.line(Emission(**found | changed), SECTOR)


def check(folder, lines, **declared):
    protocol = Protocol(**{"name": "mine", "title": WORDS, "boundary": WORDS, "sectors": (SECTOR,), **declared})
    calculator = Calculator("mine", lambda context: lines(context, context.rows(LivestockRow)[0]))
    plugin = type("Mine", (), {})()
    vars(plugin).update(ges_protocols=hookimpl(lambda: [protocol]), ges_calculators=hookimpl(lambda: [calculator]))
    dataset = write_dataset(folder / "data", 2024, {"livestock.csv": "source,animal,count\nFarm,sheep,100"})
    check_protocol("mine", dataset=dataset, plugins=Plugins(plugin, installed=False), formats=["text", "json"])


def sound(context, row):
    return [line(context, row)]


def test_a_sound_protocol_conforms(tmp_path):
    assert check(tmp_path, sound) is None


@pytest.mark.parametrize(
    ("lines", "said"),
    [
        (lambda c, r: [], "rows: the dataset gives no line"),
        (lambda c, r: [line(c, r, rows=())], "rows: .* names no row"),
        (lambda c, r: [line(c, r, rows=(r.changed(note="copy"),))], "rows: .* holds a copy"),
        (lambda c, r: [line(c, r, r.count * FACTOR)], "rows: .* takes nothing from that row"),
        (lambda c, r: [line(c, r, r.cell("count") * FACTOR)], "shares: .* ignores the share"),
        (lambda c, r: [line(c, r), line(c, r)], "totals: .* counted twice"),
        (lambda c, r: [replace(line(c, r), gases={"CH4": Constant(1.0, "t")})], "totals: .* its gases weigh"),
        (lambda c, r: [line(c, r, r.amount("count") * Term(0.5))], "traces: .* not a Cell"),
        (lambda c, r: [line(c, r, r.part(Cell(7.0, origin=r.location)))], "cells: .*livestock.csv:2 holds 7"),
        (lambda c, r: [line(c, r, r.amount("count") * 0.53)], "factors: .* bare number 0.53"),
        (lambda c, r: [line(c, r, r.amount("count") * replace(FACTOR, citation=" "))], "factors: .* no citation"),
        (lambda c, r: [line(c, r, assumptions=(Text("Assumed", ""),))], "languages: .* empty in one"),
        (lambda c, r: [line(c, r, assumptions=(Text(*["All the herds"] * 2),))], "languages: .* not translated"),
        (lambda c, r: [line(c, r, assumptions=(Text("In {year}", "En {year}"),))], "languages: .* never filled"),
    ],
)
def test_each_check_finds_its_fault(lines, said, tmp_path):
    with pytest.raises(AssertionError, match=said):
        check(tmp_path, lines)


def test_details_are_checked_for_language(tmp_path):
    with pytest.raises(AssertionError, match=r"languages: .* empty in one"):
        check(tmp_path, sound, details=lambda result: {"notes": [Text("Note", "")]})


@pytest.mark.parametrize("template", ["report.j2", "summary.j2"])
def test_a_broken_template_is_found(template, tmp_path):
    (tmp_path / template).write_text("<p>{{ result.nothing }}</p>")
    with pytest.raises(AssertionError, match=f"formats: text in fr fails .*{template}"):
        check(tmp_path, sound, templates=tmp_path)


CASE = """
[[case]]
name = "the hall"
protocol = "iso14064"
year = 2024
files."energy.csv" = '''
source,use,energy,quantity,unit
Hall,building,electricity,{quantity},kWh
Homes,residential,electricity,5,kWh
'''
{expected}
"""


def case_of(folder, expected, quantity=1000000):
    (folder / "cases.toml").write_text(CASE.format(expected=expected, quantity=quantity), encoding="utf-8")
    return load_cases(folder / "cases.toml")[0]


# Québec's electricity is 2.56 g/kWh in 2024.
@pytest.mark.parametrize(
    ("right", "wrong", "said"),
    [
        ('total = "organization", is = "2.56"', 'total = "organization", is = "2.57"', "expected 2.57"),
        ('where = { scope = 2 }, is = "half(5.12)"', 'where = { scope = 1 }, is = "0"', "no line matches"),
        (
            'where = {}, field = "quantity", is = "sum(250000 for n in range(4))"',
            'where = {}, field = "unit", is = "1"',
            'no number "unit"',
        ),
        (
            'total = "organization", is = "2.56", published = "2.6"',
            'total = "organization", is = "2.56", published = "2.5"',
            "not the published",
        ),
        ('where = {}, is = "2.55", within = 0.01', 'where = {}, is = "2.5", within = 0.01', "expected 2.5"),
        ('no_total = "global"', 'no_total = "organization"', "the totals are"),
        ("no_line = { scope = 1 }", "no_line = { scope = 2 }", "these lines match"),
        ('finding = "missing_sector"', 'finding = "overlap"', "the findings are"),
        ('no_finding = "overlap"', 'no_finding = "missing_sector"', "the findings are"),
        ('excluded = "Homes"', 'excluded = "Hall"', "the excluded sources are"),
    ],
)
def test_each_expectation_can_pass_and_can_fail(right, wrong, said, tmp_path):
    case_of(tmp_path, f"expect = [{{ {right} }}]").check(functions={"half": lambda value: value / 2})
    with pytest.raises(AssertionError, match=re.escape(said)):
        case_of(tmp_path, f"expect = [{{ {wrong} }}]").check()


def test_a_refusal_must_happen_and_say_what_is_expected(tmp_path):
    case_of(tmp_path, 'refused = ["energy.csv:2"]', "n/d").check()
    for expected, quantity, said in (
        ('refused = ["energy.csv:2"]', 1, "was accepted"),
        ('refused = ["energy.csv:9"]', "n/d", "the refusal lacks"),
        ('expect = [{ excluded = "Homes" }]', "n/d", "was refused"),
    ):
        with pytest.raises(AssertionError, match=said):
            case_of(tmp_path, expected, quantity).check()


@pytest.mark.parametrize(
    "expected",
    [
        "",
        "expect = [{}]",
        'expect = [{ total = "organization" }]',
        'expect = [{ exclude = "Homes" }]',
        'expect = [{ no_line = { sectr = "direct" } }]',
        """expect = [{ total = "organization", is = "len('ab')" }]""",
        'files."../energy.csv" = ""\nrefused = ["x"]',
    ],
)
def test_a_case_that_is_misspelt_or_could_not_fail_is_refused(expected, tmp_path):
    with pytest.raises(ValueError, match=r"case 1|no key|cannot work out"):
        case_of(tmp_path, expected).check()
