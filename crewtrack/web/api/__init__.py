"""The HTTP API, with the same permissions as the pages. Each module here may have a `blueprint`."""

import importlib
import pkgutil
from typing import Any

import flask_smorest
from apispec import BasePlugin
from flask import Flask

from crewtrack.web.api import errors

_ABOUT = (
    "Road learning, fitness and competency certificates, with the same permissions as the pages. "
    "A list is a plain array, and whole unless `page` or `page_size` is given."
)


class _Api(flask_smorest.Api):  # type: ignore[misc]
    ERROR_SCHEMA = errors.ErrorSchema


class _Guarded(BasePlugin):
    """Documents the guard's two answers on every route."""

    def operation_helper(self, path: str | None = None, operations: Any = None, **_rest: Any) -> None:
        for operation in operations.values():
            operation["responses"] = {401: "UNAUTHORIZED", 403: "FORBIDDEN"} | operation.get("responses", {})


def init_app(app: Flask) -> None:
    app.config.update(
        API_TITLE="crewtrack",
        API_VERSION="1",
        OPENAPI_VERSION="3.1.0",
        OPENAPI_URL_PREFIX="/api/v1",
        API_SPEC_OPTIONS={"info": {"description": _ABOUT}, "security": [{"token": []}]},
    )
    api = _Api(app, spec_kwargs={"extra_plugins": [_Guarded()]})
    api.spec.components.security_scheme(
        "token", {"type": "http", "scheme": "bearer", "description": "From `crewtrack user token NAME`."}
    )
    errors.init_app(app)
    for module in pkgutil.iter_modules(__path__, f"{__name__}."):
        if blueprint := getattr(importlib.import_module(module.name), "blueprint", None):
            app.extensions["csrf"].exempt(blueprint)  # a token is never sent by the browser unasked
            api.register_blueprint(blueprint, url_prefix="/api/v1")
