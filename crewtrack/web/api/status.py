from flask_smorest import Blueprint
from marshmallow import Schema, fields
from marshmallow.validate import OneOf

from crewtrack.rules.terms import State
from crewtrack.services.access import Permission
from crewtrack.services.staff.people import find_person
from crewtrack.services.standing import person_standing
from crewtrack.web.api.paging import paged
from crewtrack.web.current import asked_day, ctx
from crewtrack.web.guard import needs

blueprint = Blueprint("api_status", __name__, description="How a person stands on their sections.")


class OnQuery(Schema):
    on = fields.String(metadata={"description": "As on this date, ISO or day first; today by default."})


class PortionSchema(Schema):
    crew_id = fields.String()
    section = fields.String()
    start = fields.String(data_key="from", attribute="from")
    to = fields.String()
    state = fields.String(validate=OneOf([state.value for state in State]))
    last_run = fields.String(allow_none=True, metadata={"format": "date"})
    valid_until = fields.String(allow_none=True, metadata={"format": "date"})
    owed_up = fields.Integer()
    owed_down = fields.Integer()
    night_up = fields.Integer()
    night_down = fields.Integer()
    lines_owed = fields.List(fields.String())
    rule = fields.String()
    reason = fields.String()


@blueprint.get("/crew/<crew_id>/status")
@blueprint.arguments(OnQuery, location="query")
@blueprint.response(200, PortionSchema(many=True))
@paged(blueprint)
@needs(Permission.READ, or_own_record=True)
def status(_query: object, crew_id: str) -> list[dict[str, object]]:
    """A row for each portion of each section that the person is rostered on."""
    return list(person_standing(ctx(), find_person(ctx(), crew_id, formerly=True), asked_day()).rows())
