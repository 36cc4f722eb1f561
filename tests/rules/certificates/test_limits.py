from datetime import date, timedelta

import pytest

from crewtrack.errors import Conflict, Invalid
from crewtrack.rules.certificates.limits import check_period, check_request, extension_limit
from crewtrack.rules.certificates.schemes import Scheme
from crewtrack.rules.certificates.validity import Grant, Order, OrderKind, Validity
from crewtrack.rules.grades import Grade

DAY = timedelta(days=1)
EXPIRY = date(2027, 3, 9)
LIMITS = {Scheme.DFCCIL: date(2028, 3, 9), Scheme.ECOR: date(2027, 9, 9)}
EXTENDABLE = [
    *[(Scheme.DFCCIL, grade) for grade in (Grade.SM, Grade.ASM, Grade.MTS)],
    *[(Scheme.ECOR, grade) for grade in (Grade.SMR, Grade.SS, Grade.SM, Grade.ASM, Grade.CM)],
]


def held(scheme, **more):
    return Validity("A/1", scheme, date(2024, 3, 10), EXPIRY)._replace(**more)


@pytest.mark.parametrize(("scheme", "grade"), EXTENDABLE)
def test_c4_a_request_can_be_made_from_ninety_days_before_expiry(scheme, grade):
    opens = date(2026, 12, 9)
    with pytest.raises(Conflict, match=r"from 09\.12\.2026"):
        check_request(held(scheme), grade, opens - DAY, 90)
    assert check_request(held(scheme), grade, opens, 90)
    assert check_request(held(scheme), grade, opens + DAY, 90)


@pytest.mark.parametrize(("scheme", "grade"), EXTENDABLE)
def test_c3_a_request_can_be_made_after_expiry_up_to_the_limit(scheme, grade):
    assert check_request(held(scheme), grade, LIMITS[scheme] - DAY, 90)
    assert check_request(held(scheme), grade, LIMITS[scheme], 90)
    with pytest.raises(Conflict, match="Only a new certificate"):
        check_request(held(scheme), grade, LIMITS[scheme] + DAY, 90)


@pytest.mark.parametrize("scheme", Scheme)
def test_c3_an_extension_ends_after_the_present_expiry(scheme):
    for until in (EXPIRY - DAY, EXPIRY):
        with pytest.raises(Invalid, match="after the present expiry"):
            check_period(held(scheme), until, EXPIRY - 5 * DAY)
    check_period(held(scheme), EXPIRY + DAY, EXPIRY - 5 * DAY)


@pytest.mark.parametrize("scheme", Scheme)
def test_c3_an_extension_does_not_end_in_the_past(scheme):
    today = EXPIRY + 30 * DAY
    with pytest.raises(Invalid, match="before it is signed"):
        check_period(held(scheme), today - DAY, today)
    check_period(held(scheme), today, today)


@pytest.mark.parametrize("scheme", Scheme)
def test_c3_two_extensions_together_cannot_pass_the_limit(scheme):
    once = held(scheme, grants=(Grant(EXPIRY, date(2027, 7, 1)),))
    check_period(once, LIMITS[scheme] - DAY, date(2027, 6, 1))
    check_period(once, LIMITS[scheme], date(2027, 6, 1))
    with pytest.raises(Invalid, match=r"first expiry on 09\.03\.2027"):
        check_period(once, LIMITS[scheme] + DAY, date(2027, 6, 1))


@pytest.mark.parametrize("scheme", Scheme)
def test_c3_a_certificate_extended_to_the_limit_takes_no_further_request(scheme):
    with pytest.raises(Conflict, match="Only a new certificate"):
        check_request(held(scheme, grants=(Grant(EXPIRY, LIMITS[scheme]),)), Grade.SM, LIMITS[scheme], 90)


@pytest.mark.parametrize(
    ("scheme", "expiry", "latest"),
    [
        (Scheme.DFCCIL, date(2027, 2, 27), date(2028, 2, 27)),
        (Scheme.DFCCIL, date(2028, 2, 29), date(2029, 2, 28)),
        (Scheme.ECOR, date(2027, 2, 27), date(2027, 8, 27)),
        (Scheme.ECOR, date(2027, 8, 31), date(2028, 2, 29)),
    ],
)
def test_c3_the_limit_is_in_calendar_months(scheme, expiry, latest):
    assert extension_limit(held(scheme, first_expiry=expiry), expiry).latest == latest


@pytest.mark.parametrize("grade", sorted(set(Grade) - {Grade.SM, Grade.ASM, Grade.MTS}))
def test_c7_dfccil_has_no_procedure_for_other_grades(grade):
    with pytest.raises(Invalid, match="no extension procedure"):
        check_request(held(Scheme.DFCCIL), grade, EXPIRY, 90)


@pytest.mark.parametrize("scheme", Scheme)
@pytest.mark.parametrize(
    ("change", "word"),
    [
        ({"orders": (Order(EXPIRY, OrderKind.SUSPEND),)}, "suspended"),
        ({"orders": (Order(EXPIRY, OrderKind.REVOKE),)}, "revoked"),
        ({"superseded_on": EXPIRY}, "superseded"),
    ],
)
def test_c8_a_certificate_that_is_out_of_force_cannot_be_extended(scheme, change, word):
    with pytest.raises(Conflict, match=word):
        check_request(held(scheme, **change), Grade.SM, EXPIRY, 90)
