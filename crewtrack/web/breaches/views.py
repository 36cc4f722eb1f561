"""The list of breaches, and the page of each."""

from datetime import date
from functools import partial

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack.i18n import _
from crewtrack.services.access import Permission
from crewtrack.services.registers import breach_notes
from crewtrack.services.registers.barred_runs import lobby_barred_runs
from crewtrack.services.registers.breaches import count_breaches, select_breaches, select_reported
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.web.breaches.forms import NoteForm
from crewtrack.web.current import asked_day, ctx, day_in_query
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.listing import chosen_sort, page_from, search_words

blueprint = Blueprint("breaches", __name__, url_prefix="/lobbies/<lobby>/breaches")


@blueprint.get("")
@needs(Permission.READ)
def index(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    on = asked_day()
    since = day_in_query("since")
    has_note = {"with": True, "without": False}.get(request.args.get("notes", ""))
    first_day = since or date.min
    by_reason = {
        "road": select_breaches(ctx(), found, on, first_day),
        "barred": select_reported(ctx(), found, on, first_day, barred_only=True),
    }
    chosen = by_reason.get(request.args.get("reason", ""))
    if chosen is None:
        chosen = select_reported(ctx(), found, on, first_day)
    query = breach_notes.narrowed(chosen, search_words(), has_note)
    sort = chosen_sort(breach_notes.SORTS, "-departure")
    fetch = partial(breach_notes.fetch_page, ctx(), found, query, sort)
    return render_template(
        "breaches/index.html",
        lobby=found,
        on=on,
        since=since,
        page=page_from(count_breaches(ctx(), query), fetch, sort),
        counts={reason: count_breaches(ctx(), runs) for reason, runs in by_reason.items()},
        barred=lobby_barred_runs(ctx(), found),
    )


@blueprint.get("/<int:run_id>")
@needs(Permission.READ)
def show(lobby: str, run_id: int) -> ResponseReturnValue:
    return _page(lobby, run_id, NoteForm())


@blueprint.post("/<int:run_id>/notes")
@needs(Permission.KEEP_REGISTER)
def annotate(lobby: str, run_id: int) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    form = NoteForm()
    if form.validate_on_submit():
        with form.saving():
            breach_notes.annotate(ctx(), found, run_id, form.text.data or "")
            flash(_("The note is saved."))
            return redirect(url_for(".show", lobby=found.code, run_id=run_id))
    return _page(lobby, run_id, form)


def _page(lobby: str, run_id: int, form: NoteForm) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby)
    reported, notes = breach_notes.find_breach(ctx(), found, run_id)
    return form_page(
        form,
        "breaches/show.html",
        member=reported.member,
        breach=reported.breach,
        bars=lobby_barred_runs(ctx(), found).get(run_id, ()),
        notes=notes,
        grounds=breach_notes.grounds(ctx(), reported),
    )
