from flask import request
from flask_smorest import Blueprint
from marshmallow import Schema, fields

from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.importing.listed import import_trip_rows
from crewtrack.services.access import Permission
from crewtrack.web.current import ctx
from crewtrack.web.guard import needs

blueprint = Blueprint("api_trips", __name__, description="Runs, as another system reports them.")
MOST_ROWS = 20_000
_MOST_BYTES = 300 * MOST_ROWS


class TripSchema(Schema):
    """One run, for the OpenAPI document only. The importer checks it, as it checks a file's row."""

    crew_id = fields.String(required=True)
    start = fields.String(data_key="from", required=True)
    to = fields.String(required=True)
    departure = fields.String(required=True, metadata={"examples": ["2026-06-01T08:30"]})
    arrival = fields.String(allow_none=True)
    duty = fields.String(required=True, metadata={"examples": ["working", "learning", "spare"]})
    line = fields.String(allow_none=True)
    via = fields.String(allow_none=True, metadata={"description": "Stations passed, split by spaces."})
    train = fields.String(allow_none=True)


class CountsSchema(Schema):
    new = fields.Integer()
    updated = fields.Integer(metadata={"description": "Fuller records of runs that were on record."})
    known = fields.Integer(metadata={"description": "Already on record, so not added again."})
    ignored = fields.Integer(metadata={"description": "Rows that credit nothing."})
    breaches = fields.Integer(metadata={"description": "Working runs over a road that was not current."})
    contradicting = fields.Integer(metadata={"description": "Stored, though they disagree with the record."})
    held_back = fields.Integer(metadata={"description": "Runs that a person has withdrawn or corrected."})
    held_back_rows = fields.List(
        fields.String(), metadata={"description": "The first 200, with who and why."}
    )


@blueprint.url_value_preprocessor
def _limit_the_body(_endpoint: str | None, _values: object) -> None:
    """Sets the size limit. The view would be too late: the body is checked for JSON before it is called."""
    request.max_content_length = _MOST_BYTES


@blueprint.post("/trips")
@blueprint.doc(
    requestBody={"required": True, "content": {"application/json": {"schema": TripSchema(many=True)}}}
)
@blueprint.response(200, CountsSchema)
@needs(Permission.KEEP_REGISTER)
def add_trips() -> dict[str, object]:
    """Record up to 20,000 runs: all of them or none. Sending the same again adds nothing."""
    rows = request.get_json(silent=True)
    if isinstance(rows, list) and len(rows) > MOST_ROWS:
        raise Invalid(_("Send at most %(most)s runs at a time.", most=MOST_ROWS))
    if not isinstance(rows, list) or not all(isinstance(row, dict) for row in rows):
        raise Invalid(_("Send a list of objects, one for each run."))
    return import_trip_rows(ctx(), rows)
