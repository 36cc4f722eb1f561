"""A course's results. A pass issues the certificate, or renews the test, from the day of the test."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from sqlalchemy import select

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.i18n import N_, _
from crewtrack.rules.certificates.courses import RESULTS, PlaceState, attended_enough, days_up_to
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.certificates.extension_steps import close_requests, reopen_requests
from crewtrack.services.certificates.institute import certificate_settings
from crewtrack.services.certificates.issuing import issue, withdraw_certificate
from crewtrack.services.certificates.signings import note_signing
from crewtrack.services.context import Context
from crewtrack.services.courses.places import find_place, is_organiser, require_organiser, set_state
from crewtrack.services.entering import enter, strike_out
from crewtrack.services.staff._seats import settle_places
from crewtrack.services.transactions import change
from crewtrack.services.trusted_date import require_trusted_date
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.certificates import Certificate
from crewtrack.store.models.courses import CourseRow, PlaceRow, ResultRow
from crewtrack.store.models.desk import OtherTestRow

MOST_MARKS = 1000


class Marked(NamedTuple):
    """One person's result, as it is entered."""

    result: PlaceState
    days_attended: int | None = None  # none: every teaching day up to the test, or as at the first test
    marks: float | None = None
    remark: str = ""


class _Test(NamedTuple):
    """What the results that are entered together have in common."""

    tested_on: date
    valid_until: date | None
    site: str
    tested_for: Grade | None


@change
def enter_results(
    ctx: Context,
    results: Mapping[int, Marked],
    tested_on: date,
    valid_until: date | None,
    site: str,
    tested_for: Grade | None = None,
) -> None:
    """Enters all these results, by place, or none. A course that renews another test needs `valid_until`."""
    ctx.require(Permission.ISSUE_CERTIFICATES)
    require_trusted_date(ctx)
    if not results:
        raise Invalid(_("Give at least one result."))
    test = _Test(checks.past_day(tested_on, "tested_on"), valid_until, site, tested_for)
    for number, marked in results.items():
        place = find_place(ctx, number)
        try:
            _enter(ctx, place, marked, test)
        except (Invalid, Conflict) as refusal:
            raise type(refusal)(f"{place.person.name}: {refusal.message}", refusal.field) from None


@change
def withdraw_result(ctx: Context, place: PlaceRow, reason: str) -> None:
    """Takes back the latest result of a place, with the certificate or test that it gave."""
    result = _strike_out_latest(ctx, place, reason)
    person = place.person
    course = place.course
    certificate = ctx.db.get(Certificate, result.certificate_id) if result.certificate_id else None
    if certificate and not certificate.withdrawn_in:
        withdraw_certificate(ctx, certificate, reason)
    elif result.result is PlaceState.PASSED and course.renews:
        # The test was entered just before its result.
        renewed = select(OtherTestRow).filter_by(person_id=person.id, entered_in=result.entered_in - 1)
        for test in ctx.db.scalars(renewed.where(OtherTestRow.in_force())).all():
            strike_out(ctx, test, reason, person.crew_id, person)
        settle_places(ctx, person)
    elif result.result is PlaceState.FAILED:
        reopen_requests(ctx, person, result, course.organiser_role)


@change
def correct_result(
    ctx: Context,
    place: PlaceRow,
    marked: Marked,
    tested_on: date,
    valid_until: date | None,
    reason: str,
    site: str,
) -> None:
    """Replaces the latest result of a place. A pass that keeps its dates also keeps its certificate."""
    require_trusted_date(ctx)
    old = _latest(place)
    if marked.days_attended is None and PlaceState.ABSENT not in (old.result, marked.result):
        marked = marked._replace(days_attended=old.days_attended)
    certificate = ctx.db.get(Certificate, old.certificate_id) if old.certificate_id else None
    keeps_certificate = (
        certificate is not None
        and not certificate.withdrawn_in
        and marked.result is PlaceState.PASSED
        and tested_on == certificate.tested_on
        and valid_until in (None, certificate.first_expiry)
    )
    if keeps_certificate:
        _strike_out_latest(ctx, place, reason)
        row = _checked(ctx, place, marked, tested_on)
        row.certificate_id = old.certificate_id
        _save(ctx, place, row)
    else:
        withdraw_result(ctx, place, reason)
        _enter(ctx, place, marked, _Test(checks.past_day(tested_on, "tested_on"), valid_until, site, None))


def place_that_issued(ctx: Context, certificate: Certificate) -> PlaceRow | None:
    """The place whose pass gave this certificate, if the asker may take that pass back."""
    query = select(PlaceRow).join(ResultRow).where(ResultRow.certificate_id == certificate.id)
    place = ctx.db.scalar(query.where(ResultRow.in_force()))
    return place if place and is_organiser(ctx, place.course) else None


def _require_examiner(ctx: Context, place: PlaceRow) -> None:
    require_organiser(ctx, place.course)
    ctx.require(Permission.ISSUE_CERTIFICATES, place.person.lobby)
    if ctx.actor.person_id == place.person_id:
        raise Forbidden(_("Nobody may sign for their own certificate."))


def _latest(place: PlaceRow) -> ResultRow:
    if not place.results:
        raise Conflict(_("No result has been entered for this place."))
    return place.results[-1]


def _strike_out_latest(ctx: Context, place: PlaceRow, reason: str) -> ResultRow:
    """Withdraws the result itself, and puts the place back as it was before."""
    _require_examiner(ctx, place)
    result = _latest(place)
    strike_out(ctx, result, reason, place.person.crew_id, place.person)
    if result.withdrawn_in:
        note_signing(ctx, result.withdrawn_in)
    ctx.db.flush()
    ctx.db.expire(place, ["results"])
    set_state(ctx, place, place.results[-1].result if place.results else PlaceState.ACCEPTED, reason)
    return result


def _enter(ctx: Context, place: PlaceRow, marked: Marked, test: _Test) -> None:
    _require_examiner(ctx, place)
    person = place.person
    course = place.course
    row = _checked(ctx, place, marked, test.tested_on)
    if row.result is PlaceState.PASSED and course.renews:
        if test.valid_until is None or checks.day(test.valid_until, "valid_until") < test.tested_on:
            raise Invalid(_("Give the day until which the test is valid."), "valid_until")
        renewed = OtherTestRow(test=course.renews, due_date=test.valid_until, tested_on=test.tested_on)
        enter(ctx, person, renewed, Action.TEST_RECORDED)
    elif row.result is PlaceState.PASSED:
        row.certificate_id = issue(
            ctx, person, test.tested_on, test.valid_until, test.site, test.tested_for
        ).id
    elif row.result is PlaceState.FAILED and not course.renews:
        theirs = Certificate.person_id == person.id
        close_requests(ctx, theirs, course.organiser_role, N_("The holder failed a course."))
    _save(ctx, place, row)
    if course.renews:
        settle_places(ctx, person)


def _save(ctx: Context, place: PlaceRow, row: ResultRow) -> None:
    enter(ctx, place.person, row, Action.RESULT_ENTERED)
    note_signing(ctx, row.entered_in)
    set_state(ctx, place, row.result)
    ctx.db.flush()
    ctx.db.expire(place, ["results"])


def _checked(ctx: Context, place: PlaceRow, marked: Marked, tested_on: date) -> ResultRow:
    earlier = place.results[-1] if place.results else None
    if marked.result not in RESULTS or place.state not in (PlaceState.ACCEPTED, PlaceState.FAILED):
        raise Conflict(_("That place is now: %(state)s.", state=place.state.label))
    if earlier and marked.result is PlaceState.ABSENT:
        raise Invalid(_("A retest is entered only once it has been taken."), "result")
    earliest = earlier.tested_on if earlier else place.course.first_day
    if tested_on < earliest:
        raise Invalid(_("The test cannot be before %(day)s.", day=show_date(earliest)), "tested_on")
    if not 0 <= (marked.marks or 0) <= MOST_MARKS:
        raise Invalid(_("Give a number from %(low)s to %(high)s.", low=0, high=MOST_MARKS), "marks")
    return ResultRow(
        place_id=place.id,
        result=marked.result,
        tested_on=tested_on,
        days_attended=_checked_attendance(ctx, place.course, marked, earlier, tested_on),
        marks=marked.marks,
        remark=checks.text(marked.remark, "remark", longest=500, required=False),
    )


def _checked_attendance(
    ctx: Context, course: CourseRow, marked: Marked, earlier: ResultRow | None, tested_on: date
) -> int:
    """The teaching days attended up to the test. A pass needs enough of those of the whole course (C9)."""
    whole_course = len(course.teaching_days)
    so_far = days_up_to(course.teaching_days, tested_on)
    if marked.days_attended is None:
        days = earlier.days_attended if earlier else so_far
        if marked.result is PlaceState.ABSENT:
            days = 0
    elif 0 <= marked.days_attended <= course.days:
        days = marked.days_attended
    else:
        raise Invalid(_("Give a number from %(low)s to %(high)s.", low=0, high=whole_course), "days_attended")
    days = min(days, so_far)  # a count that takes in Sundays, or days still to come, gains nothing by them
    least = certificate_settings(ctx).least_attendance
    if marked.result is PlaceState.PASSED and not attended_enough(days, whole_course, least):
        message = _(
            "%(days)s days of %(all)s is under the %(least)s per cent that a pass needs.",
            days=days,
            all=whole_course,
            least=least,
        )
        raise Invalid(message, "days_attended")
    return days
