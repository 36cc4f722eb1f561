from typing import Any

from flask import request
from flask_smorest import Blueprint
from marshmallow import Schema, fields, validate

from crewtrack.rules.certificates.courses import RESULTS, PlaceState
from crewtrack.rules.grades import Grade
from crewtrack.services.access import Permission
from crewtrack.services.courses import places
from crewtrack.services.courses.results import Marked, correct_result, enter_results, withdraw_result
from crewtrack.services.staff.people import find_person
from crewtrack.store.models.courses import CourseRow, PlaceRow
from crewtrack.web.current import ctx
from crewtrack.web.guard import needs

blueprint = Blueprint("api_courses", __name__, description="Refresher courses.")


class _Marks(fields.Float):
    """A number that may have a fraction. A whole one is written as an integer."""

    def _serialize(self, value: Any, attr: str | None, obj: Any, **kwargs: Any) -> Any:
        return value


class CourseSchema(Schema):
    id = fields.Integer(dump_only=True)
    name = fields.String(required=True)
    first_day = fields.Date(required=True)
    last_day = fields.Date(required=True)
    seats = fields.Integer(required=True, strict=True)
    grades = fields.List(fields.String(validate=validate.OneOf(list(map(str, Grade)))), load_default=list)
    renews = fields.String(load_default=None, metadata={"description": "Another test, such as REFT."})
    venue = fields.String(load_default="")
    reporting_time = fields.String(load_default="")
    reference = fields.String(load_default="", metadata={"description": "For the call letters."})
    on_sundays = fields.Boolean(load_default=False)
    holidays = fields.List(fields.Date(), load_default=list)


class NomineeSchema(Schema):
    crew_id = fields.String(required=True)


class ResultSchema(Schema):
    result = fields.String(required=True, validate=validate.OneOf(list(map(str, RESULTS))))
    tested_on = fields.Date(required=True)
    days_attended = fields.Integer(
        load_default=None,
        strict=True,
        metadata={"description": "By default, every teaching day up to the test."},
    )
    marks = _Marks(load_default=None)
    remark = fields.String(load_default=None)
    valid_until = fields.Date(
        load_default=None, load_only=True, metadata={"description": "Needed for another test."}
    )
    certificate_id = fields.Integer(dump_only=True, allow_none=True)


class WithdrawalSchema(Schema):
    reason = fields.String(required=True)


class CorrectionSchema(ResultSchema, WithdrawalSchema):
    pass


class PlaceSchema(Schema):
    id = fields.Integer()
    course_id = fields.Integer()
    crew_id = fields.String(attribute="person.crew_id")
    state = fields.Enum(PlaceState, by_value=True)
    results = fields.List(fields.Nested(ResultSchema))


@blueprint.post("/courses")
@blueprint.arguments(CourseSchema)
@blueprint.response(201, CourseSchema)
@needs(Permission.ISSUE_CERTIFICATES)
def add_course(body: dict[str, Any]) -> CourseRow:
    """Add a course."""
    details = places.CourseDetails._make(body.pop(name) for name in places.CourseDetails._fields)
    return places.add_course(ctx(), **body, details=details)


@blueprint.post("/courses/<int:course_id>/places")
@blueprint.arguments(NomineeSchema)
@blueprint.response(201, PlaceSchema)
@needs(Permission.KEEP_REGISTER, Permission.ISSUE_CERTIFICATES)
def nominate(body: dict[str, str], course_id: int) -> PlaceRow:
    """Nominate someone. The principal's nominee is accepted at once while a seat is free."""
    return places.nominate(
        ctx(), places.find_course(ctx(), course_id), [find_person(ctx(), body["crew_id"])]
    )[0]


@blueprint.post("/places/<int:place_id>/result")
@blueprint.arguments(ResultSchema)
@blueprint.response(201, PlaceSchema)
@needs(Permission.ISSUE_CERTIFICATES)
def add_result(body: dict[str, Any], place_id: int) -> PlaceRow:
    """Enter a result, or a retest after a fail. A pass issues the certificate."""
    enter_results(ctx(), {place_id: _marked(body)}, body["tested_on"], body["valid_until"], request.url_root)
    return places.find_place(ctx(), place_id)


@blueprint.post("/places/<int:place_id>/result/withdrawal")
@blueprint.arguments(WithdrawalSchema)
@blueprint.response(201, PlaceSchema)
@needs(Permission.ISSUE_CERTIFICATES)
def take_back_result(body: dict[str, str], place_id: int) -> PlaceRow:
    """Withdraw the latest result, with any certificate that it issued."""
    withdraw_result(ctx(), places.find_place(ctx(), place_id), body["reason"])
    return places.find_place(ctx(), place_id)


@blueprint.post("/places/<int:place_id>/result/correction")
@blueprint.arguments(CorrectionSchema)
@blueprint.response(201, PlaceSchema)
@needs(Permission.ISSUE_CERTIFICATES)
def replace_result(body: dict[str, Any], place_id: int) -> PlaceRow:
    """Replace the latest result. A pass that keeps its dates also keeps its certificate."""
    place = places.find_place(ctx(), place_id)
    dates = (body["tested_on"], body["valid_until"])
    correct_result(ctx(), place, _marked(body), *dates, body["reason"], request.url_root)
    return places.find_place(ctx(), place_id)


def _marked(body: dict[str, Any]) -> Marked:
    return Marked(PlaceState(body["result"]), body["days_attended"], body["marks"], body["remark"] or "")
