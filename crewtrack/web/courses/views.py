from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Blueprint, Response, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.documents import courses as printed
from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.importing.course_results import read_results
from crewtrack.rules.certificates.courses import SEATED, PlaceState
from crewtrack.rules.grades import Grade
from crewtrack.rules.standing import Member
from crewtrack.services.access import Permission
from crewtrack.services.certificates.finding import find_certificate
from crewtrack.services.certificates.institute import certificate_settings
from crewtrack.services.certificates.pdfs import joined_pdf
from crewtrack.services.certificates.signings import how_signed
from crewtrack.services.courses import looking, places
from crewtrack.services.courses.results import Marked, enter_results
from crewtrack.services.staff.people import find_person
from crewtrack.store.models.courses import CourseRow
from crewtrack.web.accounts.signing_in import confirm_password
from crewtrack.web.courses.forms import CourseForm, NominateForm, ResultsForm, SeatsForm, SheetForm
from crewtrack.web.current import ctx, installation
from crewtrack.web.downloads import download
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.jobs.starting import send_tables
from crewtrack.web.listing import page_of
from crewtrack.web.records.forms import WithdrawForm

blueprint = Blueprint("courses", __name__, url_prefix="/courses")
blueprint.add_app_template_global(lambda case: looking.course_chances(ctx(), case), "course_chances")
blueprint.add_app_template_global(lambda entries: how_signed(ctx(), entries), "how_signed")
_FORM = ["GET", "POST"]
for_the_institute = needs(Permission.ISSUE_CERTIFICATES)


@blueprint.get("")
@needs(Permission.READ)
def index() -> str:
    today = clock.today()
    page = page_of(
        looking.calendar(ctx()),
        {"day": lambda one: (one.course.last_day < today, abs(one.course.first_day - today))},
        lambda one: one.course.name,
    )
    return render_template("courses/index.html", page=page)


@blueprint.route("/new", methods=_FORM)
@for_the_institute
def new() -> ResponseReturnValue:
    form = CourseForm()
    if form.validate_on_submit():
        with form.saving():
            days = (form.first_day.data, form.last_day.data)
            grades = [Grade(one) for one in form.grades.data or ()]
            course = places.add_course(
                ctx(),
                form.name.data or "",
                *days,
                form.seats.data or 0,
                grades,
                form.renews.data,
                form.shares_by_lobby(),
            )
            return _back_to(course)
    return form_page(form, title=_("Add a course"), submit=_("Save"), back=url_for(".index"))


@blueprint.get("/<int:number>")
@needs(Permission.READ)
def show(number: int) -> str:
    course = places.find_course(ctx(), number)
    own = looking.visible_places(ctx(), course)
    return render_template(
        "courses/show.html",
        course=course,
        places=own,
        seated=Counter(one.person.lobby.code for one in places.places_on(ctx(), course, SEATED)),
        clashes=looking.clashes(ctx(), course, [one.person_id for one in own]),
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
            places.nominate(ctx(), course, [find_person(ctx(), one) for one in crew_ids])
            return _back_to(course)
    nominees = looking.suggested(ctx(), course)
    clashes = looking.clashes(ctx(), course, [one.member.id for one in nominees])
    return form_page(form, "courses/nominate.html", course=course, nominees=nominees, clashes=clashes)


@blueprint.post("/places/<int:number>/<any(accepted, waiting, returned):state>")
@needs(Permission.KEEP_REGISTER, Permission.ISSUE_CERTIFICATES)
def decide(number: int, state: str) -> ResponseReturnValue:
    place = places.find_place(ctx(), number)
    try:
        places.decide(ctx(), place, PlaceState(state))
    except Conflict as refusal:
        flash(refusal.message, "warning")
    return _back_to(place.course)


@blueprint.route("/<int:number>/seats", methods=_FORM)
@for_the_institute
def seats(number: int) -> ResponseReturnValue:
    course = places.find_course(ctx(), number)
    form = SeatsForm(seats=course.seats)
    if form.validate_on_submit():
        with form.saving():
            places.change_seats(ctx(), course, form.seats.data or 0)
            return _back_to(course)
    return form_page(form, title=course.name, submit=_("Save"), back=url_for(".show", number=number))


@blueprint.route("/<int:number>/cancel", methods=_FORM)
@for_the_institute
def cancel(number: int) -> ResponseReturnValue:
    course = places.find_course(ctx(), number)
    form = WithdrawForm()
    if form.validate_on_submit():
        with form.saving():
            places.cancel_course(ctx(), course, form.reason.data or "")
            return redirect(url_for(".index"))
    return form_page(
        form, title=course.name, submit=_("Cancel the course"), back=url_for(".show", number=number)
    )


@blueprint.route("/<int:number>/results", methods=_FORM)
@for_the_institute
def results(number: int) -> ResponseReturnValue:
    course = places.find_course(ctx(), number)
    is_a_sheet = "sheet" in request.files
    waiting = {
        one.id: one.person
        for one in looking.visible_places(ctx(), course, (PlaceState.ACCEPTED, PlaceState.FAILED))
    }
    upload = SheetForm() if is_a_sheet else SheetForm(formdata=None)
    read = dict[str, Marked]()
    if is_a_sheet and upload.validate():
        with upload.saving(), TemporaryDirectory(dir=installation().home) as folder:
            upload.sheet.data.save(Path(folder, "sheet"))
            read = read_results(Path(folder, "sheet"), [person.crew_id for person in waiting.values()])
    rows = [
        {"place": key, **(read[one.crew_id]._asdict() if one.crew_id in read else {})}
        for key, one in waiting.items()
    ]
    form = ResultsForm(
        places=rows,
        tested_on=min(course.last_day, clock.today()),
        **({"formdata": None} if is_a_sheet else {}),
    )
    if not is_a_sheet and form.validate_on_submit():
        with form.saving():
            confirm_password(form.password.data)
            marked = {
                row.place.data: Marked(
                    PlaceState(row.result.data), row.days_attended.data, row.marks.data, row.remark.data or ""
                )
                for row in form.places
                if row.result.data
            }
            if not marked.keys() <= waiting.keys():
                raise Invalid(_("Some of these results have been entered already. Open the page again."))
            enter_results(ctx(), marked, form.tested_on.data, form.valid_until.data, request.url_root)
            flash(_("The results are entered."))
            return _back_to(course)
    return form_page(form, "courses/results.html", course=course, waiting=waiting, upload=upload)


@blueprint.get("/<int:number>/call-letters.pdf")
@needs(Permission.READ)
def call_letters(number: int) -> Response:
    course = places.find_course(ctx(), number)
    settings = certificate_settings(ctx())
    call = printed.describe_call(course.name, course.first_day, course.last_day)
    pdf = printed.call_letters(
        _seated(course), call, settings.name, settings.least_attendance, made_up=installation().made_up
    )
    return download(pdf, f"call-letters-{course.first_day}.pdf")


@blueprint.get("/<int:number>/attendance.pdf")
@needs(Permission.READ)
def attendance(number: int) -> ResponseReturnValue:
    course = places.find_course(ctx(), number)
    sheets = printed.attendance_sheets(_seated(course), course.name, course.first_day, course.days)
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
        joined_pdf(ctx(), [find_certificate(ctx(), one) for one in issued], request.url_root),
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


def _seated(course: CourseRow) -> list[Member]:
    people = [one.person for one in looking.visible_places(ctx(), course, SEATED)]
    if not people:
        raise NotFound(_("No place has been accepted yet."))
    return [Member(one.id, one.crew_id, one.name, one.grade, one.lobby.code) for one in people]


def _back_to(course: CourseRow) -> ResponseReturnValue:
    return redirect(url_for(".show", number=course.id))
