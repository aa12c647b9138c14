"""A user's templates come before the protocol's, which come before the core's."""

import pytest
from documents import text_of
from support import result_of

from ges_core import GesError, UsageError, render


@pytest.fixture
def result(tmp_path):
    files = {
        "energy.csv": "source,use,energy,quantity,unit\nHall,building,propane,1500,L",
        "factors.csv": "energy,unit,CO2e,reference\npropane,kg/L,2,Invented",
    }
    return result_of(tmp_path / "data", "ppc", 2023, files, 'language = "en"')


def with_template(result, folder, name, source, format="md"):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(source, encoding="utf-8")
    return text_of(render(result, format, templates=folder), format)


@pytest.mark.parametrize("format", ["md", "html", "docx", "pdf"])
def test_a_user_extends_the_protocols_report(result, tmp_path, format):
    source = """{% extends "protocol/report.j2" %}{% block closing %}<h1>Our word</h1>
        <table><tr><th>Name</th><th class="number">Tonnes</th></tr>
        {% for line in result.lines %}
        <tr><td>Our {{ line.source }}</td><td>{{ line.co2e_t | tonnes }}</td></tr>{% endfor %}
        </table>{% endblock %}"""
    text = with_template(result, tmp_path, "report.j2", source, format).replace(" |", "")
    assert all(words in text for words in ("Our word", "Our Hall 3.0", "The protocol’s checklist"))


def test_a_user_replaces_one_chapter(result, tmp_path):
    text = with_template(result, tmp_path, "chapters/uncertainty.j2", "<h1>Doubt</h1>Loose <b>text</b>.")
    assert "Doubt Loose **text**." in text
    assert "Monte Carlo" not in text


def test_a_user_replaces_the_style_sheet(result, tmp_path):
    (tmp_path / "style.css").write_text("h1 > b { color: teal }")
    assert b"<style>h1 > b { color: teal }</style>" in render(result, "html", templates=tmp_path)


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ("\n{% if %}", r"report\.j2 failed at line 2"),
        ("\n\n{{ result.nothing }}", r"report\.j2 failed at line 3.*nothing"),
        ("{{ result.__class__.__mro__ }}", "SecurityError"),
        ("<marquee>x</marquee>", "<marquee>, which not every format can show"),
        ("<p>x", "leaves it open"),
    ],
)
def test_a_faulty_template_is_named(result, tmp_path, source, said):
    with pytest.raises(GesError, match=said):
        with_template(result, tmp_path, "report.j2", source)


def test_a_folder_with_no_template_is_refused(result, tmp_path):
    with pytest.raises(UsageError, match=r"not a folder of templates.*report\.j2"):
        with_template(result, tmp_path, "rapport.j2", "<p>Misnamed</p>")
