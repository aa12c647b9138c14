"""A document as one page that needs no other file and runs no script."""

from __future__ import annotations

import base64

from markupsafe import Markup

from ges_core.reporting.blocks import CONTENTS, Document
from ges_core.reporting.templating import Templates


def write(document: Document, templates: Templates) -> bytes:
    logo = document.logo and f"data:image/{document.logo_type};base64,{base64.b64encode(document.logo).decode()}"
    style = Markup(templates.source("style.css"))
    variables = {"document": document, "logo": logo, "style": style, "contents": CONTENTS}
    return templates.render("page.html.j2", variables).encode()
