"""Unsatisfactory findings and fails that no later pass has answered (C5, C9)."""

from datetime import date

from sqlalchemy import (
    BindParameter,
    ColumnElement,
    Date,
    Executable,
    Integer,
    bindparam,
    exists,
    select,
    union_all,
)
from sqlalchemy.orm import Session, aliased

from crewtrack.rules.certificates.chain import Act
from crewtrack.rules.certificates.courses import PlaceState
from crewtrack.store.models.certificates import Certificate, Extension, Signature
from crewtrack.store.models.courses import CourseRow, PlaceRow, ResultRow


def adverse_days(db: Session, person_id: int, on: date) -> list[date]:
    """The days on which the person was found unsatisfactory or failed, with no answer by that day.

    A finding is answered by a certificate from a later test, or by a later request that was granted.
    """
    return sorted(db.scalars(_ADVERSE, {"person": person_id, "on": on}))


def _adverse() -> Executable:
    person = bindparam("person", type_=Integer)
    on = bindparam("on", type_=Date)
    newer = aliased(Certificate)
    granted = aliased(Extension)
    retested = exists().where(
        newer.person_id == person,
        newer.withdrawn_in.is_(None),
        newer.tested_on > Signature.examined_on,
        newer.tested_on <= on,
    )
    extended = exists().where(
        granted.certificate_id == Certificate.id, granted.id > Extension.id, granted.granted_on <= on
    )
    findings = select(Signature.examined_on).join(Extension).join(Certificate)
    findings = findings.where(
        Certificate.person_id == person, Signature.act == Act.FAIL, Signature.examined_on <= on
    )
    fails = (
        select(ResultRow.tested_on).join(PlaceRow).where(ResultRow.person_id == person, unanswered_fail(on))
    )
    return union_all(findings.where(~retested, ~extended), fails)


def unanswered_fail(on: date | BindParameter[date]) -> ColumnElement[bool]:
    """The condition that a result, joined to its place, is a fail with no pass after it by that day.

    A withdrawn result counts for nothing, and nor does a pass whose certificate was withdrawn.
    """
    later = aliased(ResultRow)
    place = aliased(PlaceRow)
    course = aliased(CourseRow)
    failed_in = aliased(CourseRow)
    issued = aliased(Certificate)
    renews = (
        select(failed_in.renews)
        .where(failed_in.id == PlaceRow.course_id)
        .correlate(PlaceRow)
        .scalar_subquery()
    )
    passed = exists().where(
        later.person_id == ResultRow.person_id,
        later.result == PlaceState.PASSED,
        later.id > ResultRow.id,
        later.withdrawn_in.is_(None),
        later.tested_on.between(ResultRow.tested_on, on),
        ~exists().where(issued.id == later.certificate_id, issued.withdrawn_in.is_not(None)),
        place.id == later.place_id,
        course.id == place.course_id,
        course.renews.is_not_distinct_from(renews),
    )
    certified = exists().where(
        (Certificate.person_id == ResultRow.person_id) & Certificate.in_force() & renews.is_(None),
        (Certificate.tested_on > ResultRow.tested_on) & (Certificate.tested_on <= on),
    )
    is_a_fail = (ResultRow.result == PlaceState.FAILED) & ResultRow.in_force()
    return is_a_fail & (ResultRow.tested_on <= on) & ~passed & ~certified


_ADVERSE = _adverse()  # built once, as every fitness check asks it
