"""The papers of one course: call letters, the attendance sheet and the results sheet."""

from crewtrack import clock
from crewtrack.documents import courses as printed
from crewtrack.documents.spreadsheets import Sheet
from crewtrack.errors import NotFound
from crewtrack.i18n import _
from crewtrack.rules.certificates.courses import SEATED
from crewtrack.services.certificates.institute import certificate_settings, institute
from crewtrack.services.context import Context
from crewtrack.services.courses.looking import certificates_by_id, visible_places
from crewtrack.services.courses.places import places_on
from crewtrack.store.models.courses import CourseRow, PlaceRow


def call_letters(ctx: Context, course: CourseRow) -> bytes:
    """Each letter's reference ends with its place's position on the course, so a reprint keeps it."""
    position = {place.id: number for number, place in enumerate(places_on(ctx, course), 1)}
    called = {position[place.id]: place.person.member for place in _seated(ctx, course)}
    least = certificate_settings(ctx).least_attendance
    return printed.course_call_letters(
        _as_printed(ctx, course), called, least, made_up=ctx.installation.made_up
    )


def attendance(ctx: Context, course: CourseRow) -> list[Sheet]:
    members = [place.person.member for place in _seated(ctx, course)]
    return printed.attendance_on(members, course.name, course.teaching_days)


def results_sheet(ctx: Context, course: CourseRow) -> bytes:
    """A line for each result, retests included, and an empty line for each person who has none yet."""
    places = _seated(ctx, course)
    numbers: dict[int | None, str] = {
        key: f"{row.number} ({_('Withdrawn')})" if row.withdrawn_in else row.number
        for key, row in certificates_by_id(ctx, places).items()
    }
    lines = []
    for place in places:
        member = place.person.member
        lines += [
            printed.ResultLine(
                member,
                row.result,
                row.tested_on,
                row.days_attended,
                row.marks,
                numbers.get(row.certificate_id, ""),
                row.remark,
            )
            for row in place.results
        ] or [printed.ResultLine(member)]
    return printed.results_sheet(_as_printed(ctx, course), lines, made_up=ctx.installation.made_up)


def _seated(ctx: Context, course: CourseRow) -> list[PlaceRow]:
    places = visible_places(ctx, course, SEATED)
    if not places:
        raise NotFound(_("No place has been accepted yet."))
    return places


def _as_printed(ctx: Context, course: CourseRow) -> printed.PrintedCourse:
    return printed.PrintedCourse(
        name=course.name,
        first_day=course.first_day,
        last_day=course.last_day,
        teaching_days=course.teaching_days,
        reference=course.reference or f"COURSE/{course.id}",
        venue=course.venue,
        reporting_time=course.reporting_time,
        signer=course.organiser_role.label,
        institute=institute(ctx),
        printed_on=clock.today(),
    )
