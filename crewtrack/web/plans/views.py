from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from functools import partial
from typing import Any

from babel.dates import get_day_names
from flask import Blueprint, flash, redirect, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import _, language, ngettext
from crewtrack.rules.trains._groups import Group
from crewtrack.rules.trains.cover import DAYS_AHEAD
from crewtrack.services.access import Permission
from crewtrack.services.desk import travelling
from crewtrack.services.network.timetables import draft_timetable, timetable_of
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.trains import plans
from crewtrack.services.trains._booked_plans import away_from_home, cancel_plan, find_plan, open_plans
from crewtrack.services.trains.kept_plans import kept_runs, plan_as_job
from crewtrack.store.models.staff import Lobby
from crewtrack.web.current import ctx, installation
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.jobs.starting import own_job, start_job
from crewtrack.web.plans.forms import (
    CancelPlanForm,
    LimitsForm,
    PlanForm,
    TravelForm,
    confirm_form,
    cover_field,
    cover_form,
)

blueprint = Blueprint("plans", __name__)
_FORM = ["GET", "POST"]


@blueprint.route("/lobbies/<lobby>/plan", methods=_FORM)
@needs(Permission.KEEP_REGISTER)
def start(lobby: str) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    form = PlanForm(first_day=clock.today() + timedelta(1))
    if form.validate_on_submit():
        with form.saving(**{"from": "first_day"}):
            days = form.days.data or 0
            first_day, _last_day = plans.plan_days(form.first_day.data, days)
            return _start_planning(found, first_day, days)
    first_day, last_day = plans.plan_days(None, plans.USUAL_DAYS)
    return form_page(
        form,
        "plans/start.html",
        lobby=found,
        timetable=timetable_of(ctx(), found.code),
        warnings=plans.timetable_warnings(ctx(), found, first_day, last_day),
        plans=open_plans(ctx(), found),
    )


@blueprint.route("/plans/<job_id>", methods=_FORM)
@needs(Permission.KEEP_REGISTER)
def show(job_id: str) -> ResponseReturnValue:
    plan, lobby = _kept_plan(job_id)
    options = [kept_runs(person, ctx().railway.network) for person in plan["people"]]
    numbers = {plan["people"][number]["member"]["id"]: number for number, runs in enumerate(options) if runs}
    unticked = [number for number, person in enumerate(plan["people"]) if person["has_unrecorded_runs"]]
    form = confirm_form(options, unticked)
    if form.validate_on_submit():
        with form.saving():
            chosen = {
                person_id: [
                    trains[int(form[f"train-{number}-{place}"].data)]
                    for place, trains in enumerate(options[number])
                ]
                for person_id, number in numbers.items()
                if form[f"book-{number}"].data
            }
            count = plans.confirm_plan(ctx(), lobby, chosen)
            flash(ngettext("%(num)s run is booked.", "%(num)s runs are booked.", count))
            return redirect(url_for("bookings.index", lobby=lobby.code))
    first_day = date.fromisoformat(plan["first_day"])
    limits = travelling.travel_of(ctx(), lobby).limits
    return form_page(
        form,
        "plans/show.html",
        lobby=lobby,
        job_id=job_id,
        plan=plan,
        options=options,
        numbers=numbers,
        bands=[(Group(band["group"]), band) for band in plan["grid"]],
        reasons=_by_reason(plan["people"]),
        limits=LimitsForm(formdata=None, **LimitsForm.values_of(limits)),
        most_away=limits.most_away,
        days=[first_day + timedelta(ahead) for ahead in range(plan["days"])],
        weekdays=get_day_names("abbreviated", locale=language.get()),
    )


@blueprint.post("/plans/<job_id>/again")
@needs(Permission.KEEP_REGISTER)
def again(job_id: str) -> ResponseReturnValue:
    """Saves the limits that were typed on the plan, and plans the same days again."""
    plan, lobby = _kept_plan(job_id)
    station, limits = travelling.travel_of(ctx(), lobby)
    form = LimitsForm()
    if form.validate_on_submit():
        with form.saving():
            if form.applied_to(limits) != limits:
                travelling.save_travel(ctx(), lobby, station, form.applied_to(limits))
            first_day = max(date.fromisoformat(plan["first_day"]), clock.today())
            return _start_planning(lobby, first_day, plan["days"])
    back = url_for(".show", job_id=job_id)
    return form_page(form, title=_("Plan again"), submit=_("Plan again"), back=back)


@blueprint.route("/lobbies/<lobby>/plans/<int:number>/cancel", methods=_FORM)
@needs(Permission.KEEP_REGISTER)
def cancel(lobby: str, number: int) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    plan = find_plan(ctx(), found, number)
    form = CancelPlanForm()
    back = url_for("bookings.index", lobby=found.code)
    if form.validate_on_submit():
        with form.saving():
            reason = form.reason.data or ""
            count = cancel_plan(ctx(), found, number, reason, and_unrecorded=form.and_unrecorded.data)
            flash(ngettext("%(num)s run is cancelled.", "%(num)s runs are cancelled.", count))
            flash(_("Take back any slips that you gave out."))
            return redirect(back)
    return form_page(form, "plans/cancel.html", plan=plan, away=away_from_home(ctx(), found, plan), back=back)


def _start_planning(lobby: Lobby, first_day: date, days: int) -> ResponseReturnValue:
    work = partial(plan_as_job, installation(), ctx().actor, lobby.code, first_day, days)
    back = url_for(".start", lobby=lobby.code)
    return start_job(_("Plan the month"), work, back, "plans.show", may_cancel=True)


def _kept_plan(job_id: str) -> tuple[dict[str, Any], Lobby]:
    plan = own_job(job_id).data
    if "grid" not in plan:
        raise NotFound(_("This task is no longer kept. Start it again."))
    return plan, find_lobby(ctx(), plan["lobby"], Permission.KEEP_REGISTER)


def _by_reason(people: Sequence[Mapping[str, Any]]) -> dict[str, list[tuple[object, list[str]]]]:
    """Those who could not be planned, with their sections, under each reason. The rarest reason is first."""
    found = defaultdict(list)
    for person in people:
        for reason in dict.fromkeys(person["unplanned"].values()):
            sections = [section for section, why in person["unplanned"].items() if why == reason]
            found[reason].append((person["member"], sections))
    return dict(sorted(found.items(), key=lambda entry: len(entry[1])))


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
    form = TravelForm(station=station, **TravelForm.values_of(limits))
    back = url_for(".start", lobby=found.code)
    if form.validate_on_submit():
        with form.saving():
            travelling.save_travel(ctx(), found, form.station.data or "", form.applied_to(limits))
            flash(_("Saved."))
            return redirect(back)
    intro = _("These are planning aids, not the hours-of-work rules.")
    return form_page(form, title=_("Planning settings"), intro=intro, submit=_("Save"), back=back)


@blueprint.get("/lobbies/<lobby>/keep-alive")
@needs(Permission.READ)
def keep_alive(lobby: str) -> ResponseReturnValue:
    return redirect(url_for("outlook.chart", lobby=find_lobby(ctx(), lobby).code))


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
