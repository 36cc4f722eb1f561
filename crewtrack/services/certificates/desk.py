"""What the institute's desk and a certificate's own page show."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from crewtrack import clock
from crewtrack.errors import Refusal
from crewtrack.rules.certificates.courses import urgency
from crewtrack.rules.certificates.duty import Holding
from crewtrack.rules.certificates.issuing import possible_orders
from crewtrack.rules.certificates.validity import OrderKind, Validity
from crewtrack.rules.grades import Grade
from crewtrack.services.access import Permission
from crewtrack.services.certificates.extensions import blank_request
from crewtrack.services.certificates.holding import holdings, visible_holdings
from crewtrack.services.certificates.issuing import check_course_size, is_issuer
from crewtrack.services.certificates.paper import is_only_paper
from crewtrack.services.certificates.pdfs import revisions_of
from crewtrack.services.context import Context
from crewtrack.services.staff.people import find_person
from crewtrack.store.certificates import extensions_of, stated_grade_of, validity_of
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.certificates import Certificate, CertificateOrder, CertificateRevision, Extension
from crewtrack.store.models.staff import Person
from crewtrack.store.rule_books import scheme_of

WINDOWS = (30, 60, 90, 180)
_SOON = timedelta(days=90)
_MOST_TO_TICK = 20


class Desk(NamedTuple):
    """What the Certificates page counts and lists."""

    on: date
    barred: int
    due_within: dict[int, int]  # by window; each counts the barred and the shorter windows too
    listed: list[Holding]

    @property
    def by_lobby_and_grade(self) -> Counter[tuple[str, Grade]]:
        return Counter((holding.member.lobby, holding.member.grade) for holding in self.listed)


class Dossier(NamedTuple):
    """One certificate with its history, and what the asker may do with it."""

    row: Certificate
    validity: Validity
    extensions: Sequence[Extension]
    orders: Sequence[CertificateOrder]
    revisions: Sequence[CertificateRevision]
    why_no_request: str | None
    possible_orders: Sequence[OrderKind]  # for the asker
    may_withdraw: bool
    is_issuer: bool = False
    has_stated_grade: bool = False
    withdrawal: AuditEntry | None = None


def draw_desk(ctx: Context, on: date, within: int | None, lobby: str | None, grade: str | None) -> Desk:
    """Lists those due within so many days: with 0, the barred; with None, all who need or hold one."""
    people = [
        holding
        for holding in visible_holdings(ctx, on)
        if (holding.needed or holding.certificate)
        and lobby in (None, holding.member.lobby)
        and grade in (None, holding.member.grade)
    ]
    due = {0: [holding for holding in people if holding.is_barred(on)]}
    soon = people
    for days in reversed(WINDOWS):
        soon = [holding for holding in soon if holding.is_due(on, on + timedelta(days=days))]
        due[days] = soon
    counts = {days: len(due[days]) for days in WINDOWS}
    return Desk(on, len(due[0]), counts, people if within is None else due[within])


def most_urgent(ctx: Context) -> list[Holding]:
    """Those who are most likely to need a certificate now, for the issuer to tick."""
    today = clock.today()
    due = [holding for holding in visible_holdings(ctx, today) if holding.is_due(today, today + _SOON)]
    return sorted(due, key=lambda holding: urgency(holding, today))[:_MOST_TO_TICK]


def candidates(ctx: Context, crew_ids: Sequence[str]) -> tuple[list[Holding], list[str]]:
    """The people who have these crew IDs, and a message for each ID that is wrong."""
    try:
        check_course_size(crew_ids)
    except Refusal as refusal:
        return [], [refusal.message]
    found = []
    problems = []
    for crew_id in crew_ids:
        try:
            found.append(find_person(ctx, crew_id).id)
        except Refusal as refusal:
            problems.append(f"{crew_id}: {refusal.message}")
    return holdings(ctx, clock.today(), Person.id.in_(found)), problems


def dossier(ctx: Context, certificate: Certificate) -> Dossier:
    """All that a certificate's page shows. Its orders include any passed on from a withdrawn certificate."""
    ctx.require_or_self(Permission.READ, certificate.person)
    validity = validity_of(ctx.db, certificate)
    by_issuer = may_act_as_issuer(ctx, certificate)
    keeps_register = ctx.actor.may(Permission.KEEP_REGISTER, certificate.person.lobby.code)
    may_withdraw = by_issuer or (keeps_register and is_only_paper(ctx, certificate))
    return Dossier(
        certificate,
        validity,
        extensions_of(ctx.db, certificate),
        [ctx.db.get_one(CertificateOrder, order.id) for order in validity.orders],
        revisions_of(ctx, certificate),
        _why_no_request(ctx, certificate),
        possible_orders(validity, clock.today()) if by_issuer else [],
        may_withdraw and not certificate.withdrawn_in,
        by_issuer,
        stated_grade_of(ctx.db, certificate) is not None,
        ctx.db.get(AuditEntry, certificate.withdrawn_in) if certificate.withdrawn_in else None,
    )


def may_act_as_issuer(ctx: Context, certificate: Certificate) -> bool:
    return is_issuer(ctx, certificate.person, scheme_of(certificate), certificate.grade)


def _why_no_request(ctx: Context, certificate: Certificate) -> str | None:
    try:
        blank_request(ctx, certificate)
    except Refusal as refusal:
        return refusal.message
    return None
