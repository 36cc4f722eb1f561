"""Adding and correcting records of any kind that has a plain file."""

from typing import TypeVar

from sqlalchemy import and_, select

from crewtrack.services.context import Context
from crewtrack.services.entering import day_of_record, enter, withdraw
from crewtrack.services.provenance import hold, hold_back_if_withdrawn
from crewtrack.services.record_kinds import kind_of
from crewtrack.services.transactions import change
from crewtrack.store.models.staff import Person, PersonRecord

R = TypeVar("R", bound=PersonRecord)


@change
def add_plain_record(ctx: Context, person: Person, record: R) -> R | None:
    """Stores a new record, or gives None if the very same one is in force already.

    Another version of the same fact is kept beside the first, and the rules weigh the two (R17).
    A file's row is held back if it would bring back what a user withdrew (R15).
    """
    kind = kind_of(record)
    if kind.plain_file is None:
        raise TypeError(f"{kind.table} has no plain file, so it needs a service of its own.")
    ctx.require_for(kind.permission, person, day_of_record(record))
    kind.plain_file.check(record)
    record.person_id = person.id
    model = type(record)
    columns = [field.column for field in kind.plain_file.fields]

    def says_the_same(other: R) -> bool:
        return all(getattr(other, column) == getattr(record, column) for column in columns)

    same_fact = and_(*(getattr(model, column) == value for column, value in kind.identity_of(record).items()))
    in_force = ctx.db.scalars(select(model).where(same_fact, model.in_force())).all()
    if known := next(filter(says_the_same, in_force), None):
        hold(ctx, known, person)
        return None
    # While some version is in force, the user withdrew only the wrong version, and not the fact itself.
    hold_back_if_withdrawn(ctx, model, same_fact, person, lambda old: not in_force or says_the_same(old))
    if in_force and ctx.intake:
        ctx.intake.contradicting += 1
    return enter(ctx, person, record, kind.entered_as[0])


@change
def correct_plain_record(ctx: Context, wrong: R, right: R, reason: str) -> None:
    """Withdraws the wrong record and enters the right one, as one change."""
    withdraw(ctx, wrong, reason)
    add_plain_record(ctx, ctx.db.get_one(Person, wrong.person_id), right)
