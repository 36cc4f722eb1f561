"""Who may issue a certificate, for how long, and what they may do to it afterward (C2, C8)."""

from collections.abc import Iterable, Set
from datetime import date, timedelta

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.i18n import _
from crewtrack.rules.certificates.duty import Holding, describe
from crewtrack.rules.certificates.schemes import AnyScheme, SchemeEdition, edition_on
from crewtrack.rules.certificates.validity import (
    JUNIOR_GRADES,
    STATION_MASTER_GRADES,
    CertificateState,
    Order,
    OrderKind,
    Validity,
    governing,
)
from crewtrack.rules.dates import add_months, show_date
from crewtrack.rules.grades import Grade
from crewtrack.rules.roles import Role

# Catches a mistyped year; no certificate tested this long ago can matter to any question.
EARLIEST_TEST = date(2000, 1, 1)

_STATES_OPEN_TO = {
    OrderKind.SUSPEND: {CertificateState.VALID, CertificateState.EXPIRED},
    OrderKind.REINSTATE: {CertificateState.SUSPENDED},
    OrderKind.REVOKE: {CertificateState.VALID, CertificateState.EXPIRED, CertificateState.SUSPENDED},
}


def issuing_role(edition: SchemeEdition, grade: Grade, roles: Set[Role]) -> Role:
    """The role in which someone issues certificates to that grade. Raises if they have none."""
    allowed = [role for role, grades in edition.issuers.items() if grade in grades]
    for role in allowed:
        if role in roles:
            return role
    raise Forbidden(
        _(
            "Under %(rule)s, certificates for the grade %(grade)s are in the hands of: %(roles)s.",
            rule=edition.citation,
            grade=grade.label,
            roles="; ".join(role.label for role in allowed),
        )
    )


def scheme_to_issue_under(holder: Holding, tested_on: date) -> AnyScheme:
    """The scheme under which this person gets a new certificate today. Raises if they cannot get one."""
    member = holder.member
    present = holder.certificate
    if holder.scheme is None:
        raise Conflict(_("Lobby %(lobby)s uses no certificate scheme.", lobby=member.lobby), "crew_id")
    edition = edition_on(holder.scheme, tested_on)
    if not (holder.needed or member.grade in edition.holders):
        message = _(
            "%(rule)s does not cover the grade %(grade)s.", rule=edition.citation, grade=member.grade.label
        )
        raise Invalid(message, "crew_id")
    if present and not present.is_withdrawn and present.tested_on >= tested_on:
        message = _(
            "Certificate %(number)s is from a test on %(date)s. A new one needs a later test.",
            number=present.number,
            date=show_date(present.tested_on),
        )
        raise Conflict(message, "tested_on")
    return holder.scheme


def number_prefix(scheme: AnyScheme, issuer: Role, issued_on: date) -> str:
    """The start of a certificate's number. The institute and the division each have a series a year."""
    series = scheme.name if issuer is Role.PRINCIPAL else f"{scheme.name}-DIV"
    return f"{series}/{issued_on.year}/"


def first_expiry(
    scheme: AnyScheme, tested_on: date, asked: date | None, today: date, *, on_paper: bool = False
) -> date:
    """The last valid day of a new certificate (C2). A shorter validity on paper is always accepted."""
    if tested_on > today:
        raise Invalid(_("The test date %(date)s is in the future.", date=show_date(tested_on)), "tested_on")
    if tested_on < EARLIEST_TEST:
        message = _("The test date %(date)s is too long ago. Check the year.", date=show_date(tested_on))
        raise Invalid(message, "tested_on")
    edition = edition_on(scheme, tested_on)
    longest = anniversary(scheme, tested_on) - timedelta(days=1)
    if asked is None or asked == longest:
        return longest
    values = {"rule": edition.citation, "tested": show_date(tested_on), "date": show_date(longest)}
    if asked > longest:
        message = _("Under %(rule)s a test on %(tested)s is good until %(date)s at the latest.", **values)
    elif asked < tested_on:
        message = _("The validity cannot end before the test on %(tested)s.", **values)
    elif not (edition.may_give_less or on_paper):
        message = _("Under %(rule)s the validity is fixed: it ends on %(date)s. Leave it empty.", **values)
    else:
        return asked
    raise Invalid(message, "valid_until")


def check_order(certificate: Validity, kind: OrderKind, today: date) -> None:
    """Refuses an order that the certificate's state does not allow."""
    if kind not in possible_orders(certificate, today):
        raise Conflict(_("That cannot be done now. %(why)s", why=describe(certificate, today)))


def possible_orders(certificate: Validity, today: date) -> list[OrderKind]:
    """The orders that an issuer can make on the certificate today."""
    if certificate.is_withdrawn and not certificate.barring_orders(today):
        return []
    return [kind for kind, states in _STATES_OPEN_TO.items() if certificate.state(today) in states]


def check_test_follows_orders(held: Iterable[Validity], tested_on: date) -> None:
    """Refuses a new certificate from a test on or before the day of a suspension or revocation (C8).

    An order from a withdrawn certificate is no reason to refuse: it passes on to the new certificate.
    """
    for older in held:
        for order in older.barring_orders(date.max):
            if order.passed_on_from is None and older.tested_on < tested_on <= order.on:
                message = _(
                    "Certificate %(number)s: %(order)s on %(date)s. A new one needs a test after that day.",
                    number=older.number,
                    order=order.kind.label,
                    date=show_date(order.on),
                )
                raise Conflict(message, "tested_on")


def orders_ended_by_test(certificates: Iterable[Validity], tested_on: date, today: date) -> list[Order]:
    """The suspensions and revocations that a new certificate from a test on that day would end."""
    present = governing(certificates, today)
    if present is None:
        return []
    return [order for order in present.barring_orders(today) if order.on < tested_on]


def orders_ended_by_reinstating(certificate: Validity, on: date) -> list[Order]:
    """The suspensions that a reinstatement on paper, dated that day, would end."""
    return [
        order
        for order in certificate.barring_orders(on)
        if order.kind is OrderKind.SUSPEND and order.passed_on_from is None
    ]


def grade_tested_for(on_test_day: Grade, today: Grade, stated: Grade | None) -> Grade:
    """The grade that a new certificate is for (C11). `stated` is what the issuer says the test was for."""
    if stated is not None and stated not in STATION_MASTER_GRADES:
        grades = ", ".join(STATION_MASTER_GRADES)
        raise Invalid(_("Choose one of these grades: %(grades)s.", grades=grades), "tested_for")
    if on_test_day in JUNIOR_GRADES:
        return stated or on_test_day
    return today


def anniversary(scheme: AnyScheme, tested_on: date) -> date:
    """The first day on which a certificate of full length is no longer valid (C2)."""
    return add_months(tested_on, edition_on(scheme, tested_on).valid_months)
