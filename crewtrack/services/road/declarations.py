"""The written declaration of clause (i) (R5): making it, and the form that is signed."""

from collections.abc import Sequence
from datetime import date

from sqlalchemy import select

from crewtrack import clock
from crewtrack.documents.declaration import PrintedDeclaration, Recording, draw_declaration
from crewtrack.errors import Conflict, NotFound
from crewtrack.i18n import _
from crewtrack.rules.network import Path, Section
from crewtrack.rules.verdicts import Portion, portions
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.road.records import add_declaration
from crewtrack.services.standing import person_memory
from crewtrack.services.transactions import change
from crewtrack.store.models.accounts import User
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.road import DeclarationRow
from crewtrack.store.models.staff import Person


def declarations_of(ctx: Context, person: Person) -> list[tuple[DeclarationRow, Path]]:
    """The person's declarations, the latest first."""
    ctx.require_or_self(Permission.READ, person)
    theirs = (DeclarationRow.person_id == person.id) & DeclarationRow.in_force()
    order = DeclarationRow.day.desc(), DeclarationRow.id.desc()
    rows = ctx.db.scalars(select(DeclarationRow).where(theirs).order_by(*order)).all()
    paths = ctx.routes.paths(row.route_id for row in rows)
    return [(row, paths[row.route_id]) for row in rows]


def standing_over(ctx: Context, person: Person, name: str, path: Path) -> Sequence[Portion]:
    """The person's portions on that path today, whether or not they are rostered on it."""
    today = clock.today()
    return portions(person_memory(ctx, person, today).memory, Section(name, path), today, ctx.railway)


@change
def declare(ctx: Context, person: Person, section: Section, path: Path, day: date) -> DeclarationRow:
    row = add_declaration(ctx, person, section, path, day)
    if row is None:
        raise Conflict(_("That declaration is already on record."))
    return row


def blank_form(ctx: Context, person: Person, section: Section, path: Path) -> bytes:
    ctx.require_or_self(Permission.READ, person)
    return _draw(ctx, person, section.name, path, None)


def recorded_form(ctx: Context, person: Person, number: int) -> bytes:
    for row, path in declarations_of(ctx, person):
        if row.id == number:
            entry = ctx.db.get_one(AuditEntry, row.entered_in)
            user = ctx.db.get(User, entry.user_id) if entry.user_id else None
            in_person = user is not None and user.person_id == person.id
            return _draw(ctx, person, row.section, path, Recording(row.day, entry.actor, entry.at, in_person))
    raise NotFound(_("This person has no such record."))


def _draw(ctx: Context, person: Person, section: str, path: Path, recording: Recording | None) -> bytes:
    stations = [(code, ctx.railway.network.names[code]) for code in path.stations]
    edition = ctx.book.edition_on(recording.declared_on if recording else clock.today())
    printed = PrintedDeclaration(
        person.member, section, stations, recording, ctx.book.cite(edition.clauses.declaration)
    )
    return draw_declaration(printed, made_up=ctx.installation.made_up)
