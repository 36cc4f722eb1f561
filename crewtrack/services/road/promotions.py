"""Promotions and officiating spells (R7) as a person enters them: checked against those on record."""

from collections.abc import Sequence
from datetime import date, timedelta

from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.entering import withdraw
from crewtrack.services.road.records import add_promotion
from crewtrack.services.staff.postings import promotions_of as promotions_of
from crewtrack.services.transactions import change
from crewtrack.store.models.road import PromotionRow
from crewtrack.store.models.staff import Person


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
    """Any change of grade, past or to come. `until` is the last day of a spell, if that is known."""
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    checks.day(day, "date")
    others = promotions_of(ctx, person)
    _require_sequence(person, others, day, from_grade, to_grade)
    if until:
        _require_spell(others, day, until, officiating)
    if add_promotion(ctx, person, day, from_grade, to_grade, officiating) is None:
        raise Conflict(_("That change of grade is already on record."), "date")
    if until:
        add_promotion(ctx, person, until + timedelta(days=1), to_grade, from_grade)


def withdraw_promotion(ctx: Context, row: PromotionRow, reason: str) -> None:
    withdraw(ctx, row, reason)


def _require_sequence(
    person: Person, others: Sequence[PromotionRow], day: date, from_grade: Grade, to_grade: Grade
) -> None:
    """A wrong earlier grade could spare someone the reset of R7, so it must fit what is on record."""
    earlier = next((row for row in reversed(others) if row.day < day), None)
    in_a_spell = earlier is not None and earlier.officiating
    if from_grade is to_grade and not (earlier and in_a_spell):
        raise Invalid(_("Both grades are the same. Choose the new one."), "to_grade")
    if earlier:
        held = earlier.to_grade
        fits = from_grade in (held, person.grade if earlier is others[-1] else held) or (
            in_a_spell and from_grade is earlier.from_grade
        )
    else:
        # The staff record, or the next change, may show the new grade already.
        held = others[0].from_grade if others else person.grade
        fits = held in (from_grade, to_grade)
    if not fits:
        message = _("The records show them as %(grade)s before %(day)s.", grade=held, day=show_date(day))
        raise Conflict(message, "from_grade")


def _require_spell(others: Sequence[PromotionRow], day: date, until: date, officiating: bool) -> None:
    if not officiating:
        raise Invalid(_("Only an officiating spell has a last day."), "until")
    if checks.day(until, "until") < day:
        raise Invalid(_("The last day is before the first, %(first)s.", first=show_date(day)), "until")
    for other in others:
        if day < other.day <= until + timedelta(days=1):
            message = _("Another change of grade is on record for %(day)s.", day=show_date(other.day))
            raise Conflict(message, "until")
