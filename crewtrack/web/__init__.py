"""The pages and the HTTP API. A view reads the request, calls one service and shows the result."""

import importlib
import mimetypes
from pathlib import Path

from flask import Flask
from werkzeug.routing import IntegerConverter

from crewtrack.resources import TEMPLATES
from crewtrack.services.installation import Installation
from crewtrack.services.upkeep.upgrading import require_ready
from crewtrack.web import (
    api,
    current,
    days,
    failures,
    guard,
    language,
    presentation,
    printing,
    queueing,
    security,
)


class _RowNumber(IntegerConverter):
    regex = r"[0-9]{1,9}"  # any longer would overflow the database's integers


def create_app(installation: Installation | None = None) -> Flask:
    installation = installation or Installation.from_environment()
    require_ready(installation)
    for suffix, kind in ((".js", "text/javascript"), (".css", "text/css"), (".svg", "image/svg+xml")):
        mimetypes.add_type(kind, suffix)  # whatever the Windows registry says
    app = Flask(__name__, template_folder=TEMPLATES)
    app.url_map.converters["int"] = _RowNumber
    current.init_app(app, installation)
    # In the order in which each must see a request.
    queueing.init_app(app)
    language.init_app(app)
    days.init_app(app)
    security.init_app(app, installation)
    guard.init_app(app)
    presentation.init_app(app)
    printing.init_app(app)
    api.init_app(app)
    failures.init_app(app)  # after the API's library, whose own handler it replaces
    for views in sorted(Path(__file__).parent.glob("*/views.py")):
        app.register_blueprint(importlib.import_module(f"{__name__}.{views.parent.name}.views").blueprint)
    return app
