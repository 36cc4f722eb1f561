"""What the institute prints: call letters, attendance, those who are due, and demand against seats."""

from collections.abc import Sequence
from datetime import date, timedelta

from crewtrack.documents.pdf import render_pdf
from crewtrack.documents.spreadsheets import Sheet
from crewtrack.documents.wording import show_month
from crewtrack.i18n import _
from crewtrack.rules.certificates.courses import MonthsDemand
from crewtrack.rules.certificates.duty import Holding
from crewtrack.rules.dates import show_date
from crewtrack.rules.standing import Member

_DAYS_IN_A_TABLE = 12


def describe_call(course: str, first_day: date, last_day: date) -> str:
    days = {"first": show_date(first_day), "last": show_date(last_day)}
    return _("You are called to the course %(course)s, from %(first)s to %(last)s.", course=course, **days)


def call_letters(
    members: Sequence[Member], call: str, institute: str, least_attendance: int, *, made_up: bool
) -> bytes:
    values = {"call": call, "institute": institute, "least_attendance": least_attendance}
    return render_pdf("call_letters.html", made_up=made_up, members=members, **values)


def attendance_sheets(members: Sequence[Member], course: str, first_day: date, days: int) -> list[Sheet]:
    dates = [first_day + timedelta(ahead) for ahead in range(days)]
    parts = [dates[first : first + _DAYS_IN_A_TABLE] for first in range(0, days, _DAYS_IN_A_TABLE)]
    return [
        Sheet(
            f"{show_date(part[0])} – {show_date(part[-1])}",
            [_("Name"), *(f"{day:%d.%m}" for day in part)],
            [[f"{one.name}, {one.crew_id}", *[None] * len(part)] for one in members],
            [course],
        )
        for part in parts
    ]


def holdings_sheet(name: str, holdings: Sequence[Holding], on: date) -> Sheet:
    headings = [_("Crew ID"), _("Name"), _("Grade"), _("Lobby"), _("Valid until"), _("State")]
    rows = [
        [
            one.member.crew_id,
            one.member.name,
            one.member.grade.value,
            one.member.lobby,
            one.expiry(on),
            _state(one, on),
        ]
        for one in holdings
    ]
    return Sheet(name, headings, rows, [_("As on %(day)s", day=show_date(on))])


def demand_sheets(months: Sequence[MonthsDemand], today: date) -> list[Sheet]:
    grades = sorted({grade for one in months for grade in one.due})
    headings = [_("Month"), *grades, _("Total"), _("Seats"), _("Without a seat")]
    rows: list[list[str | int]] = [
        [
            show_month(one.month),
            *(one.due[grade] for grade in grades),
            one.due.total(),
            one.seats,
            len(one.without_seat),
        ]
        for one in months
    ]
    left_out = holdings_sheet(
        _("Without a seat"), [holding for one in months for holding in one.without_seat], today
    )
    return [Sheet(_("Demand against seats"), headings, rows, left_out.titles), left_out]


def _state(holding: Holding, on: date) -> str:
    state = holding.certificate.state(on).label if holding.certificate else _("No certificate")
    return ", ".join((state, _("On an extension"))) if holding.is_on_extension(on) else state
