"""A row of a staff list, weighed against a record that has moved on since the list was drawn up."""

from datetime import date

from sqlalchemy import select

from crewtrack import clock
from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.rules.dates import add_months, show_date
from crewtrack.rules.grades import Grade
from crewtrack.rules.network import Section
from crewtrack.services.context import Context
from crewtrack.services.provenance import (
    HeldBack,
    corrections_by_hand,
    held_row,
    hold,
    hold_all,
    hold_corrections,
)
from crewtrack.services.staff import people, transfers
from crewtrack.services.staff.postings import promotions_of
from crewtrack.services.staff.staff_records import ID_CORRECTED
from crewtrack.services.standing import roster
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.imports import ImportRow
from crewtrack.store.models.road import PromotionRow
from crewtrack.store.models.staff import Person

_MONTHS_A_LIST_MAY_LAG = 3


def grade_meant(ctx: Context, person: Person, listed: Grade) -> Grade:
    """Today's, if the list is only behind or ahead of their promotions. A reset (R7) needs its own."""
    today = clock.today()
    promotions = promotions_of(ctx, person)
    past = [row for row in promotions if row.day <= today]
    spell = past[-1] if past and past[-1].officiating else None
    if spell and listed is spell.from_grade and _is_long_after(spell, today):
        person.stated_grade = listed
        person.graded_on = today
    if listed is person.grade:
        if (
            spell
            and person.stated_grade is spell.from_grade
            and _is_long_after(spell, person.graded_on or today)
        ):
            raise Conflict(_unexplained_by(spell, person), "grade")
        return listed
    if any(row.to_grade is listed and row.day > today for row in promotions):
        return person.grade
    if ctx.book.edition_on(today).resets(person.grade, listed):
        hold_back_if_corrected(ctx, person, grade=listed)
        message = _(
            "%(crew_id)s is on record as %(grade)s, and becoming %(listed)s resets every road. "
            "Enter the promotion first or, if the record is wrong, correct it on the person's page.",
            crew_id=person.crew_id,
            grade=person.grade,
            listed=listed,
        )
        raise Conflict(message, "grade")
    officiated = {row.to_grade for row in past if row.officiating}
    return (
        person.grade if any(row.from_grade is listed for row in past) and listed not in officiated else listed
    )


def hold_back_if_corrected(ctx: Context, person: Person, **listed: object) -> None:
    """R15: `listed` are those of the name, grade, roster and retired_on in which the row differs."""
    actions = (people.CORRECTED, transfers.RETIRED, transfers.RETIREMENT_TAKEN_BACK)
    for entry, before, after in corrections_by_hand(
        ctx, AuditEntry.person_id == person.id, AuditEntry.action.in_(actions)
    ):
        for key in listed.keys() & before.keys():
            if before[key] != after[key] and str(before[key]).casefold() == str(listed[key]).casefold():
                raise HeldBack(entry, held_row(person, person))


def take_off_roster(ctx: Context, person: Person, section: Section) -> bool:
    """From today; False if it is not on it. The last section stays, as an empty roster means all."""
    worked = [one.name for one in roster(ctx.railway.network, person.grade, person.lobby.code, person.roster)]
    left = [name for name in worked if name != section.name]
    return (
        bool(left) and left != worked and people.correct_person(ctx, person, person.name, person.grade, left)
    )


def mistyped_ids(ctx: Context) -> dict[str, HeldBack]:
    """The crew IDs that a person has corrected: a row under one would add its holder a second time."""
    found = {}
    for entry, before, _after in corrections_by_hand(ctx, AuditEntry.action == ID_CORRECTED):
        person = ctx.db.get_one(Person, entry.person_id)
        found[before["crew_id"]] = HeldBack(entry, held_row(person, person))
    return found


def hold_person(ctx: Context, person: Person, *actions: str) -> None:
    """The row agrees with the record, and so with what earlier staff lists made of it by these `actions`."""
    hold(ctx, person, person)
    hold_corrections(ctx, AuditEntry.person_id == person.id, AuditEntry.action.in_(actions))
    from_lists = (
        select(PromotionRow.id)
        .join(AuditEntry, AuditEntry.id == PromotionRow.entered_in)
        .join(ImportRow, ImportRow.id == AuditEntry.import_id)
        .where(
            PromotionRow.person_id == person.id,
            PromotionRow.to_grade == person.grade,
            ImportRow.kind == "crew",
        )
    )
    hold_all(ctx, PromotionRow, ctx.db.scalars(from_lists).all(), person)


def _is_long_after(spell: PromotionRow, day: date) -> bool:
    return add_months(spell.day, _MONTHS_A_LIST_MAY_LAG) < day


def _unexplained_by(spell: PromotionRow, person: Person) -> str:
    """R16: the staff list has shown the old grade since the spell began, so the spell may be long over."""
    return _(
        "%(crew_id)s has been listed as %(old)s since officiating as %(new)s on %(day)s, so that spell "
        "does not explain this grade. Enter the promotion first or, if they are still officiating, "
        "leave %(old)s here.",
        crew_id=person.crew_id,
        old=spell.from_grade,
        new=spell.to_grade,
        day=show_date(spell.day),
    )
