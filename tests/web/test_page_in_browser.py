"""The whole path in Chromium, against the real command. Set GES_SCREENSHOTS to a folder to keep its pictures."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")
playwright = pytest.importorskip("playwright.sync_api")
expect = playwright.expect
expect.set_options(timeout=30_000)


@pytest.fixture
def server(tmp_path):
    temporary = tmp_path / "temporary"
    temporary.mkdir()
    command = [sys.executable, "-m", "ges_core", "serve", "--port", "0", "--no-browser", "--lang", "fr"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env={**os.environ, "TMPDIR": str(temporary)}) as process:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline().decode(errors="replace"))[0]
        finally:
            process.terminate()
    if os.name == "posix":
        assert list(temporary.iterdir()) == []


@pytest.fixture
def page(server):
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM)
        page = browser.new_page(viewport={"width": 1000, "height": 800})
        complaints, requests = [], []
        page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
        page.on("pageerror", complaints.append)
        page.on("request", lambda request: requests.append(request.url))
        page.goto(server)
        yield page
        browser.close()
    assert complaints == []
    assert [url for url in requests if not url.removeprefix("blob:").startswith(server)] == []


def looked_at(page, name):
    """Every control has a label, and nothing is wider than the window."""
    unlabelled = (
        "[...document.querySelectorAll('input:not([type=hidden]), select')].filter(e => !e.labels.length).length"
    )
    assert page.evaluate(unlabelled) == 0
    assert page.evaluate("document.documentElement.scrollWidth - innerWidth") <= 0
    if folder := os.environ.get("GES_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png", full_page=True)


def downloaded(page, name, folder):
    with page.expect_download() as download:
        page.get_by_role("link", name=name, exact=True).click()
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def fill(path, quantity):
    book = openpyxl.load_workbook(path)
    for key, value, *_ in book["inventaire"].iter_rows():
        value.value = {"nom": "Saint-Essai", "année": 2023}.get(str(key.value).strip(" *"), value.value)
    rows = {
        "energie": {"source": "Garage", "usage": "bâtiment", "énergie": "propane", "quantité": quantity, "unité": "L"},
        "facteurs": {"énergie": "propane", "unité": "kg/L", "CO2e": 2, "référence": "Facteur inventé"},
    }
    for name, row in rows.items():
        for header in book[name][1]:
            book[name].cell(2, header.column).value = row.get(str(header.value).strip(" *"))
    book.save(path)


def test_a_faulty_workbook_then_a_mended_one(page, tmp_path):
    looked_at(page, "home")
    workbook = downloaded(page, "Télécharger le classeur vierge", tmp_path)
    fill(workbook, "n/d")
    page.get_by_label("Déposez vos fichiers").set_input_files(workbook)
    page.get_by_label("Protocole").select_option("ppc")
    page.get_by_role("button", name="Vérifier les fichiers").click()
    expect(page.locator(".findings .error")).to_contain_text(re.compile(r"feuille «\senergie\s», ligne 2.*n/d", re.S))
    expect(page.get_by_role("link", name="Résultats")).to_have_count(0)
    looked_at(page, "faulty")

    fill(workbook, 6200)
    page.get_by_label("Déposez vos fichiers").set_input_files(workbook)
    page.get_by_role("button", name="Vérifier les fichiers").click()
    expect(page.get_by_role("heading", name="Aucune erreur")).to_be_visible()
    expect(page.get_by_role("row").filter(has_text="Parc de véhicules").first).to_contain_text("MANQUANT")
    looked_at(page, "mended")

    page.get_by_role("link", name="Voir les résultats").click()
    page.get_by_role("link", name="12,4", exact=True).click()  # 6 200 L × 2 kg/L
    page.locator("summary", has_text="Garage").click()
    expect(page.get_by_text("inventaire.xlsx[energie]:2, colonne")).to_be_visible()
    expect(page.get_by_text("Facteur inventé")).to_be_visible()
    looked_at(page, "traced")

    page.get_by_role("link", name="Télécharger", exact=True).click()
    looked_at(page, "download")
    assert downloaded(page, "PDF", tmp_path).read_bytes().startswith(b"%PDF")
    assert downloaded(page, "Word", tmp_path).read_bytes().startswith(b"PK")
    assert "Garage" in downloaded(page, "CSV", tmp_path).read_text("utf-8-sig")


def test_the_example_by_keyboard_on_a_narrow_screen(page):
    def press(name):
        for _ in range(40):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.textContent").strip() == name:
                with page.expect_navigation():
                    page.keyboard.press("Enter")
                return
        pytest.fail(f"{name} cannot be reached with Tab")

    page.set_viewport_size({"width": 360, "height": 740})
    press("English")
    looked_at(page, "narrow-home")
    press("Try the example")
    expect(page.get_by_role("img", name="Corporate inventory, by sector")).to_be_visible()
    looked_at(page, "narrow-results")
    press("Compare")
    press("Compare the years")
    expect(page.get_by_role("img", name="from one total to the other").first).to_have_attribute(
        "aria-label", re.compile("2019.*2023")
    )
    press("Compare the protocols")
    expect(page.get_by_text("Sources counted only in climat_municipalites").first).to_be_visible()
    looked_at(page, "narrow-compare")
    press("Plan")
    expect(page.get_by_role("img", name="cost curve").first).to_be_visible()
    looked_at(page, "narrow-plan")


def test_dropped_files_are_sent_and_progress_shows(page):
    files = {
        "inventaire.toml": 'nom = "Déposé"\nannee = 2023',
        "energie.csv": "usage,energie,quantite,unite\neau,propane,1,L",
    }
    page.evaluate(
        """files => {
            const dataTransfer = new DataTransfer();
            for (const [name, text] of Object.entries(files)) dataTransfer.items.add(new File([text], name));
            dispatchEvent(new DragEvent("drop", {dataTransfer}));
            addEventListener("submit", event => event.preventDefault(), {once: true});
        }""",
        files,
    )
    page.keyboard.press("Enter")
    expect(page.get_by_role("progressbar")).to_be_visible()
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="Déposé")).to_be_visible()
