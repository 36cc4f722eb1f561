"""The changes of grade that a staff list brings: a goods pilot's date of promotion, or a lower grade.

Where the list contradicts the record and gives less, its change counts at once and is marked as in doubt.
The supervisor settles it under To check (R17).
"""

from collections.abc import Sequence
from datetime import date, timedelta

from crewtrack import clock
from crewtrack.errors import Conflict, Refusal
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import ASSISTANTS, Grade
from crewtrack.rules.promotions import GradeChange, is_long_after
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.provenance import hold, hold_back_if_withdrawn
from crewtrack.services.road.promotions import add_changes, enter_change
from crewtrack.services.staff.listed_staff import hold_back_if_corrected
from crewtrack.services.transactions import change
from crewtrack.store.models.road import PromotionRow
from crewtrack.store.models.staff import Person
from crewtrack.store.promotions import IS_IN_DOUBT, grade_changes
from crewtrack.store.service import period_on


@change
def take_promotion_date(ctx: Context, person: Person, day: date) -> GradeChange | None:
    """Records a staff list's date of promotion to LPG as that promotion (R16). Gives it, if it is new."""
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    checks.day(day, "promoted_on")
    on_record = grade_changes(ctx.db, person.id)
    for row in on_record:
        if row.day == day and row.to_grade is Grade.LPG:
            hold(ctx, row, person)
            return None
    changes = list(on_record.values())
    grade_before = period_on(ctx.db, person.id, day - timedelta(days=1)).grade
    if any(Grade.LPG.is_below(grade) for grade in (grade_before, person.grade)):
        return None
    if any(other.day > day and not other.in_doubt for other in changes if _bears_on_lpg(other)):
        # The record has a later promotion, which gives less, or the end of the spell that this date is in.
        return None
    that_day = (PromotionRow.person_id == person.id) & (PromotionRow.day == day)
    hold_back_if_withdrawn(ctx, PromotionRow, that_day & (PromotionRow.to_grade == Grade.LPG), person)
    if person.grade is not Grade.LPG:
        hold_back_if_corrected(ctx, person, grade=Grade.LPG)
        _require_believable(person, day)
    promotion = _promotion_on(day, grade_before, changes)
    if promotion is None:
        return None
    (outcome,) = add_changes(ctx, person, [promotion])
    if isinstance(outcome, Refusal):
        outcome.field = "promoted_on"
        raise outcome
    return promotion


@change
def take_lower_grade(ctx: Context, person: Person, listed: Grade) -> GradeChange | None:
    """Records a staff list's lower grade from today, as in doubt. None if it contradicts nothing."""
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    if not _gives_less(listed, person.grade):
        return None
    today = clock.today()
    changes = list(grade_changes(ctx.db, person.id).values())
    if _is_explained(listed, changes, today):
        return None
    hold_back_if_corrected(ctx, person, grade=listed)
    last_change = max((other.day for other in changes if other.day <= today), default=date.min)
    rejected_since = IS_IN_DOUBT & (PromotionRow.to_grade == listed) & (PromotionRow.day > last_change)
    hold_back_if_withdrawn(ctx, PromotionRow, (PromotionRow.person_id == person.id) & rejected_since, person)
    lowering = GradeChange(today, person.grade, listed, in_doubt=True)
    enter_change(ctx, person, lowering)
    return lowering


def _require_believable(person: Person, day: date) -> None:
    """Refuses a date long before the staff record showed a lower grade: it may be of an earlier promotion."""
    stated_on = person.graded_on
    if stated_on and person.stated_grade is not Grade.LPG and is_long_after(day, stated_on):
        message = _(
            "Enter the promotion first: %(crew_id)s was listed as %(grade)s on %(listed_on)s, long after "
            "%(day)s. So that may not be the day on which they became LPG.",
            crew_id=person.crew_id,
            grade=person.stated_grade,
            listed_on=show_date(stated_on),
            day=show_date(day),
        )
        raise Conflict(message, "promoted_on")


def _bears_on_lpg(other: GradeChange) -> bool:
    """Whether the change makes someone a goods pilot from a lower grade, or takes them back to one."""
    grades = {other.from_grade, other.to_grade}
    return Grade.LPG in grades and any(grade.is_below(Grade.LPG) for grade in grades)


def _promotion_on(day: date, grade_before: Grade, changes: Sequence[GradeChange]) -> GradeChange | None:
    """The promotion that a date stands for. None for someone who came down to LPG from a higher grade."""
    if grade_before is not Grade.LPG:
        return GradeChange(day, grade_before, Grade.LPG)
    earlier = [other for other in changes if other.day < day and other.from_grade is not other.to_grade]
    if not earlier:
        # The list names no earlier grade. Any below LPG gives the same answers about the road.
        return GradeChange(day, Grade.ALP, Grade.LPG)
    if Grade.LPG.is_below(earlier[-1].from_grade):
        return None
    return GradeChange(day, earlier[-1].from_grade, Grade.LPG, in_doubt=True)


def _gives_less(listed: Grade, recorded: Grade) -> bool:
    """Whether someone of the listed grade may work fewer duties on a train."""
    if not recorded.is_running or {listed, recorded} == ASSISTANTS:
        return False
    return listed.is_below(recorded) or not listed.is_running


def _is_explained(listed: Grade, changes: Sequence[GradeChange], today: date) -> bool:
    """Whether the record itself says why a list of today shows this lower grade."""
    past = [other for other in changes if other.day <= today]
    if past and past[-1].day == today and not past[-1].in_doubt:
        return True  # no list can know of a change made today
    if any(other.day > today and other.to_grade is listed for other in changes):
        return True  # they are about to take that grade, or to go back to it
    # Lists show the substantive grade of someone who officiates. But a spell with no end may be long over.
    if not (past and past[-1].officiating):
        return False
    substantive = past[-1].from_grade
    is_substantive = listed is substantive or {listed, substantive} == ASSISTANTS
    has_an_end = len(changes) > len(past)
    return is_substantive and (has_an_end or not is_long_after(past[-1].day, today))
