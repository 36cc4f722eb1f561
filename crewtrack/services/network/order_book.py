"""A lobby's changes to the line: the caution orders in force, and what a new change would do."""

from datetime import date
from typing import NamedTuple

from sqlalchemy import func, select

from crewtrack import clock
from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.rules.books.wording import describe_slow_trips
from crewtrack.rules.caution import CautionOrder, caution_order, caution_orders
from crewtrack.rules.change_effects import Effect, effects
from crewtrack.rules.editions import require_answerable
from crewtrack.rules.network import Path, Section, Stretches, union
from crewtrack.rules.railway import LineChange
from crewtrack.rules.standing import Standing
from crewtrack.rules.terms import ChangeKind
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.network.line_changes import add_change
from crewtrack.services.staff.people import in_service
from crewtrack.services.standing import memories_on, standing_of
from crewtrack.services.transactions import rehearsal
from crewtrack.store.models.derived import BreachRow
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.service import posted_at


class Preview(NamedTuple):
    on: date  # when the effects are judged: today, or the change's day if that is still to come
    order: CautionOrder | None
    restricted_trips: int
    trip_advised: bool
    effects: list[Effect]  # on people whom the asker may see
    unseen_people: int
    new_breaches: int
    speed_advice: str = ""


def lobby_sections(ctx: Context, lobby: Lobby) -> list[Section]:
    """Its own, and any other that one of its staff is rostered on."""
    ctx.require(Permission.READ, lobby)
    today = clock.today()
    rosters = select(Person.roster).where(posted_at([lobby.id], today))
    named = ctx.remember_for(lobby, ("rostered", today), lambda: set().union(*ctx.db.scalars(rosters)))
    sections = ctx.railway.network.sections.values()
    return [section for section in sections if lobby.code in section.lobbies or section.name in named]


def orders_in_force(ctx: Context, lobby: Lobby, on: date) -> list[CautionOrder]:
    require_answerable(on)
    return caution_orders(ctx.railway, on, _stretches(ctx, lobby))


def lobby_changes(ctx: Context, lobby: Lobby) -> list[LineChange]:
    stretches = _stretches(ctx, lobby)
    return [change for change in ctx.railway.changes if change.path.stretches & stretches]


def preview_change(
    ctx: Context, day: date, kind: ChangeKind, path: Path, line: str | None = None, details: str = ""
) -> Preview:
    """Saves nothing, and refuses whatever `add_change` would."""
    ctx.require(Permission.MANAGE_STAFF)
    on = max(checks.day(day, "date"), clock.today())
    with rehearsal(ctx):
        before = _standings_over(ctx, path, on)
        breaches = _count_breaches(ctx)
        if add_change(ctx, day, kind, path, line, details) is None:
            raise Conflict(_("This change is on record already."))
        after = _standings_over(ctx, path, on)
        sections = ctx.railway.network.sections
        new_breaches = _count_breaches(ctx) - breaches
    found = [effect for pair in zip(before, after, strict=True) for effect in effects(*pair, sections)]
    seen = [effect for effect in found if ctx.actor.may(Permission.READ, effect.member.lobby)]
    terms = ctx.book.edition_on(day).changes
    return Preview(
        on,
        caution_order(LineChange(day, kind, path, line, details), ctx.book),
        restricted_trips=terms.restricted_speed_trips if kind in terms.exempt else 0,
        trip_advised=kind in terms.trip_advised,
        effects=seen,
        unseen_people=len({effect.member for effect in found} - {effect.member for effect in seen}),
        new_breaches=new_breaches,
        speed_advice=describe_slow_trips(terms),
    )


def _stretches(ctx: Context, lobby: Lobby) -> Stretches:
    return union(section.path.stretches for section in lobby_sections(ctx, lobby))


def _standings_over(ctx: Context, path: Path, on: date) -> list[Standing]:
    """Of everyone, in any lobby, on those of their sections that share a stretch with the path."""
    return [
        standing_of(ctx, person._replace(sections=over), on)
        for person in memories_on(ctx, on, in_service(on))
        if (over := [section for section in person.sections if section.path.stretches & path.stretches])
    ]


def _count_breaches(ctx: Context) -> int:
    return ctx.db.scalar(select(func.count()).select_from(BreachRow)) or 0
