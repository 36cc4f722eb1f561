from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.dates import day_of
from crewtrack.rules.routing import find_station
from crewtrack.services.access import Permission
from crewtrack.services.doubts.reported_runs import report_run
from crewtrack.services.network.sections import row_named
from crewtrack.services.network.surveying import gaps_for, offer_in_words
from crewtrack.services.road import corrections, person_records
from crewtrack.services.road.runs import Tally, add_run
from crewtrack.services.staff.people import find_person, lobby_in_sight
from crewtrack.store.models.staff import Person
from crewtrack.web.current import asked_day, ctx
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.listing import this_page
from crewtrack.web.picking import lobby_stations
from crewtrack.web.runs.forms import FIELD_FOR, CorrectRunForm, RunForm

blueprint = Blueprint("runs", __name__, url_prefix="/crew/<crew_id>/runs")


@blueprint.route("/new", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER)
def record(crew_id: str) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id, formerly=True)
    form = RunForm(
        data={"day": asked_day()} | {key: request.args.get(key) for key in ("start", "end", "duty")}
    )
    if form.validate_on_submit():
        with form.saving(**FIELD_FOR):
            run = form.as_run(ctx().railway.network, lobby_in_sight(ctx(), person).code)
            _report(add_run(ctx(), person, run))
            if "and_back" in request.form:
                arrived_on = day_of(run.arrives or run.departs)
                back = {"start": run.path.end, "end": run.path.start, "duty": run.duty}
                return redirect(this_page(**back, on=min(arrived_on, clock.today())))
            return redirect(url_for("staff.person", crew_id=crew_id))
    return _page(form, person, _("Record a run"))


@blueprint.route("/report", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER, or_own_record=True)
def report(crew_id: str) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    form = RunForm()
    ctx().require_or_self(Permission.KEEP_REGISTER, person)
    if form.validate_on_submit():
        with form.saving(**FIELD_FOR):
            report_run(ctx(), person, form.as_run(ctx().railway.network, person.lobby.code))
            flash(_("Sent to your supervisor. It counts once they confirm it."))
            return redirect(url_for("staff.person", crew_id=crew_id))
    return _page(form, person, _("Report a missing run"))


@blueprint.route("/<int:number>/correct", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER)
def correct(crew_id: str, number: int) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id, formerly=True)
    network = ctx().railway.network
    run = person_records.find_run(ctx(), person, number)
    form = CorrectRunForm.showing(run, network, lobby_in_sight(ctx(), person).code)
    if form.validate_on_submit():
        with form.saving(**FIELD_FOR):
            right = form.as_run(network, lobby_in_sight(ctx(), person).code)
            _report(corrections.correct_run(ctx(), person, number, right, form.reason.data or ""))
            return redirect(url_for("staff.person", crew_id=crew_id))
    return _page(form, person, _("Correct a run"))


def _report(tally: Tally) -> None:
    if tally.breaches:
        flash(_("The run is recorded. It is a breach: the road was not current."), "warning")
    elif tally.contradicting:
        message = _(
            "The run is recorded, but another record of that journey disagrees with it. "
            "The reading that gives less counts. See To check."
        )
        flash(message, "warning")
    elif not tally.new:
        flash(_("The run is recorded. That journey was on record already, so it counts once."))
    else:
        flash(_("The run is recorded."))


def _page(form: RunForm, person: Person, title: str) -> ResponseReturnValue:
    return form_page(
        form,
        "runs/form.html",
        title=title,
        person=person,
        stations=lobby_stations(lobby_in_sight(ctx(), person)),
        offers=[offer for field in (form.start, form.end) if field.errors for offer in _offer(field.data)],
    )


def _offer(typed: str | None) -> Iterator[tuple[str, str]]:
    """To add a station that the sections lack, in words and as an address, where its place is plain."""
    with suppress(Invalid):
        find_station(ctx().railway.network, typed or "")
        return
    with suppress(Invalid):
        stop, gaps = gaps_for(ctx(), typed or "")
        if len(gaps) == 1 and (row := row_named(ctx(), gaps[0].section)):
            given: dict[str, Any] = {"after": gaps[0].start, "station": stop.code, "name": stop.name}
            yield offer_in_words(stop, gaps[0]), url_for("sections.add_station", number=row.id, **given)
