"""LibreOffice recalculates the auditor's workbook from its formulas alone."""

import io
import json
import shutil
import subprocess

import openpyxl
import pytest
from pytest import approx
from support import result_of

from ges_core import calculate, render
from ges_core.files import bundled

pytestmark = pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")


def formulas_of(result):
    """openpyxl drops the saved values, so that whatever is read back was recalculated."""
    return openpyxl.load_workbook(io.BytesIO(render(result, "xlsx", language="en")))


def recalculated(books, folder):
    for rank, book in enumerate(books):
        book.save(folder / f"{rank}.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    names = [f"{rank}.xlsx" for rank in range(len(books))]
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", *names],
        cwd=folder,
        check=True,
        capture_output=True,
    )
    return [openpyxl.load_workbook(folder / "out" / name, data_only=True) for name in names]


def column(book, header):
    names, *rows = book["Lines"].values
    return [row[names.index(header)] for row in rows]


def totals(book):
    return [row[3] for row in book["Summary"].values if row[1] == "Total"]


def test_every_line_and_total_is_a_formula_that_gives_the_json(tmp_path):
    examples = {"ppc": "ville", "climat_municipalites": "ville", "gpc": "ville", "construction_mtq": "a35"}
    results = [calculate(bundled("examples") / name, protocol) for protocol, name in examples.items()]
    books = list(map(formulas_of, results))
    for result, written, book in zip(results, books, recalculated(books, tmp_path), strict=True):
        data = json.loads(render(result, "json"))
        assert all(cell.startswith("=") for cell in (*column(written, "t CO2e"), *totals(written)))
        assert totals(book) == approx(list(data["totals"].values()), rel=1e-12)
        assert sorted(column(book, "t CO2e")) == approx(sorted(line["co2e_t"] for line in data["lines"]), rel=1e-12)


def test_changing_a_quantity_a_factor_or_a_gwp_moves_the_total(tmp_path):
    # More terms than one formula takes.
    estimates = "".join(f"\nTruck,fleet,propane,heavy,,,{km},10" for km in range(1, 301))
    header = "source,use,energy,vehicle,quantity,unit,distance_km,l_per_100km"
    files = {
        "energy.csv": f"{header}\nHall,building,propane,,1234,L,,{estimates}",
        "factors.csv": "energy,unit,CO2,CH4,N2O,reference\npropane,g/L,1500,2,0,Invented",
    }
    book = formulas_of(result_of(tmp_path / "data", "iso14064", 2023, files))
    changes = {("Data", 1234): 2000, ("Factors", 1500): 1600, ("Factors", 28): 30}
    for (sheet, old), new in changes.items():
        (cell,) = (cell for row in book[sheet] for cell in row if cell.value == old)
        cell.value = new
    litres = 2000 + 300 * 301 / 2 * 10 / 100
    assert totals(recalculated([book], tmp_path)[0]) == approx([litres * (1600 + 2 * 30) / 1e6])
