"""From a total, a sector, a source or a row, down to cells and factors."""

import json
import math
import random

import pytest
from pytest import approx
from random_datasets import random_files
from stranger import PLUGINS, PROTOCOLS
from support import run, write_dataset

from ges_core import UsageError, calculate, explain, load, render

FILES = {
    "energie.csv": """
        année,source,usage,exploitant,service traditionnel,énergie,véhicule,quantité,unité
        2023,Aréna Nord,bâtiment,,,propane,,1000,L
        2023,Aréna Nord,bâtiment,,,propane,,500,L
        2023,Camion 1,flotte,,,diesel,camion lourd,200,L
        2023,Camion 12,flotte,,,diesel,camion lourd,300,L
        2023,Navette,flotte,sous-traitant,non,diesel,camion lourd,50,L
        2019,Ancien garage,bâtiment,,,propane,,70,L
    """,
    "facteurs.csv": "énergie,unité,CO2e,référence\npropane,kg/L,2,Fiche inventée",
    "refrigerants.csv": "source,usage,réfrigérant,équipement\nBureau,bâtiment,HFC-134a,climatisation",
}


@pytest.fixture
def folder(tmp_path):
    return write_dataset(tmp_path, 2023, FILES)


@pytest.mark.parametrize(
    ("what", "sources"),
    [
        ("total", ["Aréna Nord", "Camion 1", "Camion 12"]),
        ("corporatif", ["Aréna Nord", "Camion 1", "Camion 12"]),
        ("fleet", ["Camion 1", "Camion 12"]),
        ("Parc de véhicules", ["Camion 1", "Camion 12"]),
        ("corporate/buildings", ["Aréna Nord"]),
        ("ARENA", ["Aréna Nord"]),
        ("camion 1", ["Camion 1"]),
        ("camions", ["Camion 1", "Camion 12"]),
        ("energie.csv:3", ["Aréna Nord"]),
        ("energie:4-5", ["Camion 1", "Camion 12"]),
        ("facteurs.csv:2", ["Aréna Nord"]),
    ],
)
def test_what_can_be_asked_for(folder, what, sources):
    assert [line.source for line in explain(calculate(folder, "ppc"), what).lines] == sources


def test_text_goes_down_to_cells_formula_and_citation(folder):
    text = run("explain", folder, "-p", "ppc", "aréna").out.replace("\u00a0", " ").replace("\u202f", " ")
    for expected in ("1 500 L × 2 kg/L ÷ 1 000 kg/t = 3 t", "energie.csv:3 = 500 L", "Fiche inventée (facteurs.csv:2)"):
        assert expected in text


def test_a_default_is_named_as_one(folder):
    assert "default value; " in run("explain", folder, "-p", "ppc", "bureau", "--lang", "en").out


@pytest.mark.parametrize(
    ("what", "why"),
    [
        ("navette", "none of the three tests"),
        ("energie.csv:6", "none of the three tests"),
        ("energie.csv:7", "belongs to 2019"),
    ],
)
def test_a_row_that_is_not_counted_says_why(folder, what, why):
    data = json.loads(run("explain", folder, "-p", "ppc", what, "-f", "json", "--lang", "en").out)
    assert data["lines"] == []
    assert why in data["excluded"][0]["reason"]


def test_a_sector_with_no_data_is_not_reported(folder):
    assert "not reported" in run("explain", folder, "-p", "ppc", "lighting", "--lang", "en").out


@pytest.mark.parametrize(
    ("what", "said"),
    [
        ("arenna", "Did you mean: Aréna Nord"),
        ("energie.csv:99", "behind no figure"),
        ("x.csv:2", "These were read: energie.csv"),
    ],
)
def test_an_unknown_name_gets_the_way_out(folder, what, said):
    with pytest.raises(UsageError, match=said):
        explain(calculate(folder, "ppc"), what)


def test_the_dataset_can_be_the_current_folder(folder, monkeypatch):
    monkeypatch.chdir(folder)
    assert "Camion 12" in run("explain", "-p", "ppc", "fleet").out
    assert run("explain", folder, "-p", "ppc").status == 2


def test_every_origin_is_listed(tmp_path):
    rows = "".join(f"\n{name},building,propane,{litres},L" for litres in range(1, 81) for name in "AB")
    result = calculate(
        write_dataset(tmp_path, 2023, {"energy.csv": f"source,use,energy,quantity,unit{rows}"}), "iso14064"
    )
    line = json.loads(render(explain(result, "A"), "json"))["lines"][0]
    assert line["origins"] == [f"energy.csv:{row}" for row in range(2, 162, 2)]


def evaluated(node):
    if node["kind"] == "cell" and node["parts"]:
        return sum(node["parts"])
    if node["kind"] != "formula":
        assert node["kind"] in ("cell", "constant") or node["citation"]
        return node["value"]
    first, *rest = values = [evaluated(each) for each in node["operands"]]
    operations = {"+": sum, "*": math.prod, "max": max, "exp": lambda _: math.exp(first)}
    return (operations | {"-": lambda _: first - rest[0], "/": lambda _: first / rest[0]})[node["operator"]](values)


@pytest.mark.parametrize("seed", range(3))
def test_each_published_tree_evaluates_to_its_line(tmp_path, seed):
    facts = load(write_dataset(tmp_path, 2023, *random_files(random.Random(seed), (2023,))))
    for protocol in PROTOCOLS:
        result = calculate(facts, protocol, plugins=PLUGINS)
        lines = json.loads(render(explain(result), "json"))["lines"]
        assert len(lines) == sum(line.status == "required" for line in result.lines) > 0
        assert [evaluated(line["trace"]) for line in lines] == approx([line["co2e_t"] for line in lines])
