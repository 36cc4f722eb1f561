"""Who needs a certificate and how theirs stands on a date, for one person or a whole zone."""

from collections import Counter
from collections.abc import Sequence
from datetime import date

from sqlalchemy import select

from crewtrack.rules.certificates.duty import Holding, needs_certificate
from crewtrack.rules.certificates.schemes import Scheme, SchemeBook
from crewtrack.rules.certificates.validity import Validity, governing
from crewtrack.rules.due_list import CertificateDue
from crewtrack.rules.editions import require_answerable
from crewtrack.rules.standing import Member
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.staff.people import in_service
from crewtrack.store.certificates import load_validities
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.store.rule_books import load_schemes
from crewtrack.store.service import MEMBER, THE_DAY, Who, as_on_day, rows_for, serving_at

_UNDER_SCHEMES = as_on_day(select(*MEMBER, Lobby.scheme, Lobby.requires_certificates), THE_DAY)


def certificates_due(ctx: Context, lobby: Lobby, on: date, horizon: date) -> list[CertificateDue]:
    """The lobby's staff whose certificate is missing, not valid, or ends by `horizon`, by crew ID."""
    return [
        CertificateDue(
            holding.member,
            holding.certificate and holding.certificate.number,
            holding.expiry(on),
            holding.describe(on),
        )
        for holding in lobby_holdings(ctx, lobby, on)
        if holding.is_due(on, horizon)
    ]


def certificates_due_counts(ctx: Context, on: date, horizon: date) -> dict[str, int]:
    """How many certificates are due in each lobby that the asker may see. A lobby with none is left out."""
    return Counter(
        holding.member.lobby for holding in visible_holdings(ctx, on) if holding.is_due(on, horizon)
    )


def person_holding(ctx: Context, person: Person, on: date) -> Holding:
    ctx.require_or_self(Permission.READ, person, on)
    return holdings(ctx, on, person.id)[0]


def lobby_holdings(ctx: Context, lobby: Lobby, on: date) -> Sequence[Holding]:
    ctx.require(Permission.READ, lobby)
    staff = serving_at([lobby.id], on)
    return ctx.remember_for(lobby, ("holdings", on), lambda: holdings(ctx, on, staff))


def visible_holdings(ctx: Context, on: date) -> list[Holding]:
    ctx.require(Permission.READ)
    everyone = ctx.remember(("holdings", on), lambda: holdings(ctx, on, in_service(on)))
    codes = {
        code
        for code in {holding.member.lobby for holding in everyone}
        if ctx.actor.may(Permission.READ, code)
    }
    return [holding for holding in everyone if holding.member.lobby in codes]


def holdings(ctx: Context, on: date, who: Who) -> list[Holding]:
    """These people's certificates on that day, sorted by crew ID. Checks no permission."""
    require_answerable(on)
    held = load_validities(ctx.db, who)
    schemes = load_schemes(ctx.db)
    found = [
        holding_of(Member(*member), schemes.get(scheme or ""), required, held.get(member[0], ()), on)
        for *member, scheme, required in rows_for(ctx.db, _UNDER_SCHEMES, who, on)
    ]
    return sorted(found, key=lambda holding: holding.member.crew_id)


def holding_of(
    member: Member, scheme: str | None, lobby_requires: bool, held: Sequence[Validity], on: date
) -> Holding:
    """One person's certificate on that day. A plain code for `scheme` means the scheme as shipped."""
    certificate = governing(held, on)
    rules = scheme if isinstance(scheme, SchemeBook) else Scheme(scheme) if scheme else None
    needed = needs_certificate(
        rules, member.grade, on, lobby_requires=lobby_requires, has_one=certificate is not None
    )
    return Holding(member, rules, needed, certificate)
