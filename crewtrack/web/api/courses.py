from typing import Any

from flask import request
from flask_smorest import Blueprint
from marshmallow import Schema, fields, validate

from crewtrack.rules.certificates.courses import RESULTS, PlaceState
from crewtrack.rules.grades import Grade
from crewtrack.services.access import Permission
from crewtrack.services.courses import places
from crewtrack.services.courses.results import Marked, enter_results
from crewtrack.services.staff.people import find_person
from crewtrack.store.models.courses import CourseRow, PlaceRow
from crewtrack.web.current import ctx
from crewtrack.web.guard import needs

blueprint = Blueprint("api_courses", __name__, description="Refresher courses.")


class CourseSchema(Schema):
    id = fields.Integer(dump_only=True)
    name = fields.String(required=True)
    first_day = fields.Date(required=True)
    last_day = fields.Date(required=True)
    seats = fields.Integer(required=True, strict=True)
    grades = fields.List(fields.String(validate=validate.OneOf(list(map(str, Grade)))), load_default=list)
    renews = fields.String(load_default=None, metadata={"description": "Another test, such as REFT."})


class NomineeSchema(Schema):
    crew_id = fields.String(required=True)


class ResultSchema(Schema):
    result = fields.String(required=True, validate=validate.OneOf(list(map(str, RESULTS))))
    tested_on = fields.Date(required=True)
    days_attended = fields.Integer(
        load_default=None, strict=True, metadata={"description": "All by default."}
    )
    marks = fields.Integer(load_default=None, strict=True)
    remark = fields.String(load_default=None)
    valid_until = fields.Date(
        load_default=None, load_only=True, metadata={"description": "Needed for another test."}
    )
    certificate_id = fields.Integer(dump_only=True, allow_none=True)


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
    return places.add_course(ctx(), **body)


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
    marked = Marked(PlaceState(body["result"]), body["days_attended"], body["marks"], body["remark"] or "")
    enter_results(ctx(), {place_id: marked}, body["tested_on"], body["valid_until"], request.url_root)
    return places.find_place(ctx(), place_id)
