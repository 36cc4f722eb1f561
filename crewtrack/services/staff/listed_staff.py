"""Comparing a row of a staff list with the record, which may have changed since the list was made."""

from sqlalchemy import select

from crewtrack import clock
from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import ASSISTANTS, Grade
from crewtrack.rules.network import Section
from crewtrack.rules.promotions import GradeChange, is_long_after
from crewtrack.rules.service import NO_SECTIONS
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
from crewtrack.services.staff.staff_records import ID_CORRECTED
from crewtrack.services.standing import roster
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.imports import ImportRow
from crewtrack.store.models.road import PromotionRow
from crewtrack.store.models.staff import Person
from crewtrack.store.promotions import IS_IN_DOUBT, grade_changes

_ROAD_PILOTS = frozenset({Grade.LPG, Grade.LPP, Grade.MMAN, Grade.LPM})


def grade_meant(ctx: Context, person: Person, listed: Grade) -> Grade:
    """The grade to take from a staff list: today's, if the list is only behind or ahead of the promotions.

    It refuses a grade that cannot be reached without the promotion that resets the roads (R7).
    """
    today = clock.today()
    changes = list(grade_changes(ctx.db, person.id).values())
    past = [change for change in changes if change.day <= today]
    if listed is person.grade:
        if past and _is_probably_over(past[-1], person):
            raise Conflict(_unexplained_by(past[-1], person), "grade")
        return listed
    if any(change.to_grade is listed and change.day > today for change in changes):
        return person.grade
    if past and past[-1].in_doubt and past[-1].from_grade is listed:
        return person.grade
    if _needs_promotion(ctx, person.grade, listed):
        hold_back_if_corrected(ctx, person, grade=listed)
        message = _(
            "Enter the promotion first: %(crew_id)s is on record as %(grade)s, and this list says "
            "%(listed)s. If the record is wrong, correct it on the person's page.",
            crew_id=person.crew_id,
            grade=person.grade,
            listed=listed,
        )
        raise Conflict(message, "grade")
    left_behind = {change.from_grade for change in past}
    if past and past[-1].officiating and past[-1].from_grade in ASSISTANTS:
        left_behind |= ASSISTANTS
    officiated = {change.to_grade for change in past if change.officiating}
    return person.grade if listed in left_behind - officiated else listed


def hold_back_if_corrected(ctx: Context, person: Person, **listed: object) -> None:
    """Holds back a row that would bring back a value which a person corrected (R15).

    `listed` has the row's name, grade, roster or retired_on, where these differ from the record.
    """
    actions = (people.CORRECTED, transfers.RETIRED, transfers.RETIREMENT_TAKEN_BACK)
    for entry, before, after in corrections_by_hand(
        ctx, AuditEntry.person_id == person.id, AuditEntry.action.in_(actions)
    ):
        for key in listed.keys() & before.keys():
            if before[key] != after[key] and str(before[key]).casefold() == str(listed[key]).casefold():
                raise HeldBack(entry, held_row(person, person))


def take_off_roster(ctx: Context, person: Person, section: Section) -> bool:
    """Takes a section off the roster from today. False if it is not on it, or is the last that is."""
    rostered = roster(ctx.railway.network, person.grade, person.lobby.code, person.roster)
    others = [other.name for other in rostered if other.name != section.name]
    if not others or len(others) == len(rostered):
        return False
    return people.correct_person(ctx, person, person.name, person.grade, others)


def put_on_no_section(ctx: Context, person: Person) -> bool:
    """Notes that from today the person works no section, on purpose. False if that is so already."""
    if not person.grade.is_running:
        return False
    if person.roster == [NO_SECTIONS]:
        hold_person(ctx, person, people.CORRECTED, with_grade=False)
        return False
    return people.correct_person(ctx, person, person.name, person.grade, [NO_SECTIONS])


def mistyped_ids(ctx: Context) -> dict[str, HeldBack]:
    """The crew IDs that a person has corrected: a row under one would add its holder a second time."""
    found = {}
    for entry, before, _after in corrections_by_hand(ctx, AuditEntry.action == ID_CORRECTED):
        person = ctx.db.get_one(Person, entry.person_id)
        found[before["crew_id"]] = HeldBack(entry, held_row(person, person))
    return found


def hold_person(ctx: Context, person: Person, *actions: str, with_grade: bool = True) -> None:
    """Notes that this file agrees with the record, so that undoing an earlier file leaves it as it is.

    That covers the corrections which earlier staff lists made under these `actions`. `with_grade` says
    that the row has the person's grade of today, and so bears out an earlier list's change of grade.
    """
    hold(ctx, person, person)
    hold_corrections(ctx, AuditEntry.person_id == person.id, AuditEntry.action.in_(actions))
    if not with_grade:
        return
    from_lists = (
        select(PromotionRow.id)
        .join(AuditEntry, AuditEntry.id == PromotionRow.entered_in)
        .join(ImportRow, ImportRow.id == AuditEntry.import_id)
        .where(
            PromotionRow.person_id == person.id,
            PromotionRow.to_grade == person.grade,
            (ImportRow.kind == "crew") | IS_IN_DOUBT,
        )
    )
    hold_all(ctx, PromotionRow, ctx.db.scalars(from_lists).all(), person)


def _needs_promotion(ctx: Context, recorded: Grade, listed: Grade) -> bool:
    """Whether going from one grade to the other resets the roads, or passes over a grade that does."""
    passes_over = listed in _ROAD_PILOTS and recorded not in _ROAD_PILOTS
    return passes_over or ctx.book.edition_on(clock.today()).resets(recorded, listed)


def _is_probably_over(latest: GradeChange, person: Person) -> bool:
    """Whether this spell has no end, yet the staff record showed the old grade long after it began."""
    if not latest.officiating or person.stated_grade is not latest.from_grade:
        return False
    return is_long_after(latest.day, person.graded_on or clock.today())


def _unexplained_by(spell: GradeChange, person: Person) -> str:
    """The message for a listed grade that only an old officiating spell would explain (R16)."""
    return _(
        "%(crew_id)s has been listed as %(old)s since officiating as %(new)s on %(day)s, so that spell "
        "does not explain this grade. Enter the promotion first or, if they are still officiating, "
        "leave %(old)s here.",
        crew_id=person.crew_id,
        old=spell.from_grade,
        new=spell.to_grade,
        day=show_date(spell.day),
    )
