"""The text of a report in any format, read by something other than its writer."""

import html
import io
import re
import shutil
import subprocess

import docx
import openpyxl
import pytest


def text_of(content, format):
    """With every kind of space made plain."""
    readers = {"pdf": _pdf, "docx": _docx, "xlsx": _xlsx, "html": _html, "md": _markdown}
    text = readers.get(format, lambda raw: raw.decode("utf-8-sig"))(content)
    return re.sub(r"\s+", " ", re.sub("[\u200b\u2060]", "", text))


def _pdf(content):
    if not shutil.which("pdftotext"):
        pytest.skip("needs pdftotext")
    return subprocess.run(
        ["pdftotext", "-raw", "-", "-"], input=content, capture_output=True, check=True
    ).stdout.decode()


def _docx(content):
    body = docx.Document(io.BytesIO(content)).element.body
    return "\n".join("".join(node.text or "" for node in paragraph.iter("{*}t")) for paragraph in body.iter("{*}p"))


def _xlsx(content):
    book = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    return "\n".join(str(value) for sheet in book for row in sheet.values for value in row if value is not None)


def _html(content):
    return html.unescape(re.sub(r"<style>.*?</style>|<[^>]*>", " ", content.decode(), flags=re.S))


def _markdown(content):
    return html.unescape(re.sub(r"\\(.)", r"\1", content.decode()))
