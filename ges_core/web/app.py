"""The application, and what it says when a request fails."""

from __future__ import annotations

from flask import Flask, Response
from werkzeug.exceptions import HTTPException

from ges_core.findings import GesError
from ges_core.language import Language, Text
from ges_core.plugins.manager import Plugins
from ges_core.web import dataset, guards, start
from ges_core.web.pages import Site, page
from ges_core.web.uploads import FILES, MEGABYTE, UPLOAD_MB
from ges_core.web.workspaces import Workspaces

_REFUSALS = {
    403: Text("This page answers only to its own address.", "Cette page ne répond qu'à sa propre adresse."),
    410: Text(
        "These files are no longer here. Send them again.", "Ces fichiers ne sont plus ici. Envoyez-les de nouveau."
    ),
    413: Text(
        "The files exceed {size} MB. Zip them, or use the command ges report.",
        "Les fichiers dépassent {size} Mo. Compressez-les, ou utilisez la commande ges report.",
    ).format(size=UPLOAD_MB),
    500: Text(
        "An unexpected fault stopped this page. Send what the terminal shows to the maintainers.",
        "Une défaillance imprévue a arrêté cette page. Envoyez ce qu'affiche le terminal aux responsables du logiciel.",
    ),
}
_NO_PAGE = Text("There is no such page.", "Cette page n'existe pas.")


def create_app(plugins: Plugins, workspaces: Workspaces, language: Language) -> Flask:
    app = Flask(__name__, static_folder=None, template_folder=None)
    app.config.update(MAX_CONTENT_LENGTH=UPLOAD_MB * MEGABYTE, MAX_FORM_PARTS=FILES + 10)
    app.extensions["ges"] = Site(plugins, workspaces, language)
    app.before_request(guards.refuse_strangers)
    app.after_request(guards.with_policy)
    app.register_blueprint(start.pages)
    app.register_blueprint(dataset.pages)
    app.register_error_handler(GesError, lambda error: page("home", 400, problem=error.message))
    app.register_error_handler(HTTPException, _refusal)
    return app


def _refusal(error: HTTPException) -> Response:
    status = error.code or 500
    if status == 403:  # a stranger learns nothing of what is installed
        return Response(f"{_REFUSALS[403].en}\n{_REFUSALS[403].fr}\n", status, mimetype="text/plain")
    return page("home", status, problem=_REFUSALS.get(status, _NO_PAGE))
