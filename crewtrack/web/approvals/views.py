from functools import partial
from operator import attrgetter

from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.services.access import Permission
from crewtrack.services.road import proposals
from crewtrack.services.road.declarations import standing_over
from crewtrack.services.road.records import may_approve, require_officer_or_supervisor
from crewtrack.services.staff.people import find_person
from crewtrack.store.models.proposals import Proposal
from crewtrack.web.approvals.forms import DecisionForm, ExtraTripsForm, PaperOrderForm, opening_form
from crewtrack.web.current import ctx
from crewtrack.web.editing import report_saved
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_of
from crewtrack.web.roads import ROAD_FIELDS, sections_for

blueprint = Blueprint("approvals", __name__)

_DECISIONS = {"approve": proposals.approve, "refuse": proposals.refuse, "take_back": proposals.take_back}


@blueprint.get("/approvals")
@needs(Permission.READ)
def inbox() -> str:
    waiting = "decided" not in request.args
    page = page_of(
        proposals.visible_proposals(ctx(), waiting=waiting),
        {
            "day": lambda proposal: proposal.id if waiting else -proposal.id,
            "name": attrgetter("person.name"),
            "kind": attrgetter("kind"),
        },
        lambda proposal: (
            f"{proposal.person.name} {proposal.person.crew_id} {proposal.section} {proposal.reason}"
        ),
    )
    return render_template("approvals/inbox.html", page=page, waiting=waiting)


@blueprint.get("/approvals/<int:number>")
@needs(Permission.READ)
def show(number: int) -> ResponseReturnValue:
    return _proposal_page(proposals.find_proposal(ctx(), number), DecisionForm())


@blueprint.post("/approvals/<int:number>")
@needs(Permission.APPROVE, Permission.KEEP_REGISTER)
def decide(number: int) -> ResponseReturnValue:
    proposal = proposals.find_proposal(ctx(), number)
    form = DecisionForm()
    if form.validate_on_submit():
        with form.saving():
            act = _DECISIONS.get(request.form.get("decision", ""))
            if act is None:
                raise Invalid(_("Press one of the buttons below."))
            act(ctx(), proposal, form.remark.data or "")
            flash(f"{proposal.kind.label}, {proposal.person.name}: {proposal.decision.label}")
            return redirect(url_for(".inbox"))
    return _proposal_page(proposal, form)


@blueprint.route("/crew/<crew_id>/extra-trips/new", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER, Permission.APPROVE)
def extra_trips(crew_id: str) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    back = url_for("staff.person", crew_id=crew_id)
    require_officer_or_supervisor(ctx(), person)
    form = ExtraTripsForm(person)
    orders = may_approve(ctx(), person)
    if form.validate_on_submit():
        with form.saving(**ROAD_FIELDS):
            act = proposals.order_extra_trips if orders else proposals.propose_extra_trips
            act(ctx(), person, *form.road(), form.trips.data or 0, form.reason.data or "")
            flash(_("The extra trips are ordered.") if orders else _("Sent to the branch officer."))
            return redirect(back)
    title = _("Order extra trips") if orders else _("Propose extra trips")
    return form_page(form, "approvals/extra_trips.html", title=title, submit=title, person=person, back=back)


@blueprint.route("/crew/<crew_id>/extra-trips/on-paper", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER)
def paper_order(crew_id: str) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    back = url_for("staff.person", crew_id=crew_id)
    ctx().require(Permission.KEEP_REGISTER, person.lobby)
    form = PaperOrderForm(person, date=clock.today())
    if form.validate_on_submit():
        with form.saving(**ROAD_FIELDS):
            typed = (form.data[key] for key in ("date", "trips", "approved_by"))
            proposals.record_order(ctx(), person, form.road()[1], *typed)
            flash(_("The extra trips are ordered."))
            return redirect(back)
    title = _("Record an order signed on paper")
    return form_page(
        form, "approvals/extra_trips.html", title=title, submit=_("Save"), person=person, back=back
    )


@blueprint.route("/crew/<crew_id>/opening", methods=["GET", "POST"])
@needs(Permission.KEEP_REGISTER, Permission.APPROVE)
def opening(crew_id: str) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    back = url_for("staff.person", crew_id=crew_id)
    require_officer_or_supervisor(ctx(), person)
    form = opening_form(sections_for(person), is_closed=bool(person.lobby.opening_closed_on))
    proposes = proposals.needs_approval(ctx(), person)
    if form.validate_on_submit():
        with form.saving():
            act = partial(proposals.open_with, ctx(), person, form.last_trips(), form.data.get("reason", ""))
            if proposes:
                act()
                flash(_("Sent to the branch officer."))
                return redirect(back)
            if form.save_if_seen(act, person):
                report_saved(True)
                return redirect(back)
    title = _("Old register entries")
    return form_page(form, "approvals/opening.html", title=title, person=person, proposes=proposes, back=back)


def _proposal_page(proposal: Proposal, form: DecisionForm) -> ResponseReturnValue:
    person = proposal.person
    path = ctx().routes.path(proposal.route_id)
    return form_page(
        form,
        "approvals/show.html",
        title=proposal.kind.label,
        proposal=proposal,
        person=person,
        path=path,
        portions=standing_over(ctx(), person, proposal.section, path),
        decides=may_approve(ctx(), person),
    )
