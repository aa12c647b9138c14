"""A faulty plugin is named, the others keep working, and no partial total passes for a whole one."""

import json

import pytest
from support import run, write_dataset

ENERGY = {"energy.csv": "source,use,energy,quantity,unit\nHall,building,electricity,1000000,kWh"}
HALL = 2.56  # Québec's g/kWh in 2024
TEXT = 'Text("Words", "Mots")'
PROTOCOL = f"""
@hookimpl
def ges_protocols():
    yield Protocol(name={{name!r}}, title={TEXT}, boundary={TEXT}, sectors=(Sector(CORPORATE, "all", {TEXT}),))
"""
CALCULATOR = f"""
from dataclasses import replace
T = {TEXT}
SECTOR = Sector(CORPORATE, "extra", T)
OPTIONAL = Sector(CORPORATE, "aside", T, status="optional")

def calculate(context):
    row = context.rows(EnergyRow)[0]
    def emission(mass=Constant(1.0, "t"), gas="CO2", **more):
        return Emission(**{{{{"method": Method("m", T, T), "rows": (row,), "gases": {{{{gas: mass}}}}, **more}}}})
    yield context.line(emission(), SECTOR)
    {{fault}}

@hookimpl
def ges_calculators():
    yield Calculator("ppc", calculate, (SECTOR, OPTIONAL))
"""
TABLE = f"""
class Mine(Row):
    pass

@hookimpl
def ges_tables():
    yield Table(Text({{name!r}}, {{name!r}}), Mine, {TEXT})
"""


def hook(name, body):
    return f"@hookimpl\ndef {name}():\n    {body}\n"


@pytest.fixture
def report(tmp_path):
    folder = write_dataset(tmp_path / "data", 2024, ENERGY)
    return lambda protocol, *more: run("report", folder, "-p", protocol, "--lang", "en", *(more or ("-f", "json")))


def assert_works(done):
    assert done.status == 0, done.err
    assert sum(json.loads(done.out)["totals"].values()) == pytest.approx(HALL)


def assert_stops(done, *words):
    assert (done.status, done.out) == (1, "")
    assert [word for word in words if word not in done.err] == [], done.err
    assert "Traceback" not in done.err


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("import absent_library", "absent_library"),
        ("def broken(:", "SyntaxError"),
        ("raise SystemExit(3)", "SystemExit"),
        (hook("ges_protocols", "raise KeyError('oops')"), "oops"),
        (hook("ges_protocols", "return ['ppc']"), "not a list of Protocol"),
        (hook("ges_protocol", "return []"), "ges_protocol"),
        ("def ges_protocols():\n    return []", "lacks @hookimpl"),
        (PROTOCOL.format(name="mine").replace(f"title={TEXT}", "title='Mine'"), "each a Text"),
        (PROTOCOL.format(name="mine").replace("name=", "gwp='AR9', name="), "known GWP set"),
        (hook("ges_calculators", "yield Calculator('ppc', 3)"), "a function"),
        (hook("ges_tables", f"yield Table({TEXT}, dict, {TEXT})"), "is a Row"),
        (hook("ges_editions", f"import pathlib; yield Edition('e', {TEXT}, pathlib.Path('absent.csv'))"), "absent.csv"),
        # Its calculator, which is sound, must not run without the rest.
        (CALCULATOR.format(fault="") + hook("ges_tables", "return 3"), "not a list of Table"),
    ],
    ids=lambda value: value[-30:],
)
def test_one_that_cannot_load_is_named_once_and_left_out_whole(code, said, install, report):
    install("bad", code)
    install("good", PROTOCOL.format(name="good"))
    done = report("ppc")
    assert_works(done)
    (warning,) = [each["message"] for each in json.loads(done.out)["findings"] if each["code"] == "plugin_failed"]
    assert '"ges-bad"' in warning
    assert said in warning
    assert done.err.count("could not be loaded") == 1
    assert report("good").status == 0


def test_the_report_itself_says_that_a_plugin_is_missing(install, report):
    install("bad", "import absent_library")
    assert "missing, from totals too" in report("ppc", "-f", "md").out
    asked = report("bad")
    assert (asked.status, "absent_library" in asked.err, "not installed" in asked.err) == (2, True, True)


@pytest.mark.parametrize(
    "requires", ["ges-core>=99", "ges_core[all] (>=99.0,<100)", 'ges-core>=99; python_version>"3"']
)
def test_one_that_needs_a_newer_core_is_not_imported(requires, install, report):
    install("future", "raise RuntimeError('imported')", requires)
    done = report("ppc")
    assert_works(done)
    assert '"ges-future" could not be loaded (it needs ges-core >=99' in done.err


def test_a_sound_calculator_adds_its_tonne(install, report):
    install("fine", CALCULATOR.format(fault=""))
    assert json.loads(report("ppc").out)["totals"]["corporate"] == pytest.approx(HALL + 1)


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ("1 / 0", "ZeroDivisionError"),
        ("raise SystemExit(0)", "SystemExit"),
        ("raise DataError()", "holds no error"),
        ("with context.checked(): raise DataError(Finding('c', 'warning', T))", "holds no error"),
        ("yield 12.5", "12.5 in place of"),
        ("yield emission()", "in place of Context.line"),
        ("yield replace(context.line(emission(), SECTOR), co2e=Constant(5.0))", "in place of Context.line"),
        ("yield context.line(emission(), Sector(CORPORATE, 'ghost', T))", '"ghost", which nothing declares'),
        ("yield context.line(emission(), SECTOR, scope=4)", "scope, champ or status"),
        ("yield context.line(emission(), OPTIONAL, status='required')", "which is not required"),
        ("yield context.line(emission(Constant(9.0, 'kg')), SECTOR)", 'CO2 in "kg"'),
        ("yield context.line(emission(gas='methane'), SECTOR)", '"methane", which has no GWP'),
        ("yield context.line(emission(Constant(float('nan'), 't')), SECTOR)", "not a finite number"),
        ("yield context.line(emission(method='mine'), SECTOR)", "in place of Method"),
        ("yield context.line(emission(quantity=3.0), SECTOR)", "in place of Term"),
        ("context.exclude([row], 'In English')", "in place of Text"),
        ("context.report('c', 'fatal', T)", "'fatal'"),
        ("context.report('c', 'note', Text('{a}', '{b}').format(a=1))", "nothing fills"),
    ],
)
def test_a_faulty_calculator_stops_its_protocol_and_no_other(fault, said, install, report, tmp_path):
    install("bad", CALCULATOR.format(fault=fault))
    (output := tmp_path / "report.json").write_text("Last year's")
    assert_stops(report("ppc", "-o", output), '"ges-bad"', said)
    assert output.read_text() == "Last year's"
    assert_works(report("iso14064"))


@pytest.mark.parametrize(
    "declared",
    [
        "details=lambda result: {'when': object()}",
        "details=lambda result: {'ratio': float('inf')}",
        "review=lambda result: ['Too low']",
        "review=lambda result: [][0]",
        f"requirements=(Requirement(Sector(CORPORATE, 'all', {TEXT}), {TEXT}, excused=lambda result: 1 / 0),)",
    ],
)
def test_a_fault_in_a_protocols_own_functions_is_its_plugins(declared, install, report):
    install("bad", PROTOCOL.format(name="mine").replace("name=", f"{declared}, name="))
    assert_stops(report("mine"), 'The plugin "ges-bad" failed')


def test_debug_shows_where_the_calculator_failed(install, report):
    install("bad", CALCULATOR.format(fault="1 / 0"))
    with pytest.raises(Exception, match="ges-bad") as raised:
        report("ppc", "--debug")
    assert isinstance(raised.value.__cause__, ZeroDivisionError)


@pytest.mark.parametrize("asked", ["ppc", "pcp"])
def test_a_protocols_name_taken_twice_names_both_under_any_alias(asked, install, report):
    install("rival", PROTOCOL.format(name="PPC"))
    assert_stops(report(asked), "ges-ppc", "ges-rival")
    assert_works(report("iso14064"))
    assert "ges-rival" in run("plugins").err


def test_a_sector_claimed_twice_names_both(install, report):
    install("rival", CALCULATOR.format(fault="").replace('"extra"', '"buildings"'))
    assert_stops(report("ppc"), '"buildings"', "ges-ppc", "ges-rival")


@pytest.mark.parametrize("name", ["énergie", "sources"])
def test_the_core_keeps_its_tables(name, install, report):
    install("rival", TABLE.format(name=name))
    done = report("ppc")
    assert_works(done)
    assert "ges-core, ges-rival" in done.err


def test_a_protocol_whose_plugin_lost_a_table_shows_no_total(install, report):
    install("rival", TABLE.format(name="notations"))
    assert_stops(report("gpc"), '"notations"', "ges-gpc", "ges-rival")
    assert_works(report("ppc"))


def test_the_core_keeps_its_commands_and_a_failing_command_is_named(install, report):
    commands = "yield from (click.command(name)(lambda: 1 / 0) for name in ('report', 'mine'))"
    install("rival", "import click\n" + hook("ges_commands", commands))
    assert_works(report("ppc"))
    assert "ges-core, ges-rival" in run("plugins").err
    assert_stops(run("--lang", "en", "mine"), 'the plugin "ges-rival" failed (ZeroDivisionError')


def test_a_tables_failing_rule_is_named(install, report, tmp_path):
    rule = 'size: Annotated[float, Column("taille", Text("Size", "Taille"))]\n    def problems(self): return 1 / 0'
    install("bad", "from typing import Annotated\n" + TABLE.format(name="mine").replace("pass", rule))
    (tmp_path / "data" / "mine.csv").write_text("size\n3\n")
    assert_stops(report("ppc"), 'the plugin "ges-bad" failed')


def test_a_calculator_for_an_absent_protocol_is_noted(install):
    install("idle", CALCULATOR.format(fault="").replace('"ppc"', '"pcc"'))
    assert '"ges-idle" calculates for the protocol "pcc", which is not installed' in run("plugins", "--lang", "en").err
