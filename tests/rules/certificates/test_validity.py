from dataclasses import replace
from datetime import date

import pytest

from crewtrack.errors import Conflict, Forbidden, Invalid
from crewtrack.rules.certificates import schemes
from crewtrack.rules.certificates.duty import Holding, needs_certificate
from crewtrack.rules.certificates.issuing import check_order, first_expiry, issuing_role, possible_orders
from crewtrack.rules.certificates.schemes import Scheme, edition_on
from crewtrack.rules.certificates.validity import Grant, Order, OrderKind, Validity, governing
from crewtrack.rules.grades import Grade
from crewtrack.rules.roles import Role
from crewtrack.rules.standing import Member

TODAY = date(2026, 6, 1)
MEMBER = Member(1, "LAB1", "Made Up", Grade.SM, "LAB")
HELD = Validity("A/1", Scheme.DFCCIL, date(2024, 3, 10), date(2027, 3, 9))


@pytest.mark.parametrize("scheme", Scheme)
@pytest.mark.parametrize(
    ("tested", "expiry"),
    [
        (date(2024, 3, 10), date(2027, 3, 9)),
        (date(2024, 2, 29), date(2027, 2, 27)),
        (date(2025, 3, 1), date(2028, 2, 29)),
    ],
)
def test_c2_validity_ends_the_day_before_the_third_anniversary(scheme, tested, expiry):
    assert first_expiry(scheme, tested, None, TODAY) == expiry
    assert first_expiry(scheme, tested, expiry, TODAY) == expiry


@pytest.mark.parametrize("scheme", Scheme)
def test_c2_not_a_day_more_can_be_given(scheme):
    with pytest.raises(Invalid, match=r"09\.03\.2027 at the latest"):
        first_expiry(scheme, HELD.tested_on, date(2027, 3, 10), TODAY)


def test_c2_less_can_be_given_under_dfccil_or_on_paper_only():
    less = date(2027, 3, 8)
    assert first_expiry(Scheme.DFCCIL, HELD.tested_on, less, TODAY) == less
    assert first_expiry(Scheme.ECOR, HELD.tested_on, less, TODAY, on_paper=True) == less
    with pytest.raises(Invalid, match="fixed"):
        first_expiry(Scheme.ECOR, HELD.tested_on, less, TODAY)


@pytest.mark.parametrize(
    ("tested", "asked", "field"),
    [
        (date(2026, 6, 2), None, "tested_on"),
        (date(26, 6, 1), None, "tested_on"),
        (TODAY, date(2026, 5, 31), "valid_until"),
    ],
)
def test_impossible_dates_are_refused_by_field(tested, asked, field):
    with pytest.raises(Invalid) as refusal:
        first_expiry(Scheme.DFCCIL, tested, asked, TODAY)
    assert refusal.value.field == field


@pytest.mark.parametrize(("day", "state"), [(8, "valid"), (9, "valid"), (10, "expired")])
def test_c2_a_certificate_is_still_valid_on_its_last_day(day, state):
    assert HELD.state(date(2027, 3, day)) == state


def test_c4_an_extension_after_expiry_leaves_the_gap_invalid():
    extended = HELD._replace(grants=(Grant(date(2027, 3, 20), date(2027, 3, 30)),))
    states = [extended.state(date(2027, 3, day)) for day in (9, 10, 19, 20, 30, 31)]
    assert states == ["valid", "expired", "expired", "valid", "valid", "expired"]


def test_c8_a_suspension_bars_its_own_days_only():
    orders = (Order(date(2026, 5, 10), OrderKind.SUSPEND), Order(date(2026, 5, 20), OrderKind.REINSTATE))
    states = [HELD._replace(orders=orders).state(date(2026, 5, day)) for day in (9, 10, 19, 20)]
    assert states == ["valid", "suspended", "suspended", "valid"]


def test_c8_a_revocation_is_final():
    revoked = HELD._replace(orders=(Order(TODAY, OrderKind.REVOKE),), superseded_on=TODAY)
    assert revoked.state(TODAY) == "revoked"
    assert possible_orders(revoked, TODAY) == []
    with pytest.raises(Conflict, match="revoked"):
        check_order(revoked, OrderKind.REINSTATE, TODAY)


def test_c8_the_latest_test_governs_even_where_an_older_certificate_runs_longer():
    newer = Validity("A/2", Scheme.DFCCIL, date(2026, 1, 5), date(2026, 2, 1))
    assert governing([newer, HELD], date(2024, 3, 9)) is None
    assert governing([newer, HELD], date(2026, 1, 4)) is HELD
    assert governing([newer, HELD], TODAY) is newer


@pytest.mark.parametrize(
    ("scheme", "grade", "lobby_requires", "has_one", "needed"),
    [
        (Scheme.DFCCIL, Grade.MTS, False, False, True),
        (Scheme.ECOR, Grade.CM, False, False, True),
        (Scheme.ECOR, Grade.MTS, True, False, False),
        (Scheme.DFCCIL, Grade.LPG, False, False, False),
        (Scheme.DFCCIL, Grade.LPG, True, False, True),
        (Scheme.DFCCIL, Grade.LPG, False, True, True),
        (None, Grade.SM, True, True, False),
    ],
)
def test_c1_who_needs_a_certificate(scheme, grade, lobby_requires, has_one, needed):
    assert needs_certificate(scheme, grade, TODAY, lobby_requires=lobby_requires, has_one=has_one) is needed


@pytest.mark.parametrize(
    ("certificate", "code"),
    [
        (None, "no_certificate"),
        (HELD._replace(first_expiry=date(2026, 5, 31)), "certificate_expired"),
        (HELD._replace(orders=(Order(TODAY, OrderKind.SUSPEND),)), "certificate_suspended"),
        (HELD._replace(orders=(Order(TODAY, OrderKind.REVOKE),)), "certificate_revoked"),
    ],
)
def test_c1_each_bar_has_its_code_and_citation(certificate, code):
    bar = Holding(MEMBER, Scheme.DFCCIL, True, certificate).bar(TODAY)
    assert (bar.code, bar.rule) == (code, "DFCCIL SR 93(1)/1")


def test_c1_a_valid_certificate_bars_nothing():
    assert Holding(MEMBER, Scheme.DFCCIL, True, HELD).bar(TODAY) is None


def test_an_operating_officer_issues_under_ecor_only_and_not_to_cabin_masters():
    officer = {Role.OPERATING_OFFICER}
    assert issuing_role(edition_on(Scheme.ECOR, TODAY), Grade.SM, officer) is Role.OPERATING_OFFICER
    for scheme, grade in [(Scheme.ECOR, Grade.CM), (Scheme.DFCCIL, Grade.SM)]:
        with pytest.raises(Forbidden, match="Principal"):
            issuing_role(edition_on(scheme, TODAY), grade, officer)


def test_a_correction_slip_is_one_more_entry_of_data(monkeypatch):
    slip = replace(edition_on(Scheme.DFCCIL, TODAY), in_force_from=TODAY, valid_months=24)
    monkeypatch.setattr(schemes, "EDITIONS", (*schemes.EDITIONS, slip))
    assert first_expiry(Scheme.DFCCIL, date(2026, 5, 31), None, TODAY) == date(2029, 5, 30)
    assert first_expiry(Scheme.DFCCIL, TODAY, None, TODAY) == date(2028, 5, 31)
