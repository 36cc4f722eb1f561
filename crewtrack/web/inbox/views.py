from itertools import groupby
from typing import Any

from flask import Blueprint, render_template, url_for

from crewtrack.services.access import Permission
from crewtrack.services.digests._inbox import InboxItem, Topic, inbox
from crewtrack.web.current import ctx
from crewtrack.web.guard import needs

blueprint = Blueprint("inbox", __name__)

# Each topic's page, and the argument that takes what the item is about.
_PAGES = {
    Topic.SIGN: ("extensions.show", "extension_id"),
    Topic.APPROVE: ("certificates.offer", "offer_id"),
    Topic.NUMBERS: ("certificates.next_number", "series"),
    Topic.NOMINATIONS: ("courses.show", "number"),
    Topic.RESULTS: ("courses.results", "number"),
    Topic.FINDING: ("extensions.show", "extension_id"),
    Topic.FAIL: ("courses.show", "number"),
    Topic.BARRED: ("staff.person", "crew_id"),
    Topic.PAPER: ("certificates.show", "certificate_id"),
}


@blueprint.get("/inbox")
@needs(Permission.ISSUE_CERTIFICATES, Permission.SIGN_EXTENSIONS)
def index() -> str:
    parts = {topic: list(items) for topic, items in groupby(inbox(ctx()), lambda item: item.topic)}
    return render_template("inbox/index.html", parts=parts, address_of=_address_of)


def _address_of(item: InboxItem) -> str | None:
    if item.topic not in _PAGES:
        return None
    endpoint, argument = _PAGES[item.topic]
    values: dict[str, Any] = {argument: item.about}
    return url_for(endpoint, **values)
