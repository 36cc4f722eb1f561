"""Asking for an extension, and each signature on the way to it (C3 to C8)."""

from datetime import date

from crewtrack import clock
from crewtrack.errors import Conflict, NotFound
from crewtrack.i18n import _
from crewtrack.rules.certificates.chain import OPEN_STATES, Act, ExtensionState, Request
from crewtrack.rules.certificates.limits import (
    check_correction,
    check_extendable,
    check_period,
    check_request,
)
from crewtrack.rules.certificates.validity import Grant, Validity
from crewtrack.rules.dates import show_date
from crewtrack.rules.roles import Role
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.certificates.extension_steps import record_step, signer
from crewtrack.services.certificates.finding import held
from crewtrack.services.certificates.institute import certificate_settings
from crewtrack.services.certificates.issuing import require_in_service
from crewtrack.services.certificates.pdfs import draw_revision
from crewtrack.services.context import Context
from crewtrack.services.transactions import change
from crewtrack.services.trusted_date import require_trusted_date
from crewtrack.store.certificates import extensions_of, request_of
from crewtrack.store.models.certificates import Certificate, Extension

LONGEST_REMARK = 500


def find_extension(ctx: Context, extension_id: int) -> Extension:
    """Finds a request that was made here. An extension from paper has no signatures to show."""
    extension = ctx.db.get(Extension, extension_id)
    if extension is None or not extension.signatures or extension.certificate.withdrawn_in:
        raise NotFound(_("There is no such request."))
    ctx.require_or_self(Permission.READ, extension.certificate.person)
    return extension


def blank_request(ctx: Context, certificate: Certificate) -> Request:
    """The request that could be made today. Raises, with the reason, if none could."""
    today = clock.today()
    holder = certificate.person
    require_in_service(holder)
    window = certificate_settings(ctx).window_days
    chain = check_request(held(ctx, certificate).validity, holder.grade, today, window)
    for other in extensions_of(ctx.db, certificate):
        if other.state in OPEN_STATES:
            message = _(
                "The request of %(date)s is still open. It must end before another is made.",
                date=show_date(other.requested_on),
            )
            raise Conflict(message)
    return Request(chain, holder.id, today)


def role_for(ctx: Context, extension: Extension, act: Act) -> Role:
    """The role in which the asker takes that step now. Raises, with the reason, if they may not."""
    permission = Permission.KEEP_REGISTER if act is Act.WITHDRAW else Permission.SIGN_EXTENSIONS
    ctx.require(permission, extension.certificate.person.lobby)
    return request_of(extension).role_for(act, signer(ctx.actor), ctx.actor.roles)


@change
def request_extension(ctx: Context, certificate: Certificate, reason: str) -> Extension:
    ctx.require(Permission.KEEP_REGISTER, certificate.person.lobby)
    request = blank_request(ctx, certificate)
    role = request.role_for(Act.REQUEST, signer(ctx.actor), ctx.actor.roles)
    reason = checks.text(reason, "reason", longest=1000)
    extension = Extension(
        certificate=certificate,
        grade=certificate.person.grade,
        requested_on=request.requested_on,
        state=ExtensionState.REQUESTED,
    )
    record_step(ctx, extension, Act.REQUEST, role, reason)
    return extension


@change
def endorse(
    ctx: Context, extension: Extension, satisfactory: bool, remark: str, examined_on: date | None = None
) -> None:
    act = Act.ENDORSE if satisfactory else Act.FAIL
    role = role_for(ctx, extension, act)
    if satisfactory:  # an adverse finding is always worth having on record
        _extendable(ctx, extension)
    remark = checks.text(remark, "remark", longest=LONGEST_REMARK, required=not satisfactory)
    examined_on = request_of(extension).examination_date(examined_on, clock.today())
    record_step(ctx, extension, act, role, remark, examined_on)


@change
def countersign(ctx: Context, extension: Extension, valid_until: date, site: str) -> None:
    role = role_for(ctx, extension, Act.COUNTERSIGN)
    check_period(_extendable(ctx, extension), valid_until, clock.today())
    extension.granted_on = clock.today()
    extension.valid_until = valid_until
    record_step(ctx, extension, Act.COUNTERSIGN, role, "")
    draw_revision(ctx, extension.certificate, site)


@change
def correct_period(ctx: Context, extension: Extension, valid_until: date, reason: str, site: str) -> None:
    """The countersigner changes the last day of an extension. The certificate gets a new revision."""
    role = role_for(ctx, extension, Act.CORRECT)
    require_trusted_date(ctx)
    validity = held(ctx, extension.certificate).validity
    check_correction(validity, _latest_grant(extension, validity), valid_until, clock.today())
    extension.valid_until = valid_until
    record_step(ctx, extension, Act.CORRECT, role, checks.text(reason, "reason", longest=LONGEST_REMARK))
    draw_revision(ctx, extension.certificate, site)


@change
def take_back_extension(ctx: Context, extension: Extension, reason: str, site: str) -> None:
    """The countersigner withdraws an extension that was given by mistake. It then counts for no day."""
    role = role_for(ctx, extension, Act.TAKE_BACK)
    _latest_grant(extension, held(ctx, extension.certificate).validity)
    extension.granted_on = None
    extension.valid_until = None
    record_step(ctx, extension, Act.TAKE_BACK, role, checks.text(reason, "reason", longest=LONGEST_REMARK))
    draw_revision(ctx, extension.certificate, site)


@change
def refuse(ctx: Context, extension: Extension, reason: str) -> None:
    _end(ctx, extension, Act.REFUSE, reason)


@change
def withdraw_request(ctx: Context, extension: Extension, reason: str) -> None:
    _end(ctx, extension, Act.WITHDRAW, reason)


def _end(ctx: Context, extension: Extension, act: Act, reason: str) -> None:
    role = role_for(ctx, extension, act)
    record_step(ctx, extension, act, role, checks.text(reason, "reason", longest=1000))


def _extendable(ctx: Context, extension: Extension) -> Validity:
    require_trusted_date(ctx)
    require_in_service(extension.certificate.person)
    validity = held(ctx, extension.certificate).validity
    check_extendable(validity, clock.today())
    return validity


def _latest_grant(extension: Extension, validity: Validity) -> Grant:
    latest = max(validity.grants, key=lambda grant: grant.until)
    if latest.until != extension.valid_until:
        raise Conflict(_("A later extension follows this one. Correct or withdraw that one."))
    return latest
