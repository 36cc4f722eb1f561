"""The HTTP API, with the same permissions as the pages. Each module here may have a `blueprint`."""

import importlib
import pkgutil

from flask import Flask
from flask_smorest import Api


def init_app(app: Flask) -> None:
    app.config.update(
        API_TITLE="crewtrack",
        API_VERSION="1",
        OPENAPI_VERSION="3.1.0",
        OPENAPI_URL_PREFIX="/api/v1",
    )
    api = Api(app)
    for module in pkgutil.iter_modules(__path__, f"{__name__}."):
        if blueprint := getattr(importlib.import_module(module.name), "blueprint", None):
            app.extensions["csrf"].exempt(blueprint)  # a token is never sent by the browser unasked
            api.register_blueprint(blueprint, url_prefix="/api/v1")
