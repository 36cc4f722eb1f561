from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crewtrack.errors import Conflict, Forbidden, Invalid, Refusal
from crewtrack.rules.certificates.chain import Act, Request, Signer, Step
from crewtrack.rules.certificates.limits import chain_for
from crewtrack.rules.certificates.schemes import Scheme
from crewtrack.rules.grades import Grade
from crewtrack.rules.roles import Role

TODAY = date(2026, 6, 1)
HOLDER = 7
INSPECTOR, SIGNALS, SAFETY = Role.TRAFFIC_INSPECTOR, Role.SIGNAL_SUPERVISOR, Role.SAFETY_OFFICER


def sign(request, act, account, *roles, staff=None, examined_on=None):
    signer = Signer(account, staff)
    return request.after(Step(act, request.role_for(act, signer, set(roles)), signer, examined_on))


def requested(scheme=Scheme.DFCCIL, grade=Grade.SM):
    blank = Request(chain_for(scheme, grade, TODAY), HOLDER, TODAY)
    return sign(blank, Act.REQUEST, 1, Role.LOBBY_SUPERVISOR)


@pytest.mark.parametrize(("first", "second"), [(INSPECTOR, SIGNALS), (SIGNALS, INSPECTOR)])
def test_a_station_master_is_endorsed_twice_in_either_order_then_countersigned(first, second):
    request = sign(requested(), Act.ENDORSE, 2, first)
    assert (request.state, request.waiting_for) == ("requested", (second,))
    request = sign(request, Act.ENDORSE, 3, second)
    assert (request.state, request.waiting_for) == ("recommended", (SAFETY,))
    request = sign(request, Act.COUNTERSIGN, 4, SAFETY)
    assert (request.state, request.waiting_for) == ("granted", ())


def test_multi_tasking_staff_need_the_inspector_and_the_area_officer():
    request = sign(requested(grade=Grade.MTS), Act.ENDORSE, 2, INSPECTOR)
    with pytest.raises(Forbidden, match="Area Officer"):
        sign(request, Act.COUNTERSIGN, 3, SAFETY)
    assert sign(request, Act.COUNTERSIGN, 3, Role.AREA_OFFICER).state == "granted"


def test_under_ecor_one_officer_signs():
    request = requested(Scheme.ECOR, Grade.CM)
    with pytest.raises(Conflict, match="no endorsement"):
        sign(request, Act.ENDORSE, 2, INSPECTOR)
    assert sign(request, Act.COUNTERSIGN, 2, Role.OPERATING_OFFICER).state == "granted"


def test_c6_the_countersignature_comes_last():
    with pytest.raises(Conflict, match="waiting for: S&T supervisor"):
        sign(sign(requested(), Act.ENDORSE, 2, INSPECTOR), Act.COUNTERSIGN, 4, SAFETY)


def test_c6_two_inspectors_do_not_make_a_joint_examination():
    with pytest.raises(Conflict, match="S&T supervisor"):
        sign(sign(requested(), Act.ENDORSE, 2, INSPECTOR), Act.ENDORSE, 3, INSPECTOR)


def test_c6_two_accounts_of_one_person_are_one_signer():
    with pytest.raises(Forbidden, match="already signed"):
        sign(sign(requested(), Act.ENDORSE, 2, INSPECTOR, staff=9), Act.ENDORSE, 3, SIGNALS, staff=9)


def test_c5_an_unsatisfactory_finding_ends_the_request():
    request = sign(requested(), Act.FAIL, 2, INSPECTOR)
    with pytest.raises(Conflict, match="Found unsatisfactory"):
        sign(request, Act.ENDORSE, 3, SIGNALS)


def test_c5_a_joint_examination_has_one_date():
    examined = date(2026, 5, 30)
    request = sign(requested(), Act.ENDORSE, 2, INSPECTOR, examined_on=examined)
    assert request.examination_date(None, TODAY) == request.examination_date(examined, TODAY) == examined
    with pytest.raises(Invalid, match=r"30\.05\.2026"):
        request.examination_date(TODAY, TODAY)


def test_an_examination_is_neither_in_the_future_nor_stale():
    assert requested().examination_date(None, TODAY) == TODAY
    assert requested().examination_date(date(2026, 5, 2), TODAY) == date(2026, 5, 2)
    for day in (date(2026, 5, 1), date(2026, 6, 2)):
        with pytest.raises(Invalid):
            requested().examination_date(day, TODAY)


attempts = st.tuples(
    st.sampled_from([Act.ENDORSE, Act.ENDORSE, Act.COUNTERSIGN]),
    st.integers(1, 7),
    st.sets(st.sampled_from([INSPECTOR, SIGNALS, SAFETY, Role.ADMIN]), min_size=2),
)


@settings(derandomize=True, deadline=None)
@given(st.lists(attempts, min_size=10, max_size=25))
def test_no_sequence_of_attempts_shortcuts_the_chain(sequence):
    request = requested()
    for act, person, roles in sequence:
        with suppress(Refusal):
            request = sign(request, act, person, *roles, staff=person)
    people = [step.signer.account for step in request.steps]
    assert len(set(people)) == len(people)
    assert HOLDER not in people
    if request.state == "granted":
        roles = [step.role for step in request.steps[1:]]
        assert roles in ([INSPECTOR, SIGNALS, SAFETY], [SIGNALS, INSPECTOR, SAFETY])
