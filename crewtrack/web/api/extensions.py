from typing import Any

from flask import request
from flask_smorest import Blueprint
from marshmallow import Schema, fields

from crewtrack.rules.certificates.chain import Act, ExtensionState
from crewtrack.rules.roles import Role
from crewtrack.services.access import Permission
from crewtrack.services.certificates import extension_cases, extensions
from crewtrack.services.certificates.finding import find_certificate
from crewtrack.store.models.certificates import Extension
from crewtrack.web.api._times import IndianTime
from crewtrack.web.current import ctx
from crewtrack.web.guard import needs

blueprint = Blueprint("api_extensions", __name__, description="Extensions. The server dates each signature.")


class ReasonSchema(Schema):
    reason = fields.String(required=True)


class EndorsementSchema(Schema):
    satisfactory = fields.Boolean(required=True)
    remark = fields.String(load_default=None, metadata={"description": "Needed if unsatisfactory."})
    examined_on = fields.Date(
        load_default=None, metadata={"description": "By default the other examiner's date, or today."}
    )


class CountersignatureSchema(Schema):
    valid_until = fields.Date(required=True)


class PeriodCorrectionSchema(CountersignatureSchema, ReasonSchema):
    pass


class SignatureSchema(Schema):
    act = fields.Enum(Act, by_value=True)
    role = fields.Enum(Role, by_value=True)
    name = fields.String()
    designation = fields.String()
    signed_at = IndianTime()
    examined_on = fields.Date(allow_none=True)
    remark = fields.String()


class ExtensionSchema(Schema):
    id = fields.Integer()
    certificate_id = fields.Integer()
    state = fields.Enum(ExtensionState, by_value=True)
    waiting_for = fields.List(fields.Enum(Role, by_value=True))
    latest_allowed = fields.Date()
    valid_until = fields.Date(allow_none=True)
    signatures = fields.List(fields.Nested(SignatureSchema))
    earlier_findings = fields.List(fields.Nested(SignatureSchema))


@blueprint.post("/certificates/<int:certificate_id>/extensions")
@blueprint.arguments(ReasonSchema)
@blueprint.response(201, ExtensionSchema)
@needs(Permission.KEEP_REGISTER)
def ask(body: dict[str, str], certificate_id: int) -> dict[str, object]:
    """Ask for an extension, as the lobby supervisor."""
    return _shown(
        extensions.request_extension(ctx(), find_certificate(ctx(), certificate_id), body["reason"])
    )


@blueprint.get("/extensions/<int:extension_id>")
@blueprint.response(200, ExtensionSchema)
@needs(Permission.READ, or_own_record=True)
def show(extension_id: int) -> dict[str, object]:
    """Who has signed, and who is next."""
    return _shown(extensions.find_extension(ctx(), extension_id))


@blueprint.post("/extensions/<int:extension_id>/endorsements")
@blueprint.arguments(EndorsementSchema)
@blueprint.response(201, ExtensionSchema)
@needs(Permission.SIGN_EXTENSIONS)
def endorse(body: dict[str, Any], extension_id: int) -> dict[str, object]:
    """Record an examiner's finding. An unsatisfactory one ends the request."""
    extension = extensions.find_extension(ctx(), extension_id)
    extensions.endorse(ctx(), extension, body["satisfactory"], body["remark"] or "", body["examined_on"])
    return _shown(extension)


@blueprint.post("/extensions/<int:extension_id>/countersignature")
@blueprint.arguments(CountersignatureSchema)
@blueprint.response(201, ExtensionSchema)
@needs(Permission.SIGN_EXTENSIONS)
def countersign(body: dict[str, Any], extension_id: int) -> dict[str, object]:
    """Extend the certificate, from today."""
    extension = extensions.find_extension(ctx(), extension_id)
    extensions.countersign(ctx(), extension, body["valid_until"], request.url_root)
    return _shown(extension)


@blueprint.post("/extensions/<int:extension_id>/correction")
@blueprint.arguments(PeriodCorrectionSchema)
@blueprint.response(201, ExtensionSchema)
@needs(Permission.SIGN_EXTENSIONS)
def correct(body: dict[str, Any], extension_id: int) -> dict[str, object]:
    """Correct the last day of an extension, as its countersigner."""
    extension = extensions.find_extension(ctx(), extension_id)
    extensions.correct_period(ctx(), extension, body["valid_until"], body["reason"], request.url_root)
    return _shown(extension)


def _shown(extension: Extension) -> dict[str, object]:
    case = extension_cases.case_of(ctx(), extension)
    return {
        "id": extension.id,
        "certificate_id": extension.certificate_id,
        "state": extension.state,
        "waiting_for": case.request.waiting_for,
        "latest_allowed": case.limit.latest,
        "valid_until": extension.valid_until,
        "signatures": extension.signatures,
        "earlier_findings": extension_cases.earlier_findings(ctx(), case.holder, before=extension),
    }
