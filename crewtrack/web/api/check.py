"""The fitness check of the API."""

from flask_smorest import Blueprint
from marshmallow import Schema, fields

from crewtrack.services.access import Permission
from crewtrack.services.desk import fitness
from crewtrack.services.staff.people import find_person
from crewtrack.web.api.status import OnQuery
from crewtrack.web.current import asked_day, ctx
from crewtrack.web.guard import needs

blueprint = Blueprint("api_check", __name__, description="Whether a person may work a run.")


class RunQuery(OnQuery):
    start = fields.String(data_key="from", load_default=None)
    end = fields.String(data_key="to", load_default=None)
    via = fields.String(load_default=None, metadata={"description": "If more than one way joins the two."})
    loco = fields.String(load_default=None, metadata={"description": "The loco type, such as WAG-9."})


class FindingSchema(Schema):
    code = fields.String()
    text = fields.String()
    rule = fields.String()


class FitnessSchema(Schema):
    fit = fields.Boolean()
    reasons = fields.List(fields.Nested(FindingSchema))
    advice = fields.List(fields.Nested(FindingSchema))
    crew_id = fields.String()
    on = fields.String(metadata={"format": "date"})
    road_checked = fields.Boolean()
    stations = fields.List(fields.String(), metadata={"description": "The path that was checked."})
    note = fields.String(allow_none=True)
    loco = fields.String(allow_none=True)


@blueprint.get("/crew/<crew_id>/check")
@blueprint.arguments(RunQuery, location="query")
@blueprint.response(200, FitnessSchema)
@needs(Permission.READ, or_own_record=True)
def check(query: dict[str, str | None], crew_id: str) -> dict[str, object]:
    """Road, declaration, absence, certificate and other tests. Without a route, all but the road."""
    person = find_person(ctx(), crew_id, formerly=True)
    path = fitness.asked_path(ctx(), person.lobby, query["start"], query["end"], query["via"])
    return fitness.check(ctx(), person, path, asked_day(), query["loco"]).as_data()
