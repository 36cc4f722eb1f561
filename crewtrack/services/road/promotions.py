"""Entering, moving and withdrawing promotions and officiating spells (R7, R16).

Forms and files both come through `add_changes`, which refuses a change that does not fit the others.
"""

from collections.abc import Sequence
from datetime import date, timedelta

from crewtrack.errors import Conflict, Invalid, Refusal
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import ASSISTANTS, Grade
from crewtrack.rules.promotions import GradeChange, Misfit, new_misfits, spell
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.entering import enter, require_may_withdraw, withdraw, withdraw_together
from crewtrack.services.provenance import hold, hold_back_if_withdrawn
from crewtrack.services.staff.postings import promotions_of as promotions_of
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.road import PromotionRow
from crewtrack.store.models.staff import Person
from crewtrack.store.promotions import career_of, grade_changes, spells

_ONE_DAY = timedelta(days=1)


@change
def promote(
    ctx: Context,
    person: Person,
    day: date,
    from_grade: Grade,
    to_grade: Grade,
    officiating: bool = False,
    until: date | None = None,
) -> None:
    """Records any change of grade, past or to come. `until` is the last day of a spell, if that is known."""
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    checks.day(day, "date")
    others = promotions_of(ctx, person)
    earlier = [row for row in others if row.day < day]
    is_officiating = bool(earlier) and earlier[-1].officiating
    if from_grade is to_grade and not is_officiating:
        raise Invalid(_("Both grades are the same. Choose the new one."), "to_grade")
    offered = [GradeChange(day, from_grade, to_grade, officiating)]
    if until:
        _require_spell(others, day, until, officiating)
        offered = spell(day, until, from_grade, to_grade)
    _add_all(ctx, person, offered)


@change
def add_changes(ctx: Context, person: Person, offered: Sequence[GradeChange]) -> list[bool | Refusal]:
    """Records those of a person's changes of grade that fit, judged together and in any order.

    For each it gives True if it is new, False if it is on record already, or why it was refused.
    """
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    on_record = grade_changes(ctx.db, person.id)
    outcomes: list[bool | Refusal] = []
    new: dict[GradeChange, list[int]] = {}  # each with its places among those offered
    for place, wanted in enumerate(offered):
        try:
            is_new = wanted not in new and _is_new(ctx, person, wanted, on_record, list(new))
        except Refusal as refusal:
            outcomes.append(refusal)
            continue
        outcomes.append(is_new)
        if is_new or wanted in new:
            new.setdefault(wanted, []).append(place)
    before = career_of(person, on_record.values())
    while misfits := new_misfits(before, career_of(person, [*before.changes, *new])):
        for place in new.pop(_to_blame(misfits[0], list(new))):
            outcomes[place] = Conflict(misfits[0].describe(), "from_grade")
    for wanted in sorted(new):
        enter_change(ctx, person, wanted)
    return outcomes


def enter_change(ctx: Context, person: Person, wanted: GradeChange) -> None:
    """Stores a change of grade. The caller has checked the permission, and that the change fits."""
    _require_free_day(wanted, list(grade_changes(ctx.db, person.id).values()))
    row = PromotionRow(
        day=wanted.day, from_grade=wanted.from_grade, to_grade=wanted.to_grade, officiating=wanted.officiating
    )
    enter(ctx, person, row, Action.GRADE_IN_DOUBT if wanted.in_doubt else Action.PROMOTION_RECORDED)


def withdraw_promotion(ctx: Context, row: PromotionRow, reason: str) -> None:
    """Withdraws a change of grade. An officiating spell goes as a whole."""
    withdraw(ctx, row, reason)


@change
def move_promotion(ctx: Context, person: Person, row: PromotionRow, day: date, reason: str) -> None:
    """Corrects the day of a change of grade. The end of an officiating spell moves with its start."""
    require_may_withdraw(ctx, row, person)
    checks.day(day, "date")
    changes = grade_changes(ctx.db, person.id)
    if row not in changes:
        raise Conflict(_("That record has already been withdrawn."))
    moving = [row]
    for start, end in spells(ctx.db, person.id):
        if row is start:
            moving.append(end)
        elif row is end and day <= start.day:
            message = _("Give a day after the spell began, on %(first)s.", first=show_date(start.day))
            raise Invalid(message, "date")
    shift = day - row.day
    moved = [changes[old]._replace(day=old.day + shift, in_doubt=False) for old in moving]
    staying = [kept for other, kept in changes.items() if other not in moving]
    # Only the result is checked: later changes need not fit while this one is withdrawn.
    for misfit in new_misfits(career_of(person, changes.values()), career_of(person, [*staying, *moved])):
        raise Conflict(misfit.describe(), "date")
    withdraw_together(ctx, person, row, moving[1:], reason)
    for wanted in moved:
        enter_change(ctx, person, wanted)


def describe_in_full(ctx: Context, row: PromotionRow) -> str:
    """A change of grade in words, with what withdrawing or moving it does to its spell."""
    for start, end in spells(ctx.db, row.person_id):
        if row not in (start, end):
            continue
        whole = _(
            "Officiating as %(grade)s from %(first)s to %(last)s.",
            grade=start.to_grade,
            first=show_date(start.day),
            last=show_date(end.day - _ONE_DAY),
        )
        if row is start:
            return whole + " " + _("The whole spell is withdrawn or moved together.")
        back = _(
            "Back to %(grade)s on %(day)s. Correct that date to make the spell longer or shorter. "
            "Withdrawing takes away the whole spell.",
            grade=end.to_grade,
            day=show_date(end.day),
        )
        return f"{whole} {back}"
    if row.officiating:
        text = _("Officiating as %(new)s, from %(old)s", old=row.from_grade, new=row.to_grade)
    else:
        text = _("Change of grade from %(old)s to %(new)s", old=row.from_grade, new=row.to_grade)
    return f"{text} ({show_date(row.day)})"


def _add_all(ctx: Context, person: Person, offered: Sequence[GradeChange]) -> None:
    """A form's changes go in together or not at all."""
    with ctx.db.begin_nested():
        outcomes = add_changes(ctx, person, offered)
        for outcome in outcomes:
            if isinstance(outcome, Refusal):
                raise outcome
        if not any(outcomes):
            raise Conflict(_("That change of grade is already on record."), "date")


def _is_new(
    ctx: Context,
    person: Person,
    wanted: GradeChange,
    on_record: dict[PromotionRow, GradeChange],
    accepted: Sequence[GradeChange],
) -> bool:
    """Refuses a change whose day is taken, and holds back one that a person withdrew (R15)."""
    checks.day(wanted.day, "date")
    for row in on_record:
        if _says_the_same(row, wanted):
            hold(ctx, row, person)
            return False
    that_day = (PromotionRow.person_id == person.id) & (PromotionRow.day == wanted.day)
    hold_back_if_withdrawn(ctx, PromotionRow, that_day, person, lambda row: _says_the_same(row, wanted))
    _require_free_day(wanted, [*on_record.values(), *accepted])
    return True


def _says_the_same(row: PromotionRow, wanted: GradeChange) -> bool:
    if (row.day, row.to_grade, row.officiating) != (wanted.day, wanted.to_grade, wanted.officiating):
        return False
    # A staff list's date of promotion to LPG names no earlier grade, so that grade may have been assumed.
    below_goods_pilot = {row.from_grade, wanted.from_grade} <= {*ASSISTANTS, Grade.LPS}
    return row.from_grade is wanted.from_grade or (row.to_grade is Grade.LPG and below_goods_pilot)


def _require_free_day(wanted: GradeChange, others: Sequence[GradeChange]) -> None:
    for other in others:
        if other.day == wanted.day:
            message = _(
                "Another change of grade, %(old)s to %(new)s, is on record for that day.",
                old=other.from_grade,
                new=other.to_grade,
            )
            raise Conflict(message, "date")


def _to_blame(misfit: Misfit, new: Sequence[GradeChange]) -> GradeChange:
    """The new change that is nearest to a misfit, which may itself be one that is on record."""
    if misfit.change not in new and misfit.previous in new:
        return misfit.previous or misfit.change
    return min(new, key=lambda wanted: abs(wanted.day - misfit.change.day))


def _require_spell(others: Sequence[PromotionRow], day: date, until: date, officiating: bool) -> None:
    if not officiating:
        raise Invalid(_("Only an officiating spell has a last day."), "until")
    if checks.day(until, "until") < day:
        raise Invalid(_("The last day is before the first, %(first)s.", first=show_date(day)), "until")
    for other in others:
        if day < other.day <= until + _ONE_DAY:
            message = _("Another change of grade is on record for %(day)s.", day=show_date(other.day))
            raise Conflict(message, "until")
