"""Who may do what: every route, with a request that works. A route that is not listed fails the tests.

Each subject lists its own routes, as `VISITS` in the `visits.py` of its folder.
The first user named must be able to carry the request through. The others named must be let in, and
everyone else refused. All of them work for the home lobby; see tests/support/furnished.py.
"""

import importlib
import re
from pathlib import Path

TABLE = [
    visit
    for listing in sorted(Path(__file__).parent.glob("*/visits.py"))
    for visit in importlib.import_module(f"tests.web.{listing.parent.name}.visits").VISITS
]

_NOT_A_PAGE = re.compile(r"^/(api|static|fonts|print-styles|healthz)|[./](pdf|xlsx|csv|toml|progress|file)\b")
PAGES = [
    visit for visit in TABLE if visit.method == "GET" and visit.who and not _NOT_A_PAGE.search(visit.address)
]
FORMS = [visit for visit in TABLE if visit.method == "POST" and visit.who and not visit.is_api]
