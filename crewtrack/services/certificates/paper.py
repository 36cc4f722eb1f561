"""Certificates that were issued, extended or suspended on paper, as a file brings them in."""

from collections.abc import Sequence
from datetime import date, timedelta
from typing import NamedTuple

from sqlalchemy import and_, func, select

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import _
from crewtrack.rules.certificates.chain import ExtensionState
from crewtrack.rules.certificates.issuing import (
    anniversary,
    check_test_follows_orders,
    first_expiry,
    orders_ended_by_reinstating,
    orders_ended_by_test,
)
from crewtrack.rules.certificates.limits import chain_for, check_period
from crewtrack.rules.certificates.schemes import AnyScheme, edition_on
from crewtrack.rules.certificates.validity import STATION_MASTER_GRADES, OrderKind, Validity
from crewtrack.rules.dates import add_months, show_date
from crewtrack.rules.grades import Grade
from crewtrack.rules.roles import Role
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.certificates.extension_steps import reopen_requests
from crewtrack.services.certificates.issuing import (
    enter_certificate,
    enter_grade,
    enter_order,
    is_issuer,
    require_issuer,
)
from crewtrack.services.context import Context, Entry
from crewtrack.services.entering import contents, enter, strike_out
from crewtrack.services.provenance import hold, hold_back_if_withdrawn
from crewtrack.services.staff._seats import settle_places
from crewtrack.services.staff.lobby_settings import scheme_named
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.certificates import (
    extensions_of,
    load_validities,
    orders_of,
    stated_grade_of,
    validity_of,
)
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.base import Record
from crewtrack.store.models.certificates import (
    Certificate,
    CertificateGrade,
    CertificateOrder,
    CertificateRecord,
    Extension,
    PaperOffer,
)
from crewtrack.store.models.road import PromotionRow
from crewtrack.store.models.staff import Person
from crewtrack.store.rule_books import scheme_of


class PaperRow(NamedTuple):
    """What one row of a file, or the form, says of a paper certificate."""

    number: str
    tested_on: date
    valid_until: date | None = None
    scheme: str | None = None
    issued_by: str | None = None
    extended_on: date | None = None
    extended_until: date | None = None
    order: OrderKind | None = None
    order_on: date | None = None
    reason: str | None = None
    tested_for: Grade | None = None


class PaperOutcome(NamedTuple):
    """What became of a row."""

    certificate: Certificate | None  # none if the row added nothing to the record
    is_new: bool
    waits: bool = False  # for an issuer's approval
    notes: Sequence[str] = ()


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
    tested_for: Grade | None = None,
) -> Certificate | None:
    """As `record_paper`. Gives None if the row is all on record, or waits for an issuer."""
    issued = (number, tested_on, valid_until, scheme, issued_by)
    row = PaperRow(*issued, extended_on, extended_until, order, order_on, reason, tested_for)
    return record_paper(ctx, person, row).certificate


@change
def record_paper(ctx: Context, person: Person, row: PaperRow) -> PaperOutcome:
    """Enters a paper certificate with any extension or order. It refuses before it writes anything.

    Further rows with the same number add further extensions or orders, in any order.
    A row that would end a suspension or revocation waits for an issuer's approval (C8).
    """
    if not ctx.actor.may(Permission.ISSUE_CERTIFICATES, person.lobby.code):
        ctx.require(Permission.KEEP_REGISTER, person.lobby)
    offered = Certificate(
        number=checks.text(row.number, "number", longest=60),
        tested_on=row.tested_on,
        issuer_name=checks.text(row.issued_by, "issued_by", required=False),
        issuer_designation="",
    )
    known = _on_record(ctx, person, offered)
    scheme = scheme_named(ctx, row.scheme or (known.scheme if known else person.lobby.scheme))
    offered.scheme = scheme
    by_issuer = is_issuer(ctx, person, scheme, person.grade)
    ctx.require(Permission.ISSUE_CERTIFICATES if by_issuer else Permission.KEEP_REGISTER, person.lobby)
    row, notes = _without_anniversaries(row, scheme)
    asked = row.valid_until or (known.first_expiry if known else None)
    offered.first_expiry = first_expiry(scheme, row.tested_on, asked, clock.today(), on_paper=True)
    _require_same(known, offered)
    if known is None:
        alike = (Certificate.person_id == person.id) & (Certificate.tested_on == row.tested_on)
        # One withdrawn for too late an expiry may come again with an earlier.
        hold_back_if_withdrawn(
            ctx, Certificate, alike & (Certificate.first_expiry <= offered.first_expiry), person
        )
    certificate = known or offered
    extension = _new_extension(ctx, person, certificate, row.extended_on, row.extended_until)
    ordered = _new_order(ctx, person, certificate, row.order, row.order_on, row.reason)
    grade = _new_grade(ctx, person, known, row)
    if known:
        hold(ctx, known, person)
        if not (extension or ordered or grade):
            return PaperOutcome(None, is_new=False, notes=notes)
        _require_only_paper(ctx, known)
    reinstated_on = row.order_on if ordered and row.order is OrderKind.REINSTATE else None
    raises_grade = bool(known and grade and _is_from_before(ctx, known))
    if not by_issuer and (raises_grade or _would_end_a_bar(ctx, person, certificate, reinstated_on)):
        return _keep_for_an_issuer(ctx, person, row._replace(number=offered.number), notes)
    if known is None:
        enter_certificate(ctx, person, offered, Role.LOBBY_SUPERVISOR, Action.PAPER_CERTIFICATE_RECORDED)
    if extension:
        _enter_extension(ctx, certificate, extension)
    if ordered:
        enter_order(ctx, certificate, *ordered)
    if grade:
        enter_grade(ctx, certificate, grade)
    return PaperOutcome(certificate, is_new=True, notes=notes)


@change
def withdraw_paper(ctx: Context, record: Certificate | CertificateRecord, reason: str) -> None:
    """Takes back a paper certificate, extension or order, as long as no officer has signed on it here."""
    certificate = _certificate_of(ctx, record)
    person = certificate.person
    ctx.require(Permission.KEEP_REGISTER, person.lobby)
    _require_only_paper(ctx, certificate)
    is_a_bar = isinstance(record, CertificateOrder) and record.kind is not OrderKind.REINSTATE
    if is_a_bar and ctx.import_id is None:
        # Undoing the file that brought the order does take it back, and the issuer is told of that.
        require_issuer(ctx, person, scheme_of(certificate), certificate.grade)
    strike_out(ctx, record, reason, certificate.number, person)
    if record is certificate:
        reopen_requests(ctx, person, certificate, Role.LOBBY_SUPERVISOR)
        settle_places(ctx, person)


@change
def withdraw_offer(ctx: Context, offer: PaperOffer, reason: str) -> None:
    """Takes back, or refuses, paper that waits for an issuer."""
    person = offer.person
    if not is_issuer(ctx, person, scheme_named(ctx, offer.scheme or person.lobby.scheme), person.grade):
        ctx.require(Permission.KEEP_REGISTER, person.lobby)
    strike_out(ctx, offer, reason, offer.number, person)


def require_restorable(ctx: Context, record: Certificate | CertificateRecord) -> None:
    """Refuses to let anyone but an issuer bring back a withdrawn record that only an issuer could enter."""
    certificate = _certificate_of(ctx, record)
    person = certificate.person
    if isinstance(record, Certificate):
        check_test_follows_orders(load_validities(ctx.db, person.id)[person.id], record.tested_on)
        needs_issuer = record.issued_on is not None or _would_end_a_bar(ctx, person, record, None)
    elif isinstance(record, CertificateOrder) and record.kind is OrderKind.REINSTATE:
        needs_issuer = True
    else:
        needs_issuer = isinstance(record, CertificateGrade) or not is_only_paper(ctx, certificate)
    if needs_issuer:
        require_issuer(ctx, person, scheme_of(certificate), certificate.grade)


def is_only_paper(ctx: Context, certificate: Certificate) -> bool:
    """Whether nobody has issued, extended or made an order on this certificate in crewtrack."""
    return not (
        certificate.issued_on
        or any(extension.signatures for extension in extensions_of(ctx.db, certificate))
        or any(order.name for order in orders_of(ctx.db, certificate))
    )


def _require_only_paper(ctx: Context, certificate: Certificate) -> None:
    """Refuses paper changes to a certificate that was signed on here. They would bypass its signers."""
    if not is_only_paper(ctx, certificate):
        message = _(
            "Certificate %(number)s bears signatures made in crewtrack, so only its issuer and the "
            "officers of the extension chain can change it.",
            number=certificate.number,
        )
        raise Conflict(message, "number")


def _on_record(ctx: Context, person: Person, offered: Certificate) -> Certificate | None:
    """The person's certificate with this number or test date. Refuses a number that someone else has."""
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


def _enter_extension(ctx: Context, certificate: Certificate, extension: Extension) -> None:
    extension.certificate_id = certificate.id
    noted = contents(ctx, extension)
    entry = Entry(Action.PAPER_EXTENSION_RECORDED, certificate.number, certificate.person, after=noted)
    extension.entered_in = ctx.audit(entry)
    ctx.db.add(extension)


def _grade_with_chain(ctx: Context, person: Person, scheme: AnyScheme, on: date) -> Grade:
    """The grade under which a paper extension was possible (C7): the holder may have been promoted since."""
    since = (PromotionRow.person_id == person.id) & (PromotionRow.day > on) & PromotionRow.in_force()
    grades = [person.grade, *ctx.db.scalars(select(PromotionRow.from_grade).where(since))]
    with_chains = edition_on(scheme, on).chains
    grade = next((grade for grade in grades if grade in with_chains), person.grade)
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


def _new_grade(ctx: Context, person: Person, known: Certificate | None, row: PaperRow) -> Grade | None:
    """The grade that the row says the test was for, unless the certificate serves it already (C11)."""
    if row.tested_for not in STATION_MASTER_GRADES:
        return None
    if known and (stated := stated_grade_of(ctx.db, known)):
        hold(ctx, stated, person)
        return None
    if known:
        hold_back_if_withdrawn(ctx, CertificateGrade, CertificateGrade.certificate_id == known.id, person)
    return row.tested_for


def _without_anniversaries(row: PaperRow, scheme: AnyScheme) -> tuple[PaperRow, list[str]]:
    """Reads a last day that is written as the anniversary as the day before (C2), and gives a note."""
    if row.valid_until != anniversary(scheme, row.tested_on):
        return row, []
    last_day = row.valid_until - timedelta(days=1)
    longest = add_months(last_day, edition_on(scheme, row.extended_on or last_day).extension_months)
    if row.extended_until == longest + timedelta(days=1):
        row = row._replace(extended_until=longest)
    note = _("Where the last day is written as the anniversary of the test, it is read as the day before.")
    return row._replace(valid_until=last_day), [note]


def _would_end_a_bar(
    ctx: Context, person: Person, certificate: Certificate, reinstated_on: date | None
) -> bool:
    """Whether this certificate, or a reinstatement of it, would end a suspension or revocation.

    An order that came in the same file never barred anyone here: the file tells a finished story.
    """
    if certificate.id and not certificate.withdrawn_in:
        if reinstated_on is None:
            return False
        ended = orders_ended_by_reinstating(validity_of(ctx.db, certificate), reinstated_on)
    else:
        theirs = load_validities(ctx.db, person.id)[person.id]
        check_test_follows_orders(theirs, certificate.tested_on)
        ended = orders_ended_by_test(theirs, certificate.tested_on, clock.today())
    return any(_is_from_before(ctx, ctx.db.get_one(CertificateOrder, order.id)) for order in ended)


def _is_from_before(ctx: Context, record: Record) -> bool:
    """Whether the record was there before the file or form in hand."""
    return ctx.import_id is None or ctx.db.get_one(AuditEntry, record.entered_in).import_id != ctx.import_id


def _keep_for_an_issuer(ctx: Context, person: Person, row: PaperRow, notes: Sequence[str]) -> PaperOutcome:
    row = row._replace(reason=checks.text(row.reason, "reason", longest=1000, required=False) or None)
    same = and_(
        PaperOffer.person_id == person.id,
        *(getattr(PaperOffer, name) == value for name, value in row._asdict().items()),
    )
    if waiting := ctx.db.scalar(select(PaperOffer).where(same, PaperOffer.in_force())):
        hold(ctx, waiting, person)
    else:
        hold_back_if_withdrawn(ctx, PaperOffer, same, person)
        enter(ctx, person, PaperOffer(**row._asdict()), Action.PAPER_OFFERED)
    note = _(
        "Certificate %(number)s of %(name)s does not count yet. It waits for an issuer's approval.",
        number=row.number,
        name=person.name,
    )
    return PaperOutcome(None, is_new=waiting is None, waits=True, notes=[*notes, note])


def _certificate_of(ctx: Context, record: Certificate | CertificateRecord) -> Certificate:
    return record if isinstance(record, Certificate) else ctx.db.get_one(Certificate, record.certificate_id)
