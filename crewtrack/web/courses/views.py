from collections import Counter

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.documents import courses as printed
from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.certificates.courses import SEATED, PlaceState
from crewtrack.services.access import Permission
from crewtrack.services.certificates.finding import find_certificate
from crewtrack.services.certificates.pdfs import joined_pdf
from crewtrack.services.certificates.signings import how_signed
from crewtrack.services.courses import _papers, looking, places
from crewtrack.services.staff.people import find_person
from crewtrack.store.models.courses import CourseRow
from crewtrack.web.certificates.forms import ReasonForm
from crewtrack.web.courses import results
from crewtrack.web.courses.forms import (
    CourseForm,
    EditCourseForm,
    NominateForm,
    SeatsForm,
)
from crewtrack.web.current import ctx
from crewtrack.web.downloads import download
from crewtrack.web.editing import report_saved
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.jobs.starting import send_tables
from crewtrack.web.listing import page_of

blueprint = Blueprint("courses", __name__, url_prefix="/courses")
blueprint.add_app_template_global(lambda case: looking.course_chances(ctx(), case), "course_chances")
blueprint.add_app_template_global(lambda entries: how_signed(ctx(), entries), "how_signed")
results.add_routes(blueprint)
_FORM = ["GET", "POST"]
for_the_institute = needs(Permission.ISSUE_CERTIFICATES)


@blueprint.get("")
@needs(Permission.READ)
def index() -> str:
    today = clock.today()
    page = page_of(
        looking.calendar(ctx(), with_cancelled=True),
        {"day": lambda offered: (offered.course.last_day < today, abs(offered.course.first_day - today))},
        lambda offered: offered.course.name,
    )
    return render_template("courses/index.html", page=page)


@blueprint.route("/new", methods=_FORM)
@for_the_institute
def new() -> ResponseReturnValue:
    form = CourseForm()
    if form.validate_on_submit():
        with form.saving():
            return _back_to(places.add_course(ctx(), **form.wanted()._asdict(), renews=form.renews.data))
    return form_page(form, "courses/form.html", title=_("Add a course"), back=url_for(".index"))


@blueprint.route("/<int:number>/edit", methods=_FORM)
@for_the_institute
def edit(number: int) -> ResponseReturnValue:
    course = _own_course(number)
    form = EditCourseForm(obj=course)
    if not form.is_submitted():
        form.shares.data = ", ".join(f"{lobby} {share}" for lobby, share in course.shares.items())
    if form.validate_on_submit():
        with form.saving():
            report_saved(
                places.edit_course(ctx(), course, form.wanted(), form.reason.data or "", form.version.data)
            )
            return _back_to(course)
    return form_page(
        form, "courses/form.html", title=_("Edit the course"), back=url_for(".show", number=number)
    )


@blueprint.get("/<int:number>")
@needs(Permission.READ)
def show(number: int) -> str:
    course = places.find_course(ctx(), number, or_cancelled=True)
    visible = looking.visible_places(ctx(), course)
    people = [place.person_id for place in visible]
    return render_template(
        "courses/show.html",
        course=course,
        places=visible,
        is_organiser=places.is_organiser(ctx(), course),
        cancellation=looking.cancellation(ctx(), course),
        seated=Counter(place.person.lobby.code for place in places.places_on(ctx(), course, SEATED)),
        expiries=looking.expiries(ctx(), course, people),
        certificates=looking.certificates_by_id(ctx(), visible),
        why_returned=looking.why_returned(ctx(), course),
        clashes=looking.clashes(ctx(), course, people),
        next_states=places.next_states,
    )


@blueprint.route("/<int:number>/nominate", methods=_FORM)
@needs(Permission.KEEP_REGISTER, Permission.ISSUE_CERTIFICATES)
def nominate(number: int) -> ResponseReturnValue:
    course = places.find_course(ctx(), number)
    form = NominateForm()
    if form.validate_on_submit():
        with form.saving():
            crew_ids = dict.fromkeys(filter(None, (*request.form.getlist("pick"), form.crew_id.data)))
            places.nominate(ctx(), course, [find_person(ctx(), crew_id) for crew_id in crew_ids])
            return _back_to(course)
    nominees = looking.suggested(ctx(), course)
    clashes = looking.clashes(ctx(), course, [nominee.member.id for nominee in nominees])
    return form_page(form, "courses/nominate.html", course=course, nominees=nominees, clashes=clashes)


@blueprint.post("/places/<int:number>/<any(accepted, waiting, returned):state>")
@needs(Permission.KEEP_REGISTER, Permission.ISSUE_CERTIFICATES)
def decide(number: int, state: str) -> ResponseReturnValue:
    place = places.find_place(ctx(), number)
    try:
        places.decide(ctx(), place, PlaceState(state), request.form.get("reason"))
    except (Conflict, Invalid) as refusal:
        flash(refusal.message, "warning")
    return _back_to(place.course)


@blueprint.route("/places/<int:number>/return", methods=_FORM)
@needs(Permission.KEEP_REGISTER, Permission.ISSUE_CERTIFICATES)
def return_place(number: int) -> ResponseReturnValue:
    place = places.find_place(ctx(), number)
    form = ReasonForm()
    if form.validate_on_submit():
        with form.saving():
            places.decide(ctx(), place, PlaceState.RETURNED, form.reason.data)
            return _back_to(place.course)
    return form_page(
        form,
        title=_("Return the place"),
        submit=_("Return the place"),
        intro=_("The person and their supervisor are told, with your reason. They can be nominated again."),
        person=place.person,
        back=url_for(".show", number=place.course_id),
    )


@blueprint.post("/<int:number>/accept-all")
@for_the_institute
def accept_all(number: int) -> ResponseReturnValue:
    course = places.find_course(ctx(), number)
    states = Counter(place.state for place in places.accept_all(ctx(), course))
    counts = {"accepted": states[PlaceState.ACCEPTED], "waiting": states[PlaceState.WAITING]}
    flash(_("Accepted: %(accepted)s. Put on the waiting list: %(waiting)s.", **counts))
    return _back_to(course)


@blueprint.route("/<int:number>/seats", methods=_FORM)
@for_the_institute
def seats(number: int) -> ResponseReturnValue:
    course = _own_course(number)
    form = SeatsForm(seats=course.seats)
    if form.validate_on_submit():
        with form.saving():
            places.change_seats(ctx(), course, form.seats.data or 0)
            return _back_to(course)
    return form_page(form, title=course.name, submit=_("Save"), back=url_for(".show", number=number))


@blueprint.route("/<int:number>/cancel", methods=_FORM)
@for_the_institute
def cancel(number: int) -> ResponseReturnValue:
    course = _own_course(number)
    form = ReasonForm()
    if form.validate_on_submit():
        with form.saving():
            places.cancel_course(ctx(), course, form.reason.data or "")
            return _back_to(course)
    intro = _("Every place is returned, and those concerned are told why. The course stays on the list.")
    back = url_for(".show", number=number)
    return form_page(form, title=course.name, submit=_("Cancel the course"), intro=intro, back=back)


@blueprint.get("/<int:number>/call-letters.pdf")
@needs(Permission.READ)
def call_letters(number: int) -> Response:
    course = places.find_course(ctx(), number)
    return download(_papers.call_letters(ctx(), course), f"call-letters-{course.first_day}.pdf")


@blueprint.get("/<int:number>/results.pdf")
@needs(Permission.READ)
def results_sheet(number: int) -> Response:
    course = places.find_course(ctx(), number)
    return download(_papers.results_sheet(ctx(), course), f"results-{course.first_day}.pdf")


@blueprint.get("/<int:number>/attendance.pdf")
@needs(Permission.READ)
def attendance(number: int) -> ResponseReturnValue:
    course = places.find_course(ctx(), number)
    sheets = _papers.attendance(ctx(), course)
    return send_tables(
        _("Attendance sheet"), f"attendance-{course.first_day}.pdf", sheets, url_for(".show", number=number)
    )


@blueprint.get("/<int:number>/certificates.pdf")
@needs(Permission.READ)
def certificates(number: int) -> Response:
    issued = looking.certificates_from(ctx(), places.find_course(ctx(), number))
    if not issued:
        raise NotFound(_("There is no such certificate."))
    return download(
        joined_pdf(ctx(), [find_certificate(ctx(), key) for key in issued], request.url_root),
        "certificates.pdf",
    )


@blueprint.get("/demand")
@needs(Permission.READ)
def demand() -> str:
    return render_template("courses/demand.html", months=looking.year_of_demand(ctx()))


@blueprint.get("/demand.<any(pdf, xlsx):form>")
@needs(Permission.READ)
def demand_file(form: str) -> ResponseReturnValue:
    sheets = printed.demand_sheets(looking.year_of_demand(ctx()), clock.today())
    return send_tables(
        _("Demand against seats"), f"demand-{clock.today()}.{form}", sheets, url_for(".demand")
    )


def _own_course(number: int) -> CourseRow:
    course = places.find_course(ctx(), number)
    places.require_organiser(ctx(), course)
    return course


def _back_to(course: CourseRow) -> ResponseReturnValue:
    return redirect(url_for(".show", number=course.id))
