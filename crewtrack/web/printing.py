"""Without Pango, a document opens as a page for the browser to print."""

import re

from flask import Flask, Response, abort, g, make_response, send_from_directory, url_for
from markupsafe import Markup

from crewtrack.documents.pdf import NoPango
from crewtrack.i18n import _
from crewtrack.resources import REPORTS
from crewtrack.web.guard import public

_NOTE = Markup(
    "<style>@media print {{ .no-pdf {{ display: none; }} }}</style><p class='no-pdf'><b>{}</b> {}</p>"
)


def init_app(app: Flask) -> None:
    app.add_url_rule("/print-styles/<path:name>", "print_style", _style)


def printable_page(missing: NoPango) -> Response:
    note = _NOTE.format(_("Print this page from the browser."), missing.message)
    page = re.sub(
        r'<link rel="stylesheet" href="([\w.]+)">',
        lambda link: f'<link rel="stylesheet" href="{url_for("print_style", name=link[1])}">',
        missing.html,
    )
    g.has_own_styles = True
    return make_response(page.replace("<body>", f"<body>{note}", 1))


@public
def _style(name: str) -> Response:
    return send_from_directory(REPORTS, name) if name.endswith((".css", ".ttf")) else abort(404)
