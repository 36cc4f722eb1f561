from flask import Blueprint, render_template

from crewtrack.web.guard import signed_in

blueprint = Blueprint("home", __name__)


@blueprint.get("/")
@signed_in
def landing() -> str:
    return render_template("base.html")
