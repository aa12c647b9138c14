"""Keep other sites out: the page answers only to its own address, and loads nothing from elsewhere."""

from __future__ import annotations

import re

from flask import Response, abort, request

_LOOPBACK = re.compile(r"(?:127\.0\.0\.1|localhost)(?::[0-9]{1,5})?", re.IGNORECASE)
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; img-src 'self' data:; "
        "form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def refuse_strangers() -> None:
    host = request.headers.get("Host", "")
    foreign_form = request.method == "POST" and request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
    if not _LOOPBACK.fullmatch(host) or request.headers.get("Origin") not in (None, f"http://{host}") or foreign_form:
        abort(403)


def with_policy(response: Response) -> Response:
    response.headers.update(_HEADERS)
    return response
