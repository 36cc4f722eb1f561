"""The one shape of every refusal: `{"message"}`, with `field` and `errors` where input is at fault."""

import json
from collections.abc import Iterator

from flask import Flask, Response, jsonify, request
from marshmallow import Schema, fields
from werkzeug.exceptions import BadRequest, HTTPException

from crewtrack.i18n import _
from crewtrack.web.current import is_api


class ErrorSchema(Schema):
    message = fields.String(required=True, metadata={"description": "What is wrong, and what to do."})
    field = fields.String(metadata={"description": "The field at fault, if one is."})
    errors = fields.Dict(
        fields.String(),
        fields.List(fields.String()),
        metadata={"description": "Every malformed field, with its faults."},
    )


def failure(status: int, message: str, field: str | None = None, **more: object) -> Response:
    response = jsonify(message=message, **({"field": field} if field else {}), **more)
    response.status_code = status
    if status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    return response


def init_app(app: Flask) -> None:
    app.before_request(_require_json)
    app.register_error_handler(422, _malformed)  # only the API's argument parser raises it


def _require_json() -> Response | None:
    """Refuses a body that is not JSON.

    The argument parser would take it for empty, and call its fields missing.
    """
    if not (is_api() and request.endpoint and request.get_data()):
        return None
    if not request.is_json:
        return failure(415, _("Send the body as JSON, with the header 'Content-Type: application/json'."))
    try:
        # JSON can escape half of a character, which is no text and which no database would store.
        json.dumps(request.get_json(), ensure_ascii=False).encode()
    except (BadRequest, RecursionError, UnicodeEncodeError):
        return failure(400, _("The body is not valid JSON. Check its quotes, commas and brackets."))
    return None


def _malformed(error: HTTPException) -> Response:
    by_place = getattr(error, "data", {}).get("messages", {})
    faults = {name: texts for place, found in by_place.items() for name, texts in _flattened(found, place)}
    message = " ".join(f"{name}: {' '.join(texts)}" for name, texts in faults.items())
    return failure(422, message or str(error.description), next(iter(faults), None), errors=faults)


def _flattened(found: object, place: str, path: tuple[str, ...] = ()) -> Iterator[tuple[str, list[str]]]:
    if isinstance(found, dict):
        for key, inner in found.items():
            yield from _flattened(inner, place, path if key == "_schema" else (*path, str(key)))
    else:
        yield ".".join(path) or place, [str(text) for text in (found if isinstance(found, list) else [found])]
