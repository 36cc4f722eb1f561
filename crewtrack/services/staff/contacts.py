"""A person's PF and HRMS numbers, mobile and mail address, for those who need them."""

from collections import defaultdict
from collections.abc import Mapping

from sqlalchemy import ColumnElement, select

from crewtrack.i18n import _
from crewtrack.rules.contacts import ContactKind, checked_contact
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.entering import enter, withdraw_together
from crewtrack.services.provenance import hold
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.staff import ContactRow, Person
from crewtrack.store.provenance import withdrawn_by_a_person

Contacts = dict[ContactKind, str]


def contacts_where(ctx: Context, who: ColumnElement[bool]) -> dict[int, Contacts]:
    """The contact details of these people, by person. It checks no permission."""
    found: dict[int, Contacts] = defaultdict(dict)
    for row in ctx.db.scalars(
        select(ContactRow).join(Person).where(who, ContactRow.in_force()).order_by(ContactRow.id)
    ):
        found[row.person_id][row.kind] = row.private_value
    return found


def kinds_in_sight(ctx: Context, person: Person) -> list[ContactKind]:
    """The kinds of contact detail that the asker may see of this person.

    The person and whoever keeps their record see all of them. An issuer of certificates sees the PF number.
    """
    if ctx.actor.person_id == person.id or ctx.actor.may(Permission.MANAGE_STAFF, person.lobby.code):
        return list(ContactKind)
    return [ContactKind.PF_NUMBER] if ctx.actor.may(Permission.ISSUE_CERTIFICATES, person.lobby.code) else []


def contacts_of(ctx: Context, person: Person) -> Contacts:
    """The person's contact details that the asker may see."""
    kinds = kinds_in_sight(ctx, person)
    own = contacts_where(ctx, Person.id == person.id)[person.id] if kinds else {}
    return {kind: own[kind] for kind in kinds if kind in own}


@change
def set_contacts(ctx: Context, person: Person, typed: Mapping[ContactKind, str | None]) -> bool:
    """Saves a person's contact details, and takes away any that is empty.

    Returns False if nothing changes.
    """
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    wanted = {kind: checked_contact(kind, text) if text else None for kind, text in typed.items()}
    changed = False
    for kind, value in wanted.items():
        rows = _rows(ctx, person, kind, ContactRow.in_force())
        if value != (rows[-1].private_value if rows else None):
            changed = True
            if rows:
                withdraw_together(ctx, person, rows[-1], rows[:-1], _("It was changed."))
            if value:
                _enter(ctx, person, kind, value)
    return changed


@change
def offer_contact(
    ctx: Context, person: Person, kind: ContactKind, value: str, *, replace: bool
) -> bool | None:
    """Takes one contact detail from a file.

    Returns True if it is new, and False if it is known. Returns None if it is not taken, because another
    value is on record or because a user withdrew this one.
    """
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    rows = _rows(ctx, person, kind, ContactRow.in_force())
    if rows and rows[-1].private_value == value:
        hold(ctx, rows[-1], person)
        return False
    struck_out = withdrawn_by_a_person(ContactRow) & (ContactRow.private_value == value)
    if (rows and not replace) or _rows(ctx, person, kind, struck_out):
        return None
    _enter(ctx, person, kind, value)
    return True


def _rows(ctx: Context, person: Person, kind: ContactKind, state: ColumnElement[bool]) -> list[ContactRow]:
    theirs = select(ContactRow).filter_by(person_id=person.id, kind=kind)
    return list(ctx.db.scalars(theirs.where(state).order_by(ContactRow.id)))


def _enter(ctx: Context, person: Person, kind: ContactKind, value: str) -> None:
    enter(ctx, person, ContactRow(kind=kind, private_value=value), Action.CONTACT_RECORDED)
