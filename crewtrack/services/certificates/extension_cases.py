"""Extension requests as people read them: an officer's inbox, adverse findings, and one request in full."""

from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from sqlalchemy import ColumnElement, select
from sqlalchemy.orm import contains_eager

from crewtrack import clock
from crewtrack.errors import Refusal
from crewtrack.rules.certificates.chain import OPEN_STATES, Act, ExtensionState, Request
from crewtrack.rules.certificates.limits import Limit, check_extendable, extension_limit
from crewtrack.rules.certificates.validity import CertificateState, Validity
from crewtrack.services.access import Permission
from crewtrack.services.certificates.extensions import role_for
from crewtrack.services.context import Context
from crewtrack.store.certificates import load_validities, request_of
from crewtrack.store.models.certificates import Certificate, Extension, Signature
from crewtrack.store.models.staff import Person

RECENT = timedelta(days=180)


class Case(NamedTuple):
    """A request for an extension, with its holder and certificate."""

    row: Extension
    holder: Person
    request: Request
    validity: Validity

    @property
    def limit(self) -> Limit:
        return extension_limit(self.validity, clock.today())

    @property
    def next_act(self) -> Act:
        return Act.ENDORSE if self.request.examiners_due else Act.COUNTERSIGN

    @property
    def obstacle(self) -> str | None:
        """What would stop an open request from being granted today."""
        try:
            check_extendable(self.validity, clock.today())
        except Refusal as refusal:
            return refusal.message if self.row.state in OPEN_STATES else None
        return None


def case_of(ctx: Context, extension: Extension) -> Case:
    ctx.require_or_self(Permission.READ, extension.certificate.person)
    return _cases(ctx, Extension.id == extension.id)[0]


def recent_cases(ctx: Context) -> list[Case]:
    """Every open request in the asker's lobbies, and those made lately."""
    ctx.require(Permission.READ)
    return _cases(ctx, Extension.state.in_(OPEN_STATES) | (Extension.requested_on >= clock.today() - RECENT))


def open_cases(ctx: Context) -> list[Case]:
    ctx.require(Permission.READ)
    return _cases(ctx, Extension.state.in_(OPEN_STATES))


def why_not(ctx: Context, case: Case, act: Act) -> str | None:
    """The reason why the asker may not take that step now, or None if they may."""
    try:
        role_for(ctx, case.row, act)
    except Refusal as refusal:
        return refusal.message
    return None


def waiting_for_asker(ctx: Context, cases: Sequence[Case]) -> list[Case]:
    """The requests that the asker can sign now, the earliest expiry first."""
    theirs = [case for case in cases if why_not(ctx, case, case.next_act) is None]
    return sorted(theirs, key=lambda case: case.validity.expiry(clock.today()))


def standing_findings(ctx: Context) -> list[Case]:
    """The unsatisfactory findings with no suspension, new certificate or extension after them (C5)."""
    ctx.require(Permission.READ)
    return [
        case
        for case in _cases(ctx, Extension.state == ExtensionState.UNSATISFACTORY)
        if case.validity.state(clock.today()) in (CertificateState.VALID, CertificateState.EXPIRED)
        and not any(grant.on > case.row.signatures[-1].signed_at.date() for grant in case.validity.grants)
    ]


def earlier_findings(ctx: Context, holder: Person, before: Extension | None = None) -> Sequence[Signature]:
    """Every unsatisfactory finding on the person, on any of their certificates (C5)."""
    ctx.require_or_self(Permission.READ, holder)
    query = select(Signature).join(Extension).join(Certificate)
    query = query.where(Certificate.person_id == holder.id, Signature.act == Act.FAIL)
    if before:
        query = query.where(Extension.id < before.id)
    return ctx.db.scalars(query.order_by(Signature.id.desc())).all()


def _cases(ctx: Context, which: ColumnElement[bool]) -> list[Case]:
    """The matching requests that the asker may see, newest first."""
    with_holder = contains_eager(Extension.certificate).contains_eager(Certificate.person)
    query = select(Extension).join(Certificate).join(Person).options(with_holder.joinedload(Person.lobby))
    query = query.where(which, Certificate.in_force(), Extension.signatures.any())
    rows = [
        row
        for row in ctx.db.scalars(query.order_by(Extension.id.desc()))
        if ctx.actor.may(Permission.READ, row.certificate.person.lobby.code)
        or ctx.actor.person_id == row.certificate.person_id
    ]
    held = load_validities(ctx.db, Person.id.in_({row.certificate.person_id for row in rows}))
    validities = {validity.id: validity for theirs in held.values() for validity in theirs}
    return [
        Case(row, row.certificate.person, request_of(row), validities[row.certificate_id]) for row in rows
    ]
