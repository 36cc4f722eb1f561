from collections import Counter
from datetime import timedelta
from operator import attrgetter

from flask import Blueprint, render_template, request

from crewtrack.rules.delay import OUTLOOK_DAYS, Lapse
from crewtrack.services.access import Permission
from crewtrack.services.desk.booking_lists import booked_until
from crewtrack.services.desk.outlook import lobby_lapses
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.web.current import asked_day, ctx
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_of
from crewtrack.web.people_lists import BY_PERSON, person_text

blueprint = Blueprint("outlook", __name__)

_WEEK = 7


@blueprint.get("/lobbies/<lobby>/outlook")
@needs(Permission.READ)
def chart(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    on = asked_day()
    lapses = lobby_lapses(ctx(), found, on)

    def week_of(lapse: Lapse) -> int:
        return (lapse.valid_until - on).days // _WEEK

    section = request.args.get("section")
    week = request.args.get("week", type=int)
    page = page_of(
        [one for one in lapses if (not section or one.section == section) and week in (None, week_of(one))],
        {
            "day": attrgetter("valid_until"),
            "name": BY_PERSON["name"],
            "section": attrgetter("section"),
        },
        person_text,
        size=25,
    )
    return render_template(
        "outlook/chart.html",
        lobby=found,
        on=on,
        weeks=[on + timedelta(days=1 + ahead) for ahead in range(0, OUTLOOK_DAYS, _WEEK)],
        week=week,
        sections=sorted({one.section for one in lapses}),
        counts=Counter((one.section, week_of(one)) for one in lapses),
        page=page,
        booked=booked_until(ctx(), found),
    )
