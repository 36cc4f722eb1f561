"""The station staff's certificates, with a request at every stage of the extension chain."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

from crewtrack.demo.division import Division
from crewtrack.demo.geography import STATION_UNITS
from crewtrack.rules.certificates.schemes import Scheme
from crewtrack.rules.certificates.validity import OrderKind
from crewtrack.rules.dates import add_months
from crewtrack.rules.grades import Grade
from crewtrack.services.certificates import extensions
from crewtrack.services.certificates.finding import find_certificate
from crewtrack.services.certificates.institute import (
    base_url,
    certificate_settings,
    save_certificate_settings,
)
from crewtrack.services.certificates.issuing import issue_course, make_order
from crewtrack.services.certificates.paper import add_paper_certificate
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.lobby_settings import details_of, set_lobby
from crewtrack.services.staff.people import find_person
from crewtrack.store.models.staff import Person

_ECOR_UNIT = STATION_UNITS[0]
_INSTITUTE = "Amalgarh Training Institute"
_NO_PLACE = "The refresher has fallen due, and the next two courses at the institute are full."
_KNOWS_THE_WORK = "Answered well on block working, signal failures and shunting."


def add(division: Division) -> None:
    _name_the_institute(division)
    _follow_ecor(division)
    staff: dict[Grade, list[Person]] = defaultdict(list)
    for crew_id in division.cast["station"]:
        person = find_person(division.ctx, crew_id)
        if person.lobby.code != _ECOR_UNIT:
            staff[person.grade].append(person)
    masters = staff[Grade.SM]
    assistants = staff[Grade.ASM]
    helpers = staff[Grade.MTS]

    _request(division, _paper(division, masters.pop(), 40))
    _request(division, _paper(division, masters.pop(), 25), ["inspector"])
    _request(division, _paper(division, assistants.pop(), 12), ["inspector", "signals"])
    _request(division, _paper(division, helpers.pop(), -6), ["inspector"])
    _grant(division, _request(division, _paper(division, masters.pop(), 5), ["signals", "inspector"]))
    _fail(division, _request(division, _paper(division, assistants.pop(), 55)))
    _paper(division, assistants.pop(), -100, extended_by=125)
    _paper(division, masters.pop(), 70)  # left for the visitor to ask about
    _suspend(division, _paper(division, helpers.pop(), 400))
    helpers.pop()  # newly posted, with no certificate yet

    course = [assistants.pop(), helpers.pop()]
    for person in course:
        _paper(division, person, 20)
    for person in (person for people in staff.values() for person in people):
        _paper(division, person, division.rng.randrange(100, 1000))
    with division.acting_as("principal") as ctx:
        issue_course(ctx, [person.crew_id for person in course], division.ago(2), None, base_url(ctx))


def _name_the_institute(division: Division) -> None:
    named = replace(certificate_settings(division.ctx), name=_INSTITUTE, name_in_hindi="अमलगढ़ प्रशिक्षण संस्थान")
    save_certificate_settings(division.ctx, named)


def _follow_ecor(division: Division) -> None:
    unit = find_lobby(division.ctx, _ECOR_UNIT)
    set_lobby(division.ctx, unit, details_of(unit)._replace(scheme=Scheme.ECOR))
    people = [find_person(division.ctx, crew_id) for crew_id in division.cast["station"]]
    first, *others = (
        posted for posted in people if posted.lobby.code == _ECOR_UNIT and posted.grade is not Grade.MTS
    )
    _request(division, _paper(division, first, 18))
    for person in others:
        _paper(division, person, division.rng.randrange(100, 1000))


def _paper(division: Division, person: Person, days_left: int, extended_by: int = 0) -> int:
    tested_on = add_months(division.ago(-days_left - 1), -36)
    expiry = add_months(tested_on, 36) - timedelta(days=1)
    certificate = add_paper_certificate(
        division.ctx,
        person,
        f"ATI/{tested_on.year}/{person.id:03}",
        tested_on,
        issued_by=f"Principal, {_INSTITUTE}",
        extended_on=expiry if extended_by else None,
        extended_until=expiry + timedelta(days=extended_by) if extended_by else None,
    )
    assert certificate is not None  # the demo starts empty
    return certificate.id


def _request(division: Division, certificate_id: int, examiners: Sequence[str] = ()) -> int:
    with division.acting_as("supervisor") as ctx:
        extension_id = extensions.request_extension(ctx, find_certificate(ctx, certificate_id), _NO_PLACE).id
    for examiner in examiners:
        with division.acting_as(examiner) as ctx:
            extensions.endorse(ctx, extensions.find_extension(ctx, extension_id), True, _KNOWS_THE_WORK)
    return extension_id


def _grant(division: Division, extension_id: int) -> None:
    with division.acting_as("safety") as ctx:
        extension = extensions.find_extension(ctx, extension_id)
        extensions.countersign(ctx, extension, add_months(division.today, 5), base_url(ctx))


def _fail(division: Division, extension_id: int) -> None:
    with division.acting_as("signals") as ctx:
        remark = "Could not explain how to work trains when the points fail."
        extensions.endorse(ctx, extensions.find_extension(ctx, extension_id), False, remark)


def _suspend(division: Division, certificate_id: int) -> None:
    with division.acting_as("principal") as ctx:
        reason = "Until the inquiry into a shunting incident has reported."
        make_order(ctx, find_certificate(ctx, certificate_id), OrderKind.SUSPEND, reason)
