"""Entering the dated records of road learning, other than runs.

Each `add_` function gives None if the record is there already. It refuses before it writes anything.
"""

import json
from collections.abc import Callable, Sequence
from datetime import date
from typing import TypeVar

from sqlalchemy import select

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade
from crewtrack.rules.network import Path, Section
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.entering import enter
from crewtrack.services.provenance import hold, hold_back_if_withdrawn
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.road import (
    DeclarationRow,
    ExtraOrderRow,
    OpeningEntryRow,
    PathRecord,
    PromotionRow,
    RoadRecord,
)
from crewtrack.store.models.staff import Person

D = TypeVar("D", bound=RoadRecord)

MOST_EXTRA_TRIPS = 30


def may_approve(ctx: Context, person: Person) -> bool:
    """Whether the user is a branch officer of this person's lobby. Nobody approves their own record."""
    return ctx.actor.may(Permission.APPROVE, person.lobby.code) and ctx.actor.person_id != person.id


def require_officer_or_supervisor(ctx: Context, person: Person) -> None:
    """Refuses unless the user is this person's branch officer or keeps their lobby's register."""
    ctx.require(Permission.APPROVE if may_approve(ctx, person) else Permission.KEEP_REGISTER, person.lobby)


def checked_trips(trips: int) -> int:
    """Gives back a number of extra trips, or refuses one that is out of range."""
    if not 1 <= trips <= MOST_EXTRA_TRIPS:
        raise Invalid(_("Give a number of trips from 1 to %(most)s.", most=MOST_EXTRA_TRIPS), "trips")
    return trips


def require_open_books(ctx: Context, person: Person) -> None:
    """Refuses an opening entry once the lobby's opening is closed, except from a branch officer (R11)."""
    lobby = person.lobby
    if may_approve(ctx, person):
        ctx.permit()
        return
    ctx.require(Permission.KEEP_REGISTER, lobby)
    if lobby.opening_closed_on:
        message = _(
            "Lobby %(lobby)s finished setting up on %(day)s. An old register entry now needs a branch "
            "officer's approval. Propose it from the person's page.",
            lobby=lobby.code,
            day=show_date(lobby.opening_closed_on),
        )
        raise Conflict(message, "crew_id")


@change
def add_opening_entry(ctx: Context, person: Person, section: Section, day: date) -> OpeningEntryRow | None:
    """Records that the person knew the whole section, and last ran it on that day (R11)."""
    ctx.require(Permission.READ, person.lobby)

    def is_same(row: OpeningEntryRow) -> bool:
        return _is_on(ctx, row, section.path) or _is_of(ctx, row, section)

    if _is_known(ctx, OpeningEntryRow, person, day, is_same):
        return None
    require_open_books(ctx, person)
    checks.past_day(day, "last_trip")
    row = OpeningEntryRow(day=day, section=section.name, route_id=ctx.routes.number(section.path))
    return enter(ctx, person, row, Action.OPENING_ENTRY_MADE)


@change
def add_declaration(
    ctx: Context, person: Person, section: Section, path: Path, day: date
) -> DeclarationRow | None:
    """Records the person's written declaration (R5). `path` is the whole section or a part of it."""
    ctx.require_or_self(Permission.KEEP_REGISTER, person, day)
    if ctx.actor.person_id == person.id and day != clock.today():
        # An earlier date would clear one's own breaches (R6).
        raise Invalid(_("Your own declaration bears today's date."), "date")
    if path.stretches & ~section.path.stretches:
        raise Invalid(_("That road is not all on %(section)s.", section=section.name), "section")

    def is_same(row: DeclarationRow) -> bool:
        """Whether the row is this declaration. An older one does not cover what the section has gained."""
        is_whole = path.stretches == section.path.stretches and _is_of(ctx, row, section)
        return _is_on(ctx, row, path) or (is_whole and _was_all_of(ctx, row, section))

    if _is_known(ctx, DeclarationRow, person, checks.past_day(day, "date"), is_same):
        return None
    row = DeclarationRow(day=day, section=section.name, route_id=ctx.routes.number(path))
    return enter(ctx, person, row, Action.DECLARATION_RECORDED)


@change
def add_extra_order(
    ctx: Context, person: Person, path: Path, day: date, trips: int, approved_by: str
) -> ExtraOrderRow | None:
    """Records an order for extra trips (R8).

    The branch officer enters it, or the supervisor copies an order that was signed on paper.
    """
    require_officer_or_supervisor(ctx, person)
    approved_by = checks.text(approved_by, "approved_by")
    checked_trips(trips)

    def is_same_order(row: ExtraOrderRow) -> bool:
        return _is_on(ctx, row, path) and row.approved_by.upper() == approved_by.upper()

    checks.day(day, "date")
    if _is_known(ctx, ExtraOrderRow, person, day, lambda row: is_same_order(row) and row.trips == trips):
        return None
    for other in _of_day(ctx, ExtraOrderRow, person, day):
        if is_same_order(other):
            raise Conflict(
                _("This order is on record with %(trips)s as its trips.", trips=other.trips), "trips"
            )
    row = ExtraOrderRow(day=day, trips=trips, approved_by=approved_by, route_id=ctx.routes.number(path))
    return enter(ctx, person, row, Action.EXTRA_TRIPS_ORDERED)


@change
def add_promotion(
    ctx: Context, person: Person, day: date, from_grade: Grade, to_grade: Grade, officiating: bool = False
) -> PromotionRow | None:
    """Records one change of grade, whose day may lie ahead (R16)."""
    ctx.require(Permission.MANAGE_STAFF, person.lobby)

    def is_same(row: PromotionRow) -> bool:
        return (row.from_grade, row.to_grade, row.officiating) == (from_grade, to_grade, officiating)

    if _is_known(ctx, PromotionRow, person, checks.day(day, "date"), is_same):
        return None
    for other in _of_day(ctx, PromotionRow, person, day):
        message = _(
            "Another change of grade, %(old)s to %(new)s, is on record for that day.",
            old=other.from_grade,
            new=other.to_grade,
        )
        raise Conflict(message, "date")
    row = PromotionRow(day=day, from_grade=from_grade, to_grade=to_grade, officiating=officiating)
    return enter(ctx, person, row, Action.PROMOTION_RECORDED)


def _of_day(ctx: Context, model: type[D], person: Person, day: date) -> Sequence[D]:
    return ctx.db.scalars(select(model).filter_by(person_id=person.id, day=day).where(model.in_force())).all()


def _is_known(ctx: Context, model: type[D], person: Person, day: date, is_same: Callable[[D], bool]) -> bool:
    """Whether such a record is in force already. If it is, the current source places a hold on it.

    A file's row for a record that was withdrawn is held back.
    """
    for row in filter(is_same, _of_day(ctx, model, person, day)):
        hold(ctx, row, person)
        return True
    that_day = (model.person_id == person.id) & (model.__table__.c.day == day)
    hold_back_if_withdrawn(ctx, model, that_day, person, is_same)
    return False


def _is_on(ctx: Context, row: PathRecord, path: Path) -> bool:
    return ctx.routes.path(row.route_id).stretches == path.stretches


def _is_of(ctx: Context, row: OpeningEntryRow | DeclarationRow, section: Section) -> bool:
    """Whether the row was made for this section, which may have been renamed or altered since."""
    named = section.name in (row.section, ctx.railway.network.renamed.get(row.section.upper()))
    return named and bool(ctx.routes.path(row.route_id).stretches & section.path.stretches)


def _was_all_of(ctx: Context, row: DeclarationRow, section: Section) -> bool:
    """Whether the declaration covered the whole section as it was then."""
    path = ctx.routes.path(row.route_id)
    since = (
        select(AuditEntry.before)
        .filter_by(action=Action.SECTION_CORRECTED)
        .where(AuditEntry.id > row.entered_in)
    )
    for before in ctx.db.scalars(since.where(AuditEntry.subject.in_((row.section, section.name)))):
        stops = json.loads(before or "{}")["stops"]
        if {stops[0][0], stops[-1][0]} == {path.start, path.end}:
            return True
    return False
