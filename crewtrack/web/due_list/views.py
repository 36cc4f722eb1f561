from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Any

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.documents.due_list import FORMATS, file_name, write_due_list
from crewtrack.documents.wording import PART_TITLES, show_month
from crewtrack.i18n import _
from crewtrack.rules.dates import add_months
from crewtrack.rules.due_list import DueList, notice_horizon, read_month
from crewtrack.rules.standing import Standing
from crewtrack.services.access import Permission
from crewtrack.services.desk.booking_lists import booked_until
from crewtrack.services.desk.outlook import rise_finder
from crewtrack.services.registers import due_lists
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.standing import lobby_memories
from crewtrack.store.models.staff import Lobby
from crewtrack.web.current import ctx, day_in_query, installation
from crewtrack.web.downloads import download
from crewtrack.web.guard import needs
from crewtrack.web.jobs.starting import ROWS_MADE_AT_ONCE, send_document, start_job
from crewtrack.web.listing import Page, page_of
from crewtrack.web.people_lists import BY_PERSON, person_text

blueprint = Blueprint("due_list", __name__, url_prefix="/lobbies/<lobby>")
blueprint.add_app_template_filter(show_month, "month")

_FORMAT = f"<any({', '.join(FORMATS)}):form>"
_PEOPLE_A_PAGE = 20


@blueprint.get("/due-list")
@needs(Permission.READ)
def show(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    due = _asked_list(found)
    part = asked if (asked := request.args.get("part", "")) in PART_TITLES else "owed"
    if part == "certificates":
        sorts = {**BY_PERSON, "until": lambda one: one.valid_until or date.min}
        page: Page[Any] = page_of(due.certificates, sorts, person_text)
    else:
        sorts = {**BY_PERSON, "until": _first_lapse}
        page = page_of(getattr(due, part), sorts, _standing_text, _PEOPLE_A_PAGE)
    return render_template(
        "due_list/show.html",
        due=due,
        part=part,
        page=page,
        titles=PART_TITLES,
        months=_months_to_offer(due.month),
        horizon=notice_horizon(due.month, due.book),
        issued=due_lists.issued_lists(ctx(), found, due.month),
        rise=rise_finder(ctx(), lobby_memories(ctx(), found, due.on), due.on),
        booked=booked_until(ctx(), found),
        this_list=_query(due),
    )


@blueprint.get(f"/due-list.{_FORMAT}")
@needs(Permission.READ)
def file(lobby: str, form: str) -> ResponseReturnValue:
    due = _asked_list(find_lobby(ctx(), lobby))
    write = partial(write_due_list, due, form, made_up=installation().made_up)
    name = file_name(due.lobby, due.month, form)
    return send_document(_title(due), name, write, due.row_count, url_for(".show", **_query(due)))


@blueprint.post("/due-list/freeze")
@needs(Permission.KEEP_REGISTER)
def freeze(lobby: str) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    due = _asked_list(found)
    back = url_for(".show", **_query(due))
    if due.row_count > ROWS_MADE_AT_ONCE:
        work = partial(due_lists.freeze_as_job, installation(), ctx().actor, due.lobby, due.month, due.on)
        return start_job(_title(due), work, back)
    flash(due_lists.freezing_outcome(due_lists.freeze_due_list(ctx(), found, due.month, due.on)))
    return redirect(back)


@blueprint.get("/issued-due-lists")
@needs(Permission.READ)
def issued(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    page = page_of(
        due_lists.issued_lists(ctx(), found),
        {"latest": lambda one: -one.id},
        lambda one: f"{show_month(one.month)} {one.entry.actor}",
    )
    return render_template("due_list/issued.html", lobby=found, page=page)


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


def _title(due: DueList) -> str:
    return _("Road learning due list: %(month)s", month=show_month(due.month))


def _months_to_offer(chosen: date) -> Sequence[date]:
    this_month = clock.today().replace(day=1)
    return sorted({chosen, *(add_months(this_month, step) for step in range(-12, 4))}, reverse=True)


def _first_lapse(standing: Standing) -> date:
    return min(portion.verdict.valid_until or date.min for portion in standing.portions)


def _standing_text(standing: Standing) -> str:
    return " ".join(
        [person_text(standing), *(f"{one.section} {one.start} {one.end}" for one in standing.portions)]
    )
