"""A course's results. A pass issues the certificate, or renews the test, from the day of the test."""

from collections.abc import Mapping
from datetime import date
from typing import NamedTuple

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.i18n import N_, _
from crewtrack.rules.certificates.courses import RESULTS, PlaceState, attended_enough
from crewtrack.rules.dates import show_date
from crewtrack.rules.roles import Role
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.certificates.extension_steps import close_requests
from crewtrack.services.certificates.institute import certificate_settings
from crewtrack.services.certificates.issuing import issue
from crewtrack.services.certificates.signings import note_signing
from crewtrack.services.context import Context
from crewtrack.services.courses.places import find_place, set_state
from crewtrack.services.entering import enter
from crewtrack.services.transactions import change
from crewtrack.services.trusted_date import require_trusted_date
from crewtrack.store.models.certificates import Certificate
from crewtrack.store.models.courses import PlaceRow, ResultRow
from crewtrack.store.models.desk import OtherTestRow

MOST_MARKS = 1000


class Marked(NamedTuple):
    result: PlaceState
    days_attended: int | None = None  # none: all of them, or as at the first test
    marks: int | None = None
    remark: str = ""


@change
def enter_results(
    ctx: Context, results: Mapping[int, Marked], tested_on: date, valid_until: date | None, site: str
) -> None:
    """By place; all or none. `valid_until` is needed where the course renews another test."""
    ctx.require(Permission.ISSUE_CERTIFICATES)
    require_trusted_date(ctx)
    if not results:
        raise Invalid(_("Give at least one result."))
    for number, marked in results.items():
        place = find_place(ctx, number)
        try:
            _enter(ctx, place, marked, checks.past_day(tested_on, "tested_on"), valid_until, site)
        except (Invalid, Conflict) as refusal:
            raise type(refusal)(f"{place.person.name}: {refusal.message}", refusal.field) from None


def _enter(
    ctx: Context, place: PlaceRow, marked: Marked, tested_on: date, until: date | None, site: str
) -> None:
    person = place.person
    course = place.course
    ctx.require(Permission.ISSUE_CERTIFICATES, person.lobby)
    if ctx.actor.person_id == person.id:
        raise Forbidden(_("Nobody may sign for their own certificate."))
    row = _checked(ctx, place, marked, tested_on)
    if row.result is PlaceState.PASSED and course.renews:
        if until is None or checks.day(until, "valid_until") < tested_on:
            raise Invalid(_("Give the day until which the test is valid."), "valid_until")
        enter(
            ctx,
            person,
            OtherTestRow(test=course.renews, due_date=until, tested_on=tested_on),
            N_("Recorded a test"),
        )
    elif row.result is PlaceState.PASSED:
        row.certificate_id = issue(ctx, person, tested_on, until, site).id
    elif row.result is PlaceState.FAILED and not course.renews:
        close_requests(
            ctx, Certificate.person_id == person.id, Role.PRINCIPAL, N_("The holder failed a course.")
        )
    note_signing(ctx, enter(ctx, person, row, N_("Entered a result")).entered_in)
    set_state(ctx, place, row.result)


def _checked(ctx: Context, place: PlaceRow, marked: Marked, tested_on: date) -> ResultRow:
    course = place.course
    earlier = place.results[-1] if place.results else None
    if marked.result not in RESULTS or place.state not in (PlaceState.ACCEPTED, PlaceState.FAILED):
        raise Conflict(_("That place is now: %(state)s.", state=place.state.label))
    if earlier and marked.result is PlaceState.ABSENT:
        raise Invalid(_("A retest is entered only once it has been taken."), "result")
    if tested_on < (earliest := earlier.tested_on if earlier else course.first_day):
        raise Invalid(_("The test cannot be before %(day)s.", day=show_date(earliest)), "tested_on")
    usual = earlier.days_attended if earlier else course.days * (marked.result is not PlaceState.ABSENT)
    days = usual if marked.days_attended is None else marked.days_attended
    for field, number, most in (
        ("days_attended", days, course.days),
        ("marks", marked.marks or 0, MOST_MARKS),
    ):
        if not 0 <= number <= most:
            raise Invalid(_("Give a number from %(low)s to %(high)s.", low=0, high=most), field)
    least = certificate_settings(ctx).least_attendance
    if marked.result is PlaceState.PASSED and not attended_enough(days, course.days, least):
        message = _(
            "%(days)s days of %(all)s is under the %(least)s per cent that a pass needs.",
            days=days,
            all=course.days,
            least=least,
        )
        raise Invalid(message, "days_attended")
    remark = checks.text(marked.remark, "remark", longest=500, required=False)
    return ResultRow(
        place_id=place.id,
        result=marked.result,
        tested_on=tested_on,
        days_attended=days,
        marks=marked.marks,
        remark=remark,
    )
