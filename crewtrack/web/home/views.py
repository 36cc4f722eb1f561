from collections.abc import Callable
from datetime import date
from operator import attrgetter

from flask import Blueprint, redirect, render_template, request
from flask.typing import ResponseReturnValue

from crewtrack.rules.doubts import DoubtKind
from crewtrack.services.access import Permission
from crewtrack.services.desk.booking_lists import booked_until
from crewtrack.services.desk.outlook import rise_finder
from crewtrack.services.doubts.listing import lobby_doubts
from crewtrack.services.network.surveying import unsurveyed
from crewtrack.services.registers import summary
from crewtrack.services.registers.register import lobby_notices
from crewtrack.services.road.standing import lobby_memories
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.store.models.staff import Lobby
from crewtrack.web.current import asked_day, ctx
from crewtrack.web.guard import needs, signed_in
from crewtrack.web.home.landing import landing_place
from crewtrack.web.listing import page_of
from crewtrack.web.people_lists import BY_PERSON, person_text

blueprint = Blueprint("home", __name__)


@blueprint.get("/")
@signed_in
def landing() -> ResponseReturnValue:
    place = landing_place()
    return redirect(place) if place else render_template("home/nothing_yet.html")


@blueprint.get("/lobbies/<lobby>/")
@needs(Permission.READ)
def lobby(lobby: str) -> str:
    found, on = find_lobby(ctx(), lobby), asked_day()
    doubts = lobby_doubts(ctx(), found)
    return render_template(
        "home/lobby.html",
        summary=summary.lobby_summary(ctx(), found, on),
        certificates=summary.certificates_soon_due(ctx(), found, on),
        recent_since=summary.recent_since(on),
        notices_missing=sum(lapse.state(on) == "missing" for lapse in lobby_notices(ctx(), found, on)),
        to_check=len(doubts),
        unsurveyed=unsurveyed(ctx(), found.code),
        unrostered=any(doubt.kind is DoubtKind.NO_SECTION for doubt in doubts),
        **_for_rows(found, on),
    )


@blueprint.get("/lobbies/<lobby>/<any(owed, expiring, declarations):kind>")
@needs(Permission.READ)
def needing(lobby: str, kind: str) -> str:
    found, on = find_lobby(ctx(), lobby), asked_day()
    rows = getattr(summary.lobby_summary(ctx(), found, on), kind).rows
    sections = sorted({need.section for need in rows})
    if section := request.args.get("section"):
        rows = [need for need in rows if need.section == section]
    sorts: dict[str, Callable[[summary.Need], object]] = {
        "urgency": lambda _need: 0,  # as they come
        **BY_PERSON,
        "section": attrgetter("section"),
        "until": attrgetter("valid_until"),
    }
    page = page_of(rows, sorts, person_text, size=20)
    return render_template(
        "home/needing.html", kind=kind, page=page, sections=sections, **_for_rows(found, on)
    )


@blueprint.get("/overview")
@needs(Permission.READ)
def overview() -> str:
    on = asked_day()
    sorts = {field: attrgetter(field) for field in summary.Counts._fields}
    rows = summary.overview(ctx(), on)
    page = page_of(rows, sorts, attrgetter("lobby"))
    return render_template(
        "home/overview.html", on=on, page=page, rows=rows, recent_since=summary.recent_since(on)
    )


def _for_rows(lobby: Lobby, on: date) -> dict[str, object]:
    return {
        "lobby": lobby,
        "on": on,
        "rise": rise_finder(ctx(), lobby_memories(ctx(), lobby, on), on),
        "booked": booked_until(ctx(), lobby),
    }
