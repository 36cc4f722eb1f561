"""Certificates that were issued, extended or suspended on paper, as a file brings them in."""

from datetime import date

from sqlalchemy import func, select

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import N_, _
from crewtrack.rules.certificates.chain import ExtensionState
from crewtrack.rules.certificates.issuing import first_expiry
from crewtrack.rules.certificates.limits import chain_for, check_period
from crewtrack.rules.certificates.schemes import AnyScheme, edition_on
from crewtrack.rules.certificates.validity import OrderKind, Validity
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade
from crewtrack.rules.roles import Role
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.certificates.issuing import enter_certificate, enter_order
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import contents, strike_out
from crewtrack.services.provenance import hold, hold_back_if_withdrawn
from crewtrack.services.staff.lobby_settings import scheme_named
from crewtrack.services.transactions import change
from crewtrack.store.certificates import extensions_of, orders_of
from crewtrack.store.models.certificates import Certificate, CertificateOrder, CertificateRecord, Extension
from crewtrack.store.models.road import PromotionRow
from crewtrack.store.models.staff import Person
from crewtrack.store.rule_books import scheme_of


@change
def add_paper_certificate(
    ctx: Context,
    person: Person,
    number: str,
    tested_on: date,
    valid_until: date | None = None,
    scheme: str | None = None,
    issued_by: str | None = None,
    extended_on: date | None = None,
    extended_until: date | None = None,
    order: OrderKind | None = None,
    order_on: date | None = None,
    reason: str | None = None,
) -> Certificate | None:
    """One row of a file; None if it is all on record. It refuses before it writes anything.

    Further rows with the same number add further extensions or orders, in any order.
    """
    ctx.require(Permission.KEEP_REGISTER, person.lobby)
    offered = Certificate(
        number=checks.text(number, "number", longest=60),
        tested_on=tested_on,
        issuer_name=checks.text(issued_by, "issued_by", required=False),
        issuer_designation="",
    )
    known = _on_record(ctx, person, offered)
    offered.scheme = scheme_named(ctx, scheme or (known.scheme if known else person.lobby.scheme))
    asked = valid_until or (known.first_expiry if known else None)
    offered.first_expiry = first_expiry(scheme_of(offered), tested_on, asked, clock.today(), on_paper=True)
    _require_same(known, offered)
    if known is None:
        alike = (Certificate.person_id == person.id) & (Certificate.tested_on == tested_on)
        # One withdrawn for too late an expiry may come again with an earlier.
        hold_back_if_withdrawn(
            ctx, Certificate, alike & (Certificate.first_expiry <= offered.first_expiry), person
        )
    certificate = known or offered
    extension = _new_extension(ctx, person, certificate, extended_on, extended_until)
    ordered = _new_order(ctx, person, certificate, order, order_on, reason)
    if known:
        hold(ctx, known, person)
    if known is None:
        enter_certificate(ctx, person, offered, Role.LOBBY_SUPERVISOR, N_("Recorded a paper certificate"))
    elif extension or ordered:
        _require_only_paper(ctx, known)
    else:
        return None
    if extension:
        extension.certificate_id = certificate.id
        entry = Entry(
            N_("Recorded a paper extension"), certificate.number, person, after=contents(ctx, extension)
        )
        extension.entered_in = ctx.audit(entry)
        ctx.db.add(extension)
    if ordered:
        enter_order(ctx, certificate, *ordered)
    return certificate


@change
def withdraw_paper(ctx: Context, record: Certificate | CertificateRecord, reason: str) -> None:
    """A paper certificate, extension or order that was entered wrongly, until officers have signed on it."""
    certificate = (
        record if isinstance(record, Certificate) else ctx.db.get_one(Certificate, record.certificate_id)
    )
    ctx.require(Permission.KEEP_REGISTER, certificate.person.lobby)
    _require_only_paper(ctx, certificate)
    strike_out(ctx, record, reason, certificate.number, certificate.person)


def is_only_paper(ctx: Context, certificate: Certificate) -> bool:
    return not (
        certificate.issued_on
        or any(extension.signatures for extension in extensions_of(ctx.db, certificate))
        or any(order.name for order in orders_of(ctx.db, certificate))
    )


def _require_only_paper(ctx: Context, certificate: Certificate) -> None:
    """Otherwise a file would be a way round the chain, or round a suspension."""
    if not is_only_paper(ctx, certificate):
        message = _(
            "Certificate %(number)s bears signatures made in crewtrack, so only its issuer and the "
            "officers of the extension chain can change it.",
            number=certificate.number,
        )
        raise Conflict(message, "number")


def _on_record(ctx: Context, person: Person, offered: Certificate) -> Certificate | None:
    same_number = func.upper(Certificate.number) == func.upper(offered.number)
    rows = select(Certificate).where(Certificate.in_force())
    same_test = Certificate.tested_on == offered.tested_on
    if own := ctx.db.scalar(rows.filter_by(person_id=person.id).where(same_number | same_test)):
        return own
    for other in ctx.db.scalars(rows.filter_by(number=offered.number)):
        if other.issued_on or other.issuer_name.casefold() == offered.issuer_name.casefold():
            message = _(
                "Someone else holds certificate %(number)s. "
                "If theirs is from another issuer, say who issued this one.",
                number=offered.number,
            )
            raise Conflict(message, "number")
    return None


def _require_same(known: Certificate | None, offered: Certificate) -> None:
    if known is None:
        return
    differs = {
        "number": known.number.upper() != offered.number.upper(),
        "tested_on": known.tested_on != offered.tested_on,
        "scheme": known.scheme != offered.scheme,
        "valid_until": known.first_expiry != offered.first_expiry,
    }
    for column in filter(differs.get, differs):
        message = _(
            "Certificate %(number)s (%(scheme)s) is on record as tested on %(tested)s "
            "and valid until %(until)s.",
            number=known.number,
            scheme=scheme_of(known).label,
            tested=show_date(known.tested_on),
            until=show_date(known.first_expiry),
        )
        raise Conflict(message, column)


def _new_extension(
    ctx: Context, person: Person, certificate: Certificate, on: date | None, until: date | None
) -> Extension | None:
    if on is None and until is None:
        return None
    if on is None or until is None:
        message = _("An extension needs both its dates: the day it was signed and its last day.")
        raise Invalid(message, "extended_until" if on else "extended_on")
    for other in extensions_of(ctx.db, certificate):
        if other.valid_until == until:
            if other.granted_on == on:
                hold(ctx, other, person)
                return None
            raise Conflict(_("This extension is on record as signed on another day."), "extended_on")
    alike = (Extension.certificate_id == certificate.id) & (Extension.valid_until == until)
    hold_back_if_withdrawn(ctx, Extension, alike, person)
    _require_after_test(certificate, on, "extended_on")
    # Against the first expiry alone, so that a certificate's extensions can come in any order.
    as_issued = Validity(
        certificate.number, scheme_of(certificate), certificate.tested_on, certificate.first_expiry
    )
    check_period(as_issued, until, on, "extended_until")
    grade = _grade_with_chain(ctx, person, scheme_of(certificate), on)
    return Extension(
        grade=grade, requested_on=on, state=ExtensionState.GRANTED, granted_on=on, valid_until=until
    )


def _grade_with_chain(ctx: Context, person: Person, scheme: AnyScheme, on: date) -> Grade:
    """The grade under which a paper extension was possible (C7): the holder may have been promoted since."""
    since = (PromotionRow.person_id == person.id) & (PromotionRow.day > on) & PromotionRow.in_force()
    grades = [person.grade, *ctx.db.scalars(select(PromotionRow.from_grade).where(since))]
    grade = next((one for one in grades if one in edition_on(scheme, on).chains), person.grade)
    chain_for(scheme, grade, on, "extended_until")
    return grade


def _new_order(
    ctx: Context,
    person: Person,
    certificate: Certificate,
    kind: OrderKind | None,
    on: date | None,
    reason: str | None,
) -> tuple[OrderKind, date, str] | None:
    if kind is None and on is None:
        return None
    if kind is None or on is None:
        raise Invalid(_("An order needs both its kind and its date."), "order_on" if kind else "order")
    same_day = {other.kind: other for other in orders_of(ctx.db, certificate) if other.day == on}
    if kind in same_day:
        hold(ctx, same_day[kind], person)
        return None
    alike = (CertificateOrder.certificate_id == certificate.id) & (CertificateOrder.day == on)
    hold_back_if_withdrawn(ctx, CertificateOrder, alike & (CertificateOrder.kind == kind), person)
    if kind is not OrderKind.REVOKE and same_day.keys() - {OrderKind.REVOKE}:
        raise Conflict(_("The opposite order is on record for that day."), "order_on")
    _require_after_test(certificate, on, "order_on")
    return kind, on, checks.text(reason, "reason", longest=1000)


def _require_after_test(certificate: Certificate, day: date, field: str) -> None:
    if checks.past_day(day, field) < certificate.tested_on:
        raise Invalid(_("This is before the test on %(date)s.", date=show_date(certificate.tested_on)), field)
