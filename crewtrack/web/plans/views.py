import io
from datetime import date, timedelta
from functools import partial

from flask import Blueprint, Response, abort, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.documents.spreadsheets import Sheet, write_xlsx
from crewtrack.documents.wording import MADE_UP
from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import _, ngettext
from crewtrack.rules.dates import show_date
from crewtrack.rules.trains.cover import DAYS_AHEAD
from crewtrack.rules.trains.travel import Limits, dates_away
from crewtrack.services.access import Permission
from crewtrack.services.desk import travelling
from crewtrack.services.desk.absences import lobby_absences
from crewtrack.services.network.timetables import draft_timetable, timetable_of
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.trains import plans
from crewtrack.services.trains.kept_plans import kept_runs, plan_as_job
from crewtrack.web.current import ctx, installation
from crewtrack.web.downloads import download
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.jobs.starting import own_job, start_job
from crewtrack.web.plans.forms import PlanForm, TravelForm, confirm_form, cover_field, cover_form

blueprint = Blueprint("plans", __name__)
_FORM = ["GET", "POST"]


@blueprint.route("/lobbies/<lobby>/plan", methods=_FORM)
@needs(Permission.KEEP_REGISTER)
def start(lobby: str) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    form = PlanForm(first_day=clock.today() + timedelta(1))
    if form.validate_on_submit():
        with form.saving(**{"from": "first_day"}):
            first_day, _last_day = plans.plan_days(form.first_day.data, days := form.days.data or 0)
            work = partial(plan_as_job, installation(), ctx().actor, found.code, first_day, days)
            return start_job(_("Plan the month"), work, url_for(".start", lobby=found.code), "plans.show")
    return form_page(form, "plans/start.html", lobby=found, timetable=timetable_of(ctx(), found.code))


@blueprint.route("/plans/<job_id>", methods=_FORM)
@needs(Permission.KEEP_REGISTER)
def show(job_id: str) -> ResponseReturnValue:
    plan = own_job(job_id).data
    if "people" not in plan:
        abort(404)
    lobby = find_lobby(ctx(), plan["lobby"], Permission.KEEP_REGISTER)
    options = [kept_runs(person, ctx().railway.network) for person in plan["people"]]
    form = confirm_form(options)
    if form.validate_on_submit():
        with form.saving():
            ticked = [number for number, runs in enumerate(options) if runs and form[f"book-{number}"].data]
            members = {number: plan["people"][number]["member"] for number in ticked}
            chosen = {
                member["id"]: [
                    own[int(form[f"train-{number}-{place}"].data)]
                    for place, own in enumerate(options[number])
                ]
                for number, member in members.items()
            }
            count = plans.confirm_plan(ctx(), lobby, chosen)
            flash(ngettext("%(num)s run is booked.", "%(num)s runs are booked.", count))
            return redirect(url_for("bookings.index", lobby=lobby.code))
    first_day = date.fromisoformat(plan["first_day"])
    return form_page(
        form,
        "plans/show.html",
        lobby=lobby,
        plan=plan,
        options=options,
        away=[dates_away([own[0] for own in runs], plan["home"]) for runs in options],
        absences=lobby_absences(ctx(), lobby),
        days=[first_day + timedelta(ahead) for ahead in range(plan["days"])],
    )


@blueprint.post("/lobbies/<lobby>/plan/draft-timetable")
@needs(Permission.KEEP_REGISTER)
def draft(lobby: str) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    try:
        flash(_("The draft timetable is saved. Trains: %(count)s.", count=draft_timetable(ctx(), found)))
    except (Invalid, Conflict) as refusal:
        flash(refusal.message, "warning")
    return redirect(url_for(".start", lobby=found.code))


@blueprint.route("/lobbies/<lobby>/plan/settings", methods=_FORM)
@needs(Permission.KEEP_REGISTER)
def settings(lobby: str) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    station, limits = travelling.travel_of(ctx(), found)
    form = TravelForm(station=station, **limits._asdict())
    back = url_for(".start", lobby=found.code)
    if form.validate_on_submit():
        with form.saving():
            asked = Limits(*(form[name].data for name in Limits._fields))
            travelling.save_travel(ctx(), found, form.station.data or "", asked)
            flash(_("Saved."))
            return redirect(back)
    intro = _("These are planning aids, not the hours-of-work rules.")
    return form_page(form, title=_("Planning settings"), intro=intro, submit=_("Save"), back=back)


@blueprint.get("/lobbies/<lobby>/keep-alive")
@needs(Permission.READ)
def keep_alive(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    return render_template("plans/keep_alive.html", lobby=found, duties=plans.lobby_keep_alive(ctx(), found))


@blueprint.get("/lobbies/<lobby>/keep-alive.xlsx")
@needs(Permission.READ)
def keep_alive_file(lobby: str) -> Response:
    found = find_lobby(ctx(), lobby)
    file = io.BytesIO()
    today = clock.today()
    headings = [
        _("Crew ID"),
        _("Name"),
        _("Grade"),
        _("Duty to give"),
        _("By"),
        _("Section"),
        _("Learning runs saved"),
    ]
    rows = (
        [
            *(
                one.member.crew_id,
                one.member.name,
                one.member.grade.value,
                f"{one.path.start}–{one.path.end}",
            ),
            *(one.by, ", ".join(saved.section for saved in one.saves), one.runs),
        ]
        for one in plans.lobby_keep_alive(ctx(), found)
    )
    titles = [_("Lobby %(lobby)s, as on %(day)s", lobby=found.code, day=show_date(today))]
    write_xlsx(
        file, [Sheet(_("Keep roads alive"), headings, rows, titles + [_(MADE_UP)] * installation().made_up)]
    )
    return download(file.getvalue(), f"keep-alive-{found.code}-{today}.xlsx")


@blueprint.route("/lobbies/<lobby>/cover", methods=_FORM)
@needs(Permission.READ)
def cover(lobby: str) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby)
    rows = plans.lobby_cover(ctx(), found)
    form = cover_form(rows)
    if form.is_submitted():
        ctx().require(Permission.KEEP_REGISTER, found)
    if form.validate_on_submit():
        with form.saving():
            wanted = {(row.section, row.grade.value): form[cover_field(row)].data or 0 for row in rows}
            travelling.save_cover_wanted(ctx(), found, wanted)
            flash(_("Saved."))
            return redirect(url_for(".cover", lobby=found.code))
    return form_page(
        form, "plans/cover.html", lobby=found, rows=rows, days_ahead=DAYS_AHEAD, field_of=cover_field
    )
