"""Recording one step of an extension request, in the asker's name as it stands now."""

from datetime import date

from sqlalchemy import ColumnElement, select

from crewtrack import clock
from crewtrack.i18n import N_, speaking
from crewtrack.rules.certificates.chain import OPEN_STATES, Act, Signer
from crewtrack.rules.roles import Role
from crewtrack.services.access import Actor
from crewtrack.services.certificates.signings import note_signing
from crewtrack.services.context import Context, Entry
from crewtrack.store.certificates import request_of
from crewtrack.store.models.certificates import Certificate, Extension, Signature

_ACTIONS = {
    Act.REQUEST: N_("Asked for an extension"),
    Act.ENDORSE: N_("Endorsed an extension"),
    Act.FAIL: N_("Found the holder unsatisfactory"),
    Act.COUNTERSIGN: N_("Countersigned an extension"),
    Act.REFUSE: N_("Refused an extension"),
    Act.WITHDRAW: N_("Withdrew a request for an extension"),
    Act.CLOSE: N_("Closed a request for an extension"),
}


def signer(actor: Actor) -> Signer:
    return Signer(actor.user_id, actor.person_id)


def signed_as(actor: Actor, role: Role) -> tuple[str, str]:
    """Name and designation. An account that gives no designation signs as its role, in English."""
    with speaking("en"):
        return actor.full_name or actor.name, actor.designation or role.label


def record_step(
    ctx: Context, extension: Extension, act: Act, role: Role, remark: str, examined_on: date | None = None
) -> None:
    """The caller has checked that the step may be taken."""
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
