from flask import Blueprint, flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack.errors import Conflict, Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling
from crewtrack.services.access import Permission
from crewtrack.services.doubts import settling
from crewtrack.services.doubts.listing import lobby_doubts
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.web.current import ctx
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_of

blueprint = Blueprint("doubts", __name__, url_prefix="/lobbies/<lobby>/to-check")


@blueprint.get("")
@needs(Permission.READ)
def index(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    doubts = lobby_doubts(ctx(), found)
    page = page_of(doubts, {"kind": lambda _one: 0}, _searched, size=25)
    journeys = [one.number for one in doubts if one.kind is DoubtKind.SAME_JOURNEY]
    return render_template("doubts/index.html", lobby=found, page=page, journeys=journeys)


@blueprint.post("/<kind>/<int:number>")
@needs(Permission.KEEP_REGISTER)
def settle(lobby: str, kind: str, number: int) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    try:
        asked = DoubtKind(kind), number, Ruling(request.form.get("ruling", ""))
    except ValueError:
        raise Invalid(_("Choose one of the answers that are offered.")) from None
    try:
        settling.settle(ctx(), found, *asked, request.form.get("reason"))
        flash(_("Settled: %(answer)s.", answer=asked[-1].label))
    except NotFound as gone:
        flash(gone.message, "warning")
        return index(lobby), 404
    except (Invalid, Conflict) as refusal:
        named = f"{_('Reason')}: " if refusal.field == "reason" else ""
        flash(f"{_('Nothing was saved.')} {named}{refusal.message}", "warning")
    return redirect(url_for(".index", lobby=found.code))


@blueprint.post("/one-run-each")
@needs(Permission.KEEP_REGISTER)
def settle_journeys(lobby: str) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    count = settling.settle_journeys_as_one(ctx(), found, request.form.get("up_to", 0, type=int))
    flash(_("Settled as one run each: %(count)s.", count=count))
    return redirect(url_for(".index", lobby=found.code))


def _searched(doubt: Doubt) -> str:
    return f"{doubt.member.crew_id} {doubt.member.name} {doubt.text}" if doubt.member else doubt.text
