from collections.abc import Sequence
from datetime import date, timedelta
from functools import partial
from itertools import groupby
from operator import attrgetter
from typing import Any

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.documents.due_list import FORMATS, file_name, write_due_list
from crewtrack.documents.wording import due_list_title, show_letterhead, show_month
from crewtrack.rules._due_grid import Row, last_months_breaches
from crewtrack.rules.dates import add_months
from crewtrack.rules.due_list import DueList, read_month
from crewtrack.services.access import Permission
from crewtrack.services.registers import due_lists
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.store.models.staff import Lobby
from crewtrack.web.current import ctx, day_in_query, installation
from crewtrack.web.downloads import download
from crewtrack.web.guard import needs
from crewtrack.web.jobs.starting import ROWS_MADE_AT_ONCE, send_document, start_job
from crewtrack.web.listing import page_of
from crewtrack.web.people_lists import person_text

blueprint = Blueprint("due_list", __name__, url_prefix="/lobbies/<lobby>")
blueprint.add_app_template_filter(show_month, "month")

_FORMAT = f"<any({', '.join(FORMATS)}):form>"


@blueprint.get("/due-list")
@needs(Permission.READ)
def show(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    due = _asked_list(found)
    grid = due_lists.due_grid(ctx(), found, due)
    page = page_of(grid.rows, {"number": attrgetter("number")}, _row_text)
    issued = due_lists.issued_lists(ctx(), found, due.month)
    last_month = add_months(due.month, -1)
    return render_template(
        "due_list/show.html",
        due=due,
        title=due_list_title(due),
        letterhead=show_letterhead(due.letterhead, due.lobby, due.lobby_name),
        grid=grid,
        counts=grid.counts,
        page=page,
        groups=[(group, list(rows)) for group, rows in groupby(page.rows, attrgetter("group"))],
        months=_months_to_offer(due.month),
        last_month=last_month,
        breaches=last_months_breaches(due, grid, show_month(last_month)),
        last_months_end=min(due.on, due.month - timedelta(days=1)),
        issued=issued,
        numbers=due_lists.issue_numbers(issued),
        this_list=_query(due),
    )


@blueprint.get(f"/due-list.{_FORMAT}")
@needs(Permission.READ)
def file(lobby: str, form: str) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby)
    due = _asked_list(found)
    with_annex = bool(request.args.get("annex"))
    write = partial(write_due_list, due, form, made_up=installation().made_up, with_annex=with_annex)
    rows = (
        len(due_lists.due_grid(ctx(), found, due).rows) if form == "pdf" and not with_annex else due.row_count
    )
    name = file_name(due.lobby, due.month, form)
    return send_document(due_list_title(due), name, write, rows, url_for(".show", **_query(due)))


@blueprint.post("/due-list/freeze")
@needs(Permission.KEEP_REGISTER)
def freeze(lobby: str) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    due = _asked_list(found)
    back = url_for(".show", **_query(due))
    if due.row_count > ROWS_MADE_AT_ONCE:
        work = partial(due_lists.freeze_as_job, installation(), ctx().actor, due.lobby, due.month, due.on)
        return start_job(due_list_title(due), work, back)
    flash(due_lists.freezing_outcome(due_lists.freeze_due_list(ctx(), found, due.month, due.on)))
    return redirect(back)


@blueprint.get("/issued-due-lists")
@needs(Permission.READ)
def issued(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    lists = due_lists.issued_lists(ctx(), found)
    page = page_of(
        lists, {"latest": lambda kept: -kept.id}, lambda kept: f"{show_month(kept.month)} {kept.entry.actor}"
    )
    return render_template(
        "due_list/issued.html", lobby=found, page=page, numbers=due_lists.issue_numbers(lists)
    )


@blueprint.get(f"/issued-due-lists/<int:number>.{_FORMAT}")
@needs(Permission.READ)
def issued_file(lobby: str, number: int, form: str) -> Response:
    return download(*due_lists.issued_file(ctx(), find_lobby(ctx(), lobby), number, form))


def _asked_list(lobby: Lobby) -> DueList:
    on = day_in_query("on")
    month = read_month(request.args.get("month") or (on or clock.today()).isoformat()[:7])
    return due_lists.draw_due_list(ctx(), lobby, month, on)


def _query(due: DueList) -> dict[str, Any]:
    return {"lobby": due.lobby, "month": f"{due.month:%Y-%m}", "on": request.args.get("on") or None}


def _months_to_offer(chosen: date) -> Sequence[date]:
    this_month = clock.today().replace(day=1)
    return sorted({chosen, *(add_months(this_month, step) for step in range(-12, 4))}, reverse=True)


def _row_text(row: Row) -> str:
    """What a search looks in: the person, and the sections on which they have something due."""
    return " ".join([person_text(row), *(section for section, marks in row.marks.sections.items() if marks)])
