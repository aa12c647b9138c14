"""`ges import map` drafts a block that the dataset then reads."""

import tomllib

from support import run


def drafted(town, text):
    (town.folder / "export.csv").write_text(text, encoding="utf-8")
    block = run("import", "map", town.folder / "export.csv", "--lang", "en").out
    with (town.folder / "inventaire.toml").open("a", encoding="utf-8") as settings:
        settings.write(block)
    return block


def test_the_draft_reads_a_wide_sheet_and_marks_its_guesses(town):
    block = drafted(town, "Our buildings\nNom du bâtiment;Superficie;Électricité (kWh)\nAréna;4000;1200\nGarage;300;50")
    assert town.amounts() == {"Aréna": 1200, "Garage": 50}
    assert any('"source"' in line and "guess" in line for line in block.splitlines())
    assert '# "Superficie"' in block


def test_a_unit_is_never_guessed(town):
    assert "TO COMPLETE" in drafted(town, "Bâtiment;Gaz naturel\nAréna;1200")
    assert run("check", town.folder).status == 1


def test_a_header_cannot_write_settings(town):
    block = drafted(town, '"Site""\ngwp = ""SAR";Propane (L);"x\ny"\nAréna;1;"a\n[report]"')
    assert list(tomllib.loads(block)) == ["files"]
