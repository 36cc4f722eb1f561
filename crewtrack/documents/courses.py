"""What the institute prints: call letters, attendance, results, who is due, and demand against seats."""

from collections.abc import Mapping, Sequence
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack.documents.certificate import Institute
from crewtrack.documents.pdf import render_pdf
from crewtrack.documents.spreadsheets import Sheet
from crewtrack.documents.wording import show_month
from crewtrack.i18n import _
from crewtrack.rules.certificates.courses import MonthsDemand, PlaceState
from crewtrack.rules.certificates.duty import Holding
from crewtrack.rules.dates import show_date
from crewtrack.rules.standing import Member

_DAYS_IN_A_TABLE = 12


class PrintedCourse(NamedTuple):
    """A course as its papers describe it."""

    name: str
    first_day: date
    last_day: date
    teaching_days: Sequence[date]
    reference: str
    venue: str
    reporting_time: str
    signer: str
    institute: Institute
    printed_on: date


class ResultLine(NamedTuple):
    """One line of a results sheet. With no result yet, it is left empty to be filled in by hand."""

    member: Member
    result: PlaceState | None = None
    tested_on: date | None = None
    days_attended: int | None = None
    marks: float | None = None
    certificate: str = ""
    remark: str = ""


def describe_call(course: str, first_day: date, last_day: date) -> str:
    days = {"first": show_date(first_day), "last": show_date(last_day)}
    return _("You are called to the course %(course)s, from %(first)s to %(last)s.", course=course, **days)


def call_letters(
    members: Sequence[Member], call: str, institute: str, least_attendance: int, *, made_up: bool
) -> bytes:
    """A bare letter for each person. `course_call_letters` adds the reference, venue and letterhead."""
    return render_pdf(
        "call_letters.html",
        made_up=made_up,
        letters=[(member, "") for member in members],
        call=call,
        course=None,
        institute=Institute(institute),
        least_attendance=least_attendance,
    )


def course_call_letters(
    course: PrintedCourse, called: Mapping[int, Member], least_attendance: int, *, made_up: bool
) -> bytes:
    """A letter for each person. `called` is by the number that ends their letter's reference."""
    return render_pdf(
        "call_letters.html",
        made_up=made_up,
        letters=[(member, f"{course.reference}/{number}") for number, member in called.items()],
        call=describe_call(course.name, course.first_day, course.last_day),
        course=course,
        institute=course.institute,
        least_attendance=least_attendance,
    )


def results_sheet(course: PrintedCourse, lines: Sequence[ResultLine], *, made_up: bool) -> bytes:
    """A course's results, for the examiner and the organiser to sign."""
    return render_pdf(
        "results_sheet.html", made_up=made_up, course=course, institute=course.institute, lines=lines
    )


def attendance_sheets(members: Sequence[Member], course: str, first_day: date, days: int) -> list[Sheet]:
    """Tables to mark attendance in, with a column for every day from the first."""
    return attendance_on(members, course, [first_day + timedelta(ahead) for ahead in range(days)])


def attendance_on(members: Sequence[Member], course: str, days: Sequence[date]) -> list[Sheet]:
    """Tables to mark attendance in, with a column for each of these days."""
    parts = [days[first : first + _DAYS_IN_A_TABLE] for first in range(0, len(days), _DAYS_IN_A_TABLE)]
    return [
        Sheet(
            f"{show_date(part[0])} – {show_date(part[-1])}",
            [_("Name"), *(f"{day:%d.%m}" for day in part)],
            [[f"{member.name}, {member.crew_id}", *[None] * len(part)] for member in members],
            [course],
        )
        for part in parts
    ]


def holdings_sheet(name: str, holdings: Sequence[Holding], on: date) -> Sheet:
    headings = [_("Crew ID"), _("Name"), _("Grade"), _("Lobby"), _("Valid until"), _("State")]
    rows = [
        [
            holding.member.crew_id,
            holding.member.name,
            holding.member.grade.value,
            holding.member.lobby,
            holding.expiry(on),
            _state(holding, on),
        ]
        for holding in holdings
    ]
    return Sheet(name, headings, rows, [_("As on %(day)s", day=show_date(on))])


def demand_sheets(months: Sequence[MonthsDemand], today: date) -> list[Sheet]:
    grades = sorted({grade for month in months for grade in month.due})
    headings = [_("Month"), *grades, _("Total"), _("Seats"), _("Without a seat")]
    rows: list[list[str | int]] = [
        [
            show_month(month.month),
            *(month.due[grade] for grade in grades),
            month.due.total(),
            month.seats,
            len(month.without_seat),
        ]
        for month in months
    ]
    left_out = holdings_sheet(
        _("Without a seat"), [holding for month in months for holding in month.without_seat], today
    )
    return [Sheet(_("Demand against seats"), headings, rows, left_out.titles), left_out]


def _state(holding: Holding, on: date) -> str:
    if holding.is_for_lower_grade(on):
        return _("For a lower grade")
    state = holding.certificate.state(on).label if holding.certificate else _("No certificate")
    return ", ".join((state, _("On an extension"))) if holding.is_on_extension(on) else state
