from datetime import date
from functools import partial
from typing import Any

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.documents.register import remark, write_register
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.rules.register import Line
from crewtrack.services.access import Permission
from crewtrack.services.registers.register import (
    find_notice,
    give_notice,
    lapse_to_notice,
    lobby_register,
    withdraw_notice,
)
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.people import find_person
from crewtrack.web.current import asked_day, ctx, installation
from crewtrack.web.forms import Form, form_page
from crewtrack.web.guard import needs
from crewtrack.web.jobs.starting import send_document
from crewtrack.web.listing import page_of
from crewtrack.web.people_lists import BY_PERSON, person_text
from crewtrack.web.register.forms import DatedNoticeForm
from crewtrack.web.withdrawing import withdrawal_page

blueprint = Blueprint("register", __name__)


@blueprint.get("/lobbies/<lobby>/register")
@needs(Permission.READ)
def matrix(lobby: str) -> str:
    register = lobby_register(ctx(), find_lobby(ctx(), lobby), asked_day())
    lines = register.lines
    if request.args.get("show") == "attention":
        lines = [line for line in lines if not all(cell.is_in_order for cell in line.cells.values())]
    sorts = BY_PERSON | {f"on {section}": partial(_last_trip, section) for section in register.sections}
    page = page_of(lines, sorts, person_text)
    return render_template("register/matrix.html", register=register, page=page, remark=remark)


@blueprint.get("/lobbies/<lobby>/register.<any(pdf, xlsx):form>")
@needs(Permission.READ)
def file(lobby: str, form: str) -> ResponseReturnValue:
    register = lobby_register(ctx(), find_lobby(ctx(), lobby), asked_day())
    return send_document(
        _("Register of last trips"),
        f"register-{register.lobby}-{register.on}.{form}",
        partial(write_register, register, form, made_up=installation().made_up),
        rows=len(register.lines) * len(register.sections) // 3,
        back=url_for(".matrix", lobby=register.lobby, on=register.on),
    )


@blueprint.get("/lobbies/<lobby>/notices")
@needs(Permission.READ)
def notices(lobby: str) -> ResponseReturnValue:
    """The notices are part of Keep roads alive."""
    code = find_lobby(ctx(), lobby).code
    query: dict[str, Any] = {key: request.args[key] for key in ("on", "state", "q") if key in request.args}
    return redirect(url_for("outlook.chart", lobby=code, **query))


@blueprint.route("/crew/<crew_id>/notice", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER, or_own_record=True)
def notice(crew_id: str) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    lapse = lapse_to_notice(ctx(), person, request.args.get("section", ""), clock.today())
    if ctx().actor.may(Permission.KEEP_REGISTER, person.lobby.code):
        form: Form = DatedNoticeForm()
        back = url_for("outlook.chart", lobby=person.lobby.code)
    else:
        form = Form()
        back = url_for("staff.person", crew_id=person.crew_id)
    if form.validate_on_submit():
        with form.saving():
            given = give_notice(ctx(), person, lapse.section, form.data.get("date"))
            flash(_("The notice is in the register.") if given else _("That notice had already been given."))
            return redirect(back)
    intro = _(
        "%(section)s lapses after %(day)s. A run over it by that day keeps it.",
        section=lapse.section,
        day=show_date(lapse.valid_until),
    )
    title = _("Notice of a lapse")
    return form_page(form, title=title, submit=_("Give notice"), intro=intro, person=person, back=back)


def _last_trip(section: str, line: Line) -> date:
    """Not learnt sorts first, and not rostered last."""
    cell = line.cells.get(section)
    return (cell.last_trip or date.min) if cell else date.max


@blueprint.route("/crew/<crew_id>/notices/<int:number>/withdraw", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER)
def withdraw(crew_id: str, number: int) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    given = find_notice(ctx(), person, number)
    return withdrawal_page(
        person,
        f"{_('Notice of a lapse')}: {given.section}, {show_date(given.day)}",
        partial(withdraw_notice, ctx(), person, number),
        url_for("outlook.chart", lobby=person.lobby.code),
    )
