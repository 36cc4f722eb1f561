"""Who needs a certificate and how theirs stands on a date, for one person or a whole zone."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import date

from sqlalchemy import ColumnElement, select

from crewtrack import clock
from crewtrack.rules.certificates.duty import Holding, needs_certificate
from crewtrack.rules.certificates.schemes import Scheme
from crewtrack.rules.certificates.validity import governing
from crewtrack.rules.due_list import CertificateDue
from crewtrack.rules.editions import require_answerable
from crewtrack.rules.history import History, Promotion
from crewtrack.rules.standing import Member
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.staff.people import in_service
from crewtrack.store.certificates import load_validities
from crewtrack.store.models.road import PromotionRow
from crewtrack.store.models.staff import Lobby, Person

_SCHEMES: dict[str | None, Scheme] = {scheme.value: scheme for scheme in Scheme}


def certificates_due(ctx: Context, lobby: Lobby, on: date, horizon: date) -> list[CertificateDue]:
    """Needed and missing, not valid on the day, or ending by `horizon`. By crew ID."""
    return [
        CertificateDue(
            one.member, one.certificate and one.certificate.number, one.expiry(on), one.describe(on)
        )
        for one in lobby_holdings(ctx, lobby, on)
        if one.is_due(on, horizon)
    ]


def certificates_due_counts(ctx: Context, on: date, horizon: date) -> dict[str, int]:
    """By the code of each lobby that the asker may see; a lobby with none due is left out."""
    return Counter(one.member.lobby for one in visible_holdings(ctx, on) if one.is_due(on, horizon))


def person_holding(ctx: Context, person: Person, on: date) -> Holding:
    ctx.require_or_self(Permission.READ, person)
    return holdings(ctx, on, Person.id == person.id)[0]


def lobby_holdings(ctx: Context, lobby: Lobby, on: date) -> Sequence[Holding]:
    ctx.require(Permission.READ, lobby)
    staff = (Person.lobby_id == lobby.id) & in_service(on)
    return ctx.remember(("holdings", lobby.id, on), lambda: holdings(ctx, on, staff))


def visible_holdings(ctx: Context, on: date) -> list[Holding]:
    ctx.require(Permission.READ)
    everyone = ctx.remember(("holdings", on), lambda: holdings(ctx, on, in_service(on)))
    codes = {code for code in {one.member.lobby for one in everyone} if ctx.actor.may(Permission.READ, code)}
    return [one for one in everyone if one.member.lobby in codes]


def holdings(ctx: Context, on: date, who: ColumnElement[bool]) -> list[Holding]:
    """Checks no permission. By crew ID."""
    require_answerable(on)
    held, promotions = load_validities(ctx.db, who), _promotions_since(ctx, on, who)
    person = (Person.id, Person.crew_id, Person.name, Person.grade)
    query = select(*person, Lobby.code, Lobby.scheme, Lobby.requires_certificates).join(Lobby).where(who)
    found = []
    for key, crew_id, name, grade, lobby, scheme, required in ctx.db.execute(query).all():
        certificate = governing(held.get(key, ()), on)
        then = History(grade, promotions[key]).grade_on(on) if key in promotions else grade
        needed = needs_certificate(
            _SCHEMES.get(scheme), then, on, lobby_requires=required, has_one=certificate is not None
        )
        found.append(
            Holding(Member(key, crew_id, name, grade, lobby), _SCHEMES.get(scheme), needed, certificate)
        )
    return sorted(found, key=lambda holding: holding.member.crew_id)


def _promotions_since(ctx: Context, on: date, who: ColumnElement[bool]) -> dict[int, list[Promotion]]:
    """Those between the day and today, whose grade the staff record holds."""
    first, last = sorted((on, clock.today()))
    if first == last:
        return {}
    between = (PromotionRow.day > first) & (PromotionRow.day <= last) & PromotionRow.in_force()
    found = defaultdict(list)
    for row in ctx.db.scalars(select(PromotionRow).join(Person).where(who, between)):
        found[row.person_id].append(Promotion(row.day, row.from_grade, row.to_grade))
    return found
