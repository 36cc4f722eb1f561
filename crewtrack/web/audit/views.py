from functools import partial

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack.documents.inquiry import write_inquiry
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.services.access import Permission
from crewtrack.services.audit import trail
from crewtrack.services.audit.trail import Search
from crewtrack.services.registers.inquiry import gather_inquiry
from crewtrack.services.staff.lobbies import find_lobby, visible_lobbies
from crewtrack.web.current import asked_day, ctx, day_in_query, installation
from crewtrack.web.guard import needs
from crewtrack.web.jobs.starting import send_document
from crewtrack.web.listing import Page, chosen_sort, page_from, search_words

blueprint = Blueprint("audit", __name__)

_MOST_WORDS = 10


@blueprint.get("/audit")
@needs(Permission.READ_AUDIT)
def index() -> ResponseReturnValue:
    code = request.args.get("lobby")
    lobby = find_lobby(ctx(), code, Permission.READ_AUDIT) if code else None
    lobbies = [(visible.code, visible.code) for visible in visible_lobbies(ctx(), Permission.READ_AUDIT)]
    return _trail("audit/index.html", Search(lobby=lobby), lobbies=lobbies)


@blueprint.get("/crew/<crew_id>/audit")
@needs(Permission.READ_AUDIT)
def person(crew_id: str) -> ResponseReturnValue:
    found = trail.audited_person(ctx(), crew_id)
    return _trail("audit/person.html", Search(person=found), person=found)


@blueprint.get("/crew/<crew_id>/inquiry.pdf")
@needs(Permission.READ_AUDIT)
def inquiry(crew_id: str) -> ResponseReturnValue:
    found = trail.audited_person(ctx(), crew_id)
    on = asked_day()
    gathered = gather_inquiry(ctx(), found, on)
    return send_document(
        _("Inquiry file"),
        f"inquiry-{found.crew_id}-{on}.pdf",
        partial(write_inquiry, gathered, made_up=installation().made_up),
        len(gathered.evidence),
        url_for("audit.person", crew_id=found.crew_id),
    )


def _trail(template: str, search: Search, **values: object) -> ResponseReturnValue:
    sort = chosen_sort(["when"], "-when")
    try:
        search = search._replace(
            first=day_in_query("from"), last=day_in_query("to"), words=tuple(search_words()[:_MOST_WORDS])
        )
        fetch = partial(trail.entries, ctx(), search, oldest_first=sort == "when")
        page = page_from(trail.count_entries(ctx(), search), fetch, sort)
    except Invalid as refusal:
        ctx().start_afresh()
        return render_template(template, page=Page([], 0, 1), problem=refusal.message, **values), 422
    return render_template(template, page=page, **values)
