"""Coming back to the same page after signing in or changing the language."""

import re

from flask import request, url_for

from crewtrack.web.listing import this_page

# Browsers read "//host" and "/\host" as another site, and drop tabs and line ends before they look.
_ON_THIS_SITE = re.compile(r"/(?!/)[^\\\x00-\x20\x7f]*")


def here() -> str | None:
    """This page's address; for an action that has no page, that of the page whose button sent it."""
    if request.method == "GET" or (request.url_rule and "GET" in (request.url_rule.methods or ())):
        path = this_page().partition("?")[0]
        query = request.query_string.decode(errors="replace")
        return f"{path}?{query}" if query else path
    sender = request.referrer or ""
    return sender.removeprefix(request.host_url[:-1]) if sender.startswith(request.host_url) else None


def way_back() -> str:
    """The address to go back to: the query's `next`, unless that leads off this site."""
    asked = request.args.get("next", "")
    return asked if _ON_THIS_SITE.fullmatch(asked) else url_for("home.landing")
