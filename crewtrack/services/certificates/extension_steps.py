"""Recording one step of an extension request, in the asker's name as it stands now."""

from datetime import date

from sqlalchemy import ColumnElement, select

from crewtrack import clock
from crewtrack.i18n import N_, speaking
from crewtrack.rules.certificates.chain import OPEN_STATES, Act, ExtensionState, Signer
from crewtrack.rules.certificates.validity import CertificateState
from crewtrack.rules.roles import Role
from crewtrack.services.access import Actor
from crewtrack.services.certificates.signings import note_signing
from crewtrack.services.context import Context, Entry
from crewtrack.store.audit_actions import Action
from crewtrack.store.certificates import extensions_of, request_of, validity_of
from crewtrack.store.findings import adverse_days
from crewtrack.store.models.base import Record
from crewtrack.store.models.certificates import Certificate, Extension, Signature
from crewtrack.store.models.staff import Person

_ACTIONS = {
    Act.REQUEST: Action.EXTENSION_REQUESTED,
    Act.ENDORSE: Action.EXTENSION_ENDORSED,
    Act.FAIL: Action.FOUND_UNSATISFACTORY,
    Act.COUNTERSIGN: Action.EXTENSION_COUNTERSIGNED,
    Act.REFUSE: Action.EXTENSION_REFUSED,
    Act.WITHDRAW: Action.EXTENSION_REQUEST_WITHDRAWN,
    Act.CLOSE: Action.EXTENSION_REQUEST_CLOSED,
    Act.REOPEN: Action.EXTENSION_REQUEST_REOPENED,
    Act.CORRECT: Action.EXTENSION_CORRECTED,
    Act.TAKE_BACK: Action.EXTENSION_TAKEN_BACK,
}
_ENDED = (CertificateState.REVOKED, CertificateState.SUPERSEDED)


def signer(actor: Actor) -> Signer:
    return Signer(actor.user_id, actor.person_id)


def signed_as(actor: Actor, role: Role) -> tuple[str, str]:
    """The name and designation to record. An account with no designation signs as its role, in English."""
    with speaking("en"):
        return actor.full_name or actor.name, actor.designation or role.label


def record_step(
    ctx: Context, extension: Extension, act: Act, role: Role, remark: str, examined_on: date | None = None
) -> None:
    """Adds the asker's signature to a request. The caller has checked that they may take this step."""
    name, designation = signed_as(ctx.actor, role)
    facts = {"role": role, "name": name, "designation": designation, "examined_on": examined_on}
    certificate = extension.certificate
    after = facts | {"valid_until": extension.valid_until}
    entry = ctx.audit(
        Entry(_ACTIONS[act], certificate.number, certificate.person, after=after, reason=remark or None)
    )
    note_signing(ctx, entry)
    extension.signatures.append(
        Signature(
            **facts,
            act=act,
            user_id=ctx.actor.user_id,
            staff_id=ctx.actor.person_id,
            signed_at=clock.now(),
            remark=remark,
            entered_in=entry,
        )
    )
    extension.state = request_of(extension).state
    if act is Act.REQUEST:
        extension.entered_in = entry
        ctx.db.add(extension)


def close_requests(ctx: Context, which: ColumnElement[bool], role: Role, why: str) -> None:
    """Ends the open requests on the certificates that fit. `why` is an `N_` constant."""
    query = select(Extension).join(Certificate).where(which, Extension.state.in_(OPEN_STATES))
    for extension in ctx.db.scalars(query).all():
        record_step(ctx, extension, Act.CLOSE, role, why)


def reopen_requests(ctx: Context, person: Person, withdrawn: Record, role: Role) -> None:
    """Opens again the request that a certificate, fail or revocation closed, now that it is withdrawn."""
    # The closing was written in the same change as the record, just before or just after it.
    beside_the_record = Signature.entered_in.in_((withdrawn.entered_in - 1, withdrawn.entered_in + 1))
    query = select(Extension).join(Certificate).join(Signature)
    closed = query.where(
        Certificate.person_id == person.id,
        Extension.state == ExtensionState.CLOSED,
        Signature.act == Act.CLOSE,
        beside_the_record,
    )
    today = clock.today()
    for extension in ctx.db.scalars(closed).all():
        validity = validity_of(ctx.db, extension.certificate)
        is_ended = validity.is_withdrawn or validity.state(today) in _ENDED
        is_latest = extensions_of(ctx.db, extension.certificate)[-1] is extension
        has_failed_since = any(
            day >= extension.requested_on for day in adverse_days(ctx.db, person.id, today)
        )
        if is_latest and not is_ended and not has_failed_since:
            record_step(ctx, extension, Act.REOPEN, role, N_("What had closed it was withdrawn."))
