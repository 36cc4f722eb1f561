import logging

from flask import Blueprint, jsonify
from flask.typing import ResponseReturnValue

from crewtrack.errors import Unavailable
from crewtrack.services.upkeep.upgrading import is_up_to_date
from crewtrack.web.current import ctx
from crewtrack.web.guard import public

blueprint = Blueprint("health", __name__)
log = logging.getLogger(__name__)


@blueprint.get("/healthz")
@public
def check() -> ResponseReturnValue:
    """Answers 200 if the database works and is of this version. Otherwise the cause goes to the log only."""
    try:
        if is_up_to_date(ctx()):
            return jsonify(status="ok")
        log.error("The database is not of this version. Run 'crewtrack init'.")
    except Unavailable as refusal:
        log.error("%s", refusal.message)
    return jsonify(status="unavailable"), 503
