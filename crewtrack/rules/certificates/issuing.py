"""Who may issue a certificate, for how long, and what they may do to it afterward (C2, C8)."""

from collections.abc import Iterable, Set
from datetime import date, timedelta

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.i18n import _
from crewtrack.rules.certificates.duty import Holding, describe
from crewtrack.rules.certificates.schemes import AnyScheme, SchemeEdition, edition_on
from crewtrack.rules.certificates.validity import CertificateState, OrderKind, Validity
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
    """The capacity in which someone with these roles issues to that grade."""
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
    """For the holder as they stand today. Whoever is held to a certificate can be given one."""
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
    if present and present.tested_on >= tested_on:
        message = _(
            "Certificate %(number)s is from a test on %(date)s. A new one needs a later test.",
            number=present.number,
            date=show_date(present.tested_on),
        )
        raise Conflict(message, "tested_on")
    return holder.scheme


def number_prefix(scheme: AnyScheme, issuer: Role, issued_on: date) -> str:
    """The institute and the division's officers each count from 1 every year."""
    series = scheme.name if issuer is Role.PRINCIPAL else f"{scheme.name}-DIV"
    return f"{series}/{issued_on.year}/"


def first_expiry(
    scheme: AnyScheme, tested_on: date, asked: date | None, today: date, *, on_paper: bool = False
) -> date:
    """The last valid day. A paper that states a shorter validity is believed under any scheme."""
    if tested_on > today:
        raise Invalid(_("The test date %(date)s is in the future.", date=show_date(tested_on)), "tested_on")
    if tested_on < EARLIEST_TEST:
        message = _("The test date %(date)s is too long ago. Check the year.", date=show_date(tested_on))
        raise Invalid(message, "tested_on")
    edition = edition_on(scheme, tested_on)
    longest = add_months(tested_on, edition.valid_months) - timedelta(days=1)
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
    if kind not in possible_orders(certificate, today):
        raise Conflict(_("That cannot be done now. %(why)s", why=describe(certificate, today)))


def possible_orders(certificate: Validity, today: date) -> list[OrderKind]:
    return [kind for kind, states in _STATES_OPEN_TO.items() if certificate.state(today) in states]


def check_test_follows_orders(held: Iterable[Validity], tested_on: date) -> None:
    """C8: a test dated on or before a suspension or revocation that still stands does not end it."""
    for older in held:
        order = older.orders[-1] if older.orders else None
        if order and order.kind is not OrderKind.REINSTATE and older.tested_on < tested_on <= order.on:
            message = _(
                "Certificate %(number)s: %(order)s on %(date)s. A new one needs a test after that day.",
                number=older.number,
                order=order.kind.label,
                date=show_date(order.on),
            )
            raise Conflict(message, "tested_on")
