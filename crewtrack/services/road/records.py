"""Entering the dated records of road learning, other than runs.

Each `add_` gives None when the record is there already, and refuses before it writes anything.
"""

from collections.abc import Sequence
from datetime import date
from typing import TypeVar

from sqlalchemy import select

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import N_, _
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade
from crewtrack.rules.network import Path, Section
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.entering import enter
from crewtrack.services.transactions import change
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
P = TypeVar("P", bound=PathRecord)

MOST_EXTRA_TRIPS = 30


def may_approve(ctx: Context, person: Person) -> bool:
    """A branch officer of the lobby, though never for their own record."""
    return ctx.actor.may(Permission.APPROVE, person.lobby.code) and ctx.actor.person_id != person.id


def require_officer_or_supervisor(ctx: Context, person: Person) -> None:
    ctx.require(Permission.APPROVE if may_approve(ctx, person) else Permission.KEEP_REGISTER, person.lobby)


def checked_trips(trips: int) -> int:
    if not 1 <= trips <= MOST_EXTRA_TRIPS:
        raise Invalid(_("Give a number of trips from 1 to %(most)s.", most=MOST_EXTRA_TRIPS), "trips")
    return trips


def require_open_books(ctx: Context, person: Person) -> None:
    """R11: once the lobby's opening is closed, only a branch officer takes knowledge on trust."""
    lobby = person.lobby
    if may_approve(ctx, person):
        ctx.permit()
        return
    ctx.require(Permission.KEEP_REGISTER, lobby)
    if lobby.opening_closed_on:
        message = _(
            "The opening of lobby %(lobby)s was closed on %(day)s. An opening entry now needs a branch "
            "officer's approval: propose it from the person's page.",
            lobby=lobby.code,
            day=show_date(lobby.opening_closed_on),
        )
        raise Conflict(message, "crew_id")


@change
def add_opening_entry(ctx: Context, person: Person, section: Section, day: date) -> OpeningEntryRow | None:
    ctx.require(Permission.READ, person.lobby)
    if _same_day_and_road(ctx, OpeningEntryRow, person, day, section.path):
        return None
    require_open_books(ctx, person)
    checks.past_day(day, "last_trip")
    row = OpeningEntryRow(day=day, section=section.name, route_id=ctx.routes.number(section.path))
    return enter(ctx, person, row, N_("Made an opening entry"))


@change
def add_declaration(
    ctx: Context, person: Person, section: Section, path: Path, day: date
) -> DeclarationRow | None:
    """`path` is the section's, or a part of it."""
    ctx.require_or_self(Permission.KEEP_REGISTER, person)
    if ctx.actor.person_id == person.id and day != clock.today():
        # An earlier date would clear one's own breaches (R6).
        raise Invalid(_("Your own declaration bears today's date."), "date")
    if path.stretches & ~section.path.stretches:
        raise Invalid(_("That road is not all on %(section)s.", section=section.name), "section")
    if _same_day_and_road(ctx, DeclarationRow, person, checks.past_day(day, "date"), path):
        return None
    row = DeclarationRow(day=day, section=section.name, route_id=ctx.routes.number(path))
    return enter(ctx, person, row, N_("Recorded a declaration"))


@change
def add_extra_order(
    ctx: Context, person: Person, path: Path, day: date, trips: int, approved_by: str
) -> ExtraOrderRow | None:
    """By the branch officer, or by the supervisor from an order that one has signed on paper."""
    require_officer_or_supervisor(ctx, person)
    approved_by = checks.text(approved_by, "approved_by")
    checked_trips(trips)
    for other in _same_day_and_road(ctx, ExtraOrderRow, person, checks.day(day, "date"), path):
        if other.approved_by.upper() == approved_by.upper():
            if other.trips == trips:
                return None
            raise Conflict(
                _("This order is on record with %(trips)s as its trips.", trips=other.trips), "trips"
            )
    row = ExtraOrderRow(day=day, trips=trips, approved_by=approved_by, route_id=ctx.routes.number(path))
    return enter(ctx, person, row, N_("Ordered extra trips"))


@change
def add_promotion(
    ctx: Context, person: Person, day: date, from_grade: Grade, to_grade: Grade, officiating: bool = False
) -> PromotionRow | None:
    """The staff record's own grade, being today's, is left as it is."""
    ctx.require(Permission.MANAGE_STAFF, person.lobby)
    for other in _of_day(ctx, PromotionRow, person, checks.day(day, "date")):
        if (other.from_grade, other.to_grade, other.officiating) == (from_grade, to_grade, officiating):
            return None
        message = _(
            "Another change of grade, %(old)s to %(new)s, is on record for that day.",
            old=other.from_grade,
            new=other.to_grade,
        )
        raise Conflict(message, "date")
    row = PromotionRow(day=day, from_grade=from_grade, to_grade=to_grade, officiating=officiating)
    return enter(ctx, person, row, N_("Recorded a promotion"))


def _of_day(ctx: Context, model: type[D], person: Person, day: date) -> Sequence[D]:
    return ctx.db.scalars(select(model).filter_by(person_id=person.id, day=day).where(model.in_force())).all()


def _same_day_and_road(ctx: Context, model: type[P], person: Person, day: date, path: Path) -> list[P]:
    return [
        row
        for row in _of_day(ctx, model, person, day)
        if ctx.routes.path(row.route_id).stretches == path.stretches
    ]
