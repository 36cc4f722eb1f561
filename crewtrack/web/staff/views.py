from flask import Blueprint, render_template

from crewtrack.web.guard import signed_in

blueprint = Blueprint("staff", __name__)


@blueprint.get("/search")
@signed_in
def search() -> str:
    return render_template("base.html")


@blueprint.get("/crew/<crew_id>")
@signed_in
def person(crew_id: str) -> str:
    return render_template("base.html")
