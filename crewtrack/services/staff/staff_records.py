"""Putting a wrong staff record right, or withdrawing one that should never have been made."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import select, update

from crewtrack import clock
from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import strike_out
from crewtrack.services.record_kinds import record_kinds
from crewtrack.services.staff.people import add_person, correct_person, require_free_id
from crewtrack.services.staff.postings import promotions_of
from crewtrack.services.transactions import change, edit
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.accounts import User
from crewtrack.store.models.staff import FormerId, Person, PersonRecord, PostingRow

ID_CORRECTED = Action.CREW_ID_CORRECTED


@change
def enrol(ctx: Context, crew_id: str, name: str, grade: Grade, lobby: str, sections: Sequence[str]) -> Person:
    """Adds a person from a form. Unlike a file's row, a form that repeats someone on record is refused."""
    person = add_person(ctx, crew_id, name, grade, lobby, sections)
    if person is None:
        raise Conflict(_("This person is on record already."), "crew_id")
    return person


@change
def amend_person(
    ctx: Context,
    person: Person,
    crew_id: str,
    name: str,
    grade: Grade,
    sections: Sequence[str],
    reason: str,
    version: int | None = None,
    *,
    roster_from: date | None = None,
) -> bool:
    """Saves the edit form. Gives False if nothing differs. Any change but the roster's needs a reason."""
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    crew_id = checks.code(crew_id, "crew_id")
    name = checks.text(name, "name")
    is_correction = (crew_id, name, grade) != (person.crew_id, person.name, person.grade)
    reason = checks.text(reason, "reason", longest=1000, required=is_correction)
    _require_in_step(ctx, person, grade)
    saved = correct_person(ctx, person, name, grade, sections, reason, version, roster_from=roster_from)
    if crew_id == person.crew_id:
        return saved
    edit(person, None if saved else version)
    require_free_id(ctx, crew_id, None)
    before, after = {"crew_id": person.crew_id}, {"crew_id": crew_id}
    ctx.audit(Entry(ID_CORRECTED, crew_id, person, None, before, after, reason))
    wrong = person.crew_id
    for model in (PostingRow, FormerId):
        ctx.db.execute(update(model).filter_by(person_id=person.id, crew_id=wrong).values(crew_id=crew_id))
    if person.last_crew_id == wrong:
        person.last_crew_id = crew_id
    ctx.redate(person)
    return True


@change
def withdraw_person(ctx: Context, person: Person, reason: str, version: int | None = None) -> None:
    """Withdraws a staff record that was made by mistake.

    The person must have no other records, because the crew ID can be entered again for someone else.
    """
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    if _has_records(ctx, person):
        raise Conflict(
            _(
                "%(crew_id)s has records. Withdraw those first or, if the person has left, record a "
                "transfer or retirement.",
                crew_id=person.crew_id,
            )
        )
    if user := ctx.db.scalar(select(User.name).filter_by(person_id=person.id)):
        raise Conflict(_("The user %(name)s is tied to this record. Untie the account first.", name=user))
    edit(person, version)
    strike_out(ctx, person, reason, person.crew_id, person)


def _has_records(ctx: Context, person: Person) -> bool:
    """Whether the person has any record in force, apart from the parts of the staff record itself."""
    for kind in record_kinds().values():
        if issubclass(kind.model, PersonRecord) and not kind.goes_with_the_person:
            theirs = select(kind.model.id).filter_by(person_id=person.id, withdrawn_in=None)
            if ctx.db.scalar(theirs.limit(1)):
                return True
    return False


def _require_in_step(ctx: Context, person: Person, grade: Grade) -> None:
    """Refuses to correct a grade that the person's promotions contradict."""
    promotions = promotions_of(ctx, person)
    past = [row for row in promotions if row.day <= clock.today()]
    if promotions and not past and grade is not person.grade:
        message = _(
            "A promotion on %(day)s is on record. Withdraw that first.", day=show_date(promotions[0].day)
        )
        raise Conflict(message, "grade")
    if past and grade not in (person.grade, past[-1].to_grade):
        message = _(
            "They became %(grade)s on %(day)s. Record a further promotion, or withdraw that one.",
            grade=past[-1].to_grade,
            day=show_date(past[-1].day),
        )
        raise Conflict(message, "grade")
