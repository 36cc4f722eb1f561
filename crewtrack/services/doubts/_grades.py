"""Doubts about grades: a staff list gives a lower grade, or a later date of promotion (R16, R17)."""

from collections.abc import Iterator
from datetime import date

from sqlalchemy import exists, select

from crewtrack.i18n import _
from crewtrack.rules.dates import show_date, to_minute
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling, Side
from crewtrack.rules.promotions import GradeChange
from crewtrack.services.context import Context
from crewtrack.services.doubts._question import PERSON, Answer, Question, Scope, sources_of
from crewtrack.services.entering import withdraw_together
from crewtrack.services.road.promotions import enter_change
from crewtrack.services.rulings import note_ruling
from crewtrack.services.staff.people import correct_person
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.road import OpeningEntryRow, PromotionRow, RunRow
from crewtrack.store.models.staff import Person
from crewtrack.store.promotions import IS_IN_DOUBT, grade_changes, require_fit_after

_LIST_IS_RIGHT = (Ruling.LOWER_GRADE, Ruling.LATER_DATE)


def _find(ctx: Context, scope: Scope) -> Iterator[Doubt]:
    query = select(PromotionRow).where(scope.includes(PromotionRow.person_id), PromotionRow.in_force())
    for row in ctx.db.scalars(query.where(IS_IN_DOUBT).order_by(PromotionRow.id)).all():
        previous = _previous(ctx, row)
        if previous and previous.to_grade is row.to_grade:
            doubt = _which_date(ctx, row, previous)
        else:
            doubt = _which_grade(ctx, row, previous)
        import_id = ctx.db.get_one(AuditEntry, row.entered_in).import_id
        yield doubt._replace(member=scope.members[row.person_id], import_id=import_id)


def _previous(ctx: Context, row: PromotionRow) -> PromotionRow | None:
    """The change of grade before this one. A confirmation in the same grade is passed over."""
    earlier = [
        other
        for other in grade_changes(ctx.db, row.person_id)
        if other.day < row.day and other.from_grade is not other.to_grade
    ]
    return earlier[-1] if earlier else None


def _which_grade(ctx: Context, row: PromotionRow, previous: PromotionRow | None) -> Doubt:
    values = {"listed": row.to_grade, "grade": row.from_grade, "day": show_date(row.day)}
    on_record = f"{row.from_grade} · {row.from_grade.label}"
    if previous and previous.to_grade is row.from_grade:
        entry = previous.entered_in
        on_record = _("%(grade)s from %(day)s", grade=on_record, day=show_date(previous.day))
    else:
        entry = ctx.db.get_one(Person, row.person_id).entered_in
    sources = sources_of(ctx, [row.entered_in, entry])
    return Doubt(
        kind=DoubtKind.GRADE,
        member=None,
        text=_(
            "A staff list says %(listed)s, and the record says %(grade)s. %(listed)s counts from %(day)s.",
            **values,
        ),
        assumed=_("Until you answer, their grade is %(listed)s.", **values),
        number=row.id,
        rulings=(Ruling.LOWER_GRADE, Ruling.HIGHER_GRADE),
        since=row.day,
        sides=(
            Side(f"{row.to_grade} · {row.to_grade.label}", sources[row.entered_in]),
            Side(on_record, sources[entry]),
        ),
        outcomes=(
            _("They stay %(listed)s, and are not offered for the duty of %(grade)s.", **values),
            _("They are %(grade)s again, with the roads that they knew.", **values),
        ),
    )


def _which_date(ctx: Context, row: PromotionRow, previous: PromotionRow) -> Doubt:
    values = {"grade": row.to_grade, "later": show_date(row.day), "earlier": show_date(previous.day)}
    if previous.officiating:
        on_record = _("Officiating as %(grade)s from %(earlier)s", **values)
    else:
        on_record = _("Promoted to %(grade)s on %(day)s", grade=row.to_grade, day=values["earlier"])
    sources = sources_of(ctx, [row.entered_in, previous.entered_in])
    return Doubt(
        kind=DoubtKind.GRADE,
        member=None,
        text=_(
            "A staff list says that they became %(grade)s on %(later)s, and the record says %(earlier)s. "
            "The later date counts.",
            **values,
        ),
        assumed=_("Until you answer, they must learn every road again from %(later)s.", **values),
        number=row.id,
        rulings=(Ruling.LATER_DATE, Ruling.EARLIER_DATE),
        since=row.day,
        sides=(
            Side(
                _("Promoted to %(grade)s on %(day)s", grade=row.to_grade, day=values["later"]),
                sources[row.entered_in],
            ),
            Side(on_record, sources[previous.entered_in]),
        ),
        outcomes=(
            _("Only their trips from %(day)s count.", day=values["later"]),
            _("Their trips from %(day)s count.", day=values["earlier"]),
        ),
        matters=_has_road_records(ctx, row.person_id, previous.day, row.day),
    )


def _has_road_records(ctx: Context, person_id: int, first_day: date, end: date) -> bool:
    """Whether the person has a run or a register entry from the first day until the day before `end`."""
    runs = exists().where(
        RunRow.person_id == person_id,
        RunRow.in_force(),
        RunRow.departs >= to_minute(first_day),
        RunRow.departs < to_minute(end),
    )
    entries = exists().where(
        OpeningEntryRow.person_id == person_id,
        OpeningEntryRow.in_force(),
        OpeningEntryRow.day >= first_day,
        OpeningEntryRow.day < end,
    )
    return bool(ctx.db.scalar(select(runs | entries)))


def _settle(ctx: Context, answer: Answer) -> None:
    row = ctx.db.get_one(PromotionRow, answer.doubt.number)
    if answer.ruling in _LIST_IS_RIGHT:
        _confirm(ctx, answer.whose, row, is_a_date=answer.ruling is Ruling.LATER_DATE)
    else:
        _reject(ctx, answer, row)


def _confirm(ctx: Context, person: Person, row: PromotionRow, *, is_a_date: bool) -> None:
    """Enters the change again on the supervisor's word, so that it no longer rests on the list."""
    previous = _previous(ctx, row)
    # An officiating spell before the promotion was served, whatever the date of the promotion.
    misdated = [previous] if is_a_date and previous and not previous.officiating else []
    require_fit_after(ctx.db, going=[row, *misdated], coming=[row])
    for going in (row, *misdated):
        withdraw_together(ctx, person, going, [], _("The staff list was found to be right."))
    enter_change(ctx, person, GradeChange(row.day, row.from_grade, row.to_grade))


def _reject(ctx: Context, answer: Answer, row: PromotionRow) -> None:
    person = answer.whose
    reason = _("The staff list was found to be wrong.")
    require_fit_after(ctx.db, going=[row])
    withdraw_together(ctx, person, row, [], reason)
    # Later lists that say the same are held back, and ask no second question.
    withdrawal = row.withdrawn_in or 0
    note_ruling(ctx, DoubtKind.HELD_BACK, Ruling.KEEP_OUT, [(withdrawal, withdrawal)], person, answer.entry)
    # A staff record that was loaded from an export has the lower grade itself.
    is_still_lower = answer.ruling is Ruling.HIGHER_GRADE and person.grade is row.to_grade
    if is_still_lower and not grade_changes(ctx.db, person.id):
        correct_person(ctx, person, person.name, row.from_grade, person.roster, reason)


GRADES = Question(
    kinds=(DoubtKind.GRADE,),
    find=_find,
    settle=_settle,
    may_have=exists().where(PromotionRow.person_id == PERSON, PromotionRow.in_force(), IS_IN_DOUBT),
)
