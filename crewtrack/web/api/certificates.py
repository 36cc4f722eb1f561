from typing import Any

from flask import Response, request
from flask_smorest import Blueprint
from marshmallow import Schema, fields

from crewtrack import clock
from crewtrack.documents.pdf import PDF_TYPE
from crewtrack.rules.certificates.validity import CertificateState
from crewtrack.rules.grades import Grade
from crewtrack.services.access import Permission
from crewtrack.services.certificates import finding, issuing, pdfs
from crewtrack.services.staff.people import find_person
from crewtrack.web.api.paging import paged
from crewtrack.web.current import ctx
from crewtrack.web.downloads import download
from crewtrack.web.guard import needs

blueprint = Blueprint("api_certificates", __name__, description="Competency certificates.")


class HolderQuery(Schema):
    crew_id = fields.String(required=True)


class RevisionQuery(Schema):
    revision = fields.Integer(load_default=None, metadata={"description": "From 1; the latest by default."})


class IssueSchema(HolderQuery):
    tested_on = fields.Date(required=True)
    valid_until = fields.Date(load_default=None)
    tested_for = fields.Enum(
        Grade,
        load_default=None,
        metadata={"description": "The higher grade that an MTS or CM was tested for."},
    )


class CertificateSchema(Schema):
    id = fields.Integer()
    crew_id = fields.String()
    number = fields.String()
    scheme = fields.String(metadata={"description": "dfccil, ecor, or the code of a scheme that was added."})
    grade = fields.Enum(Grade, metadata={"description": "The grade that the test was for."})
    tested_on = fields.Date()
    first_expiry = fields.Date()
    valid_until = fields.Date(metadata={"description": "With its extensions."})
    state = fields.Enum(CertificateState, by_value=True)
    verify_url = fields.String()


@blueprint.post("/certificates")
@blueprint.arguments(IssueSchema)
@blueprint.response(201, CertificateSchema)
@needs(Permission.ISSUE_CERTIFICATES)
def issue(body: dict[str, Any]) -> dict[str, object]:
    """Issue a certificate. It supersedes the one that the person holds."""
    person = find_person(ctx(), body["crew_id"])
    issued = issuing.issue(
        ctx(), person, body["tested_on"], body["valid_until"], request.url_root, body["tested_for"]
    )
    return _shown(finding.held(ctx(), issued))


@blueprint.get("/certificates")
@blueprint.arguments(HolderQuery, location="query")
@blueprint.response(200, CertificateSchema(many=True))
@paged(blueprint)
@needs(Permission.READ, or_own_record=True)
def index(query: dict[str, str]) -> list[dict[str, object]]:
    """A person's certificates, newest first."""
    return [_shown(held) for held in finding.certificates_of(ctx(), find_person(ctx(), query["crew_id"]))]


@blueprint.get("/certificates/<int:certificate_id>/pdf")
@blueprint.arguments(RevisionQuery, location="query")
@blueprint.response(200, {"type": "string", "format": "binary"}, content_type=PDF_TYPE)
@needs(Permission.READ, or_own_record=True)
def pdf(query: dict[str, int | None], certificate_id: int) -> Response:
    """The PDF to print. It is stamped if suspended or revoked; with `revision`, it is the stored file."""
    certificate = finding.find_certificate(ctx(), certificate_id)
    if query["revision"] is None:
        content = pdfs.pdf_to_print(ctx(), certificate, request.url_root)
    else:
        content = pdfs.certificate_pdf(ctx(), certificate, request.url_root, query["revision"])
    reply = download(content, f"certificate-{certificate.number}.pdf")
    reply.headers["Certificate-State"] = finding.held(ctx(), certificate).validity.state(clock.today()).value
    return reply


def _shown(held: finding.Held) -> dict[str, object]:
    row, validity = held
    return validity._asdict() | {
        "crew_id": row.person.crew_id,
        "valid_until": validity.expiry(clock.today()),
        "state": validity.state(clock.today()),
        "verify_url": finding.verify_url(ctx(), row, request.url_root),
    }
