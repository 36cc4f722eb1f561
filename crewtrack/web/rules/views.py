from flask import Blueprint, render_template

from crewtrack import clock
from crewtrack.rules.editions import RULE, edition_on
from crewtrack.web.current import ctx
from crewtrack.web.guard import signed_in

blueprint = Blueprint("rules", __name__)


@blueprint.get("/rules")
@signed_in
def show() -> str:
    settings = ctx().railway.settings
    dusk, dawn = (
        f"{minute // 60:02}:{minute % 60:02}" for minute in (settings.night_starts, settings.night_ends)
    )
    return render_template(
        "rules/show.html",
        rule=RULE,
        edition=edition_on(clock.today()),
        settings=settings,
        dusk=dusk,
        dawn=dawn,
    )
