from collections import Counter
from collections.abc import Callable
from datetime import date, timedelta
from operator import attrgetter
from typing import Any

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack.documents.spreadsheets import Sheet, Value
from crewtrack.documents.wording import show_letterhead, show_runs_until
from crewtrack.i18n import _
from crewtrack.rules.dates import show_date
from crewtrack.rules.delay import OUTLOOK_DAYS
from crewtrack.rules.notices import NoticeState
from crewtrack.services.access import Permission
from crewtrack.services.registers._lapses import (
    DAYS_TO_ACT_ON,
    RoadAtRisk,
    roads_at_risk,
    within_days_to_act_on,
)
from crewtrack.services.registers._letterhead import letterhead_of
from crewtrack.services.registers.freshness import runs_until
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.web.current import asked_day, ctx
from crewtrack.web.guard import needs
from crewtrack.web.jobs.starting import send_tables
from crewtrack.web.listing import page_of
from crewtrack.web.people_lists import BY_PERSON, person_text

blueprint = Blueprint("outlook", __name__)

_WEEK = 7
_SORTS: dict[str, Callable[[RoadAtRisk], Any]] = {
    "day": attrgetter("valid_until"),
    "name": BY_PERSON["name"],
    "section": attrgetter("section"),
    "saved": lambda road: -road.duty.runs_saved if road.duty else 0,
}


@blueprint.get("/lobbies/<lobby>/outlook")
@needs(Permission.READ)
def chart(lobby: str) -> str:
    """The next 30 days, or one week that was chosen in the chart of 90."""
    found = find_lobby(ctx(), lobby)
    on = asked_day()
    roads = roads_at_risk(ctx(), found, on)
    week = request.args.get("week", type=int)
    if week is None:
        shown = within_days_to_act_on(roads, on)
    else:
        shown = [road for road in roads if _week_of(road, on) == week]
    if section := request.args.get("section"):
        shown = [road for road in shown if road.section == section]
    if state := request.args.get("state"):
        shown = [road for road in shown if road.notice and road.notice.state(on) == state]
    weeks = [on + timedelta(days=ahead) for ahead in range(0, OUTLOOK_DAYS, _WEEK)]
    return render_template(
        "outlook/chart.html",
        lobby=found,
        on=on,
        days=DAYS_TO_ACT_ON,
        weeks=weeks,
        week_start=dict(enumerate(weeks)).get(week) if week is not None else None,
        sections=sorted({road.section for road in roads}),
        states=[(state.value, state.label) for state in NoticeState],
        counts=Counter((road.section, _week_of(road, on)) for road in roads),
        page=page_of(shown, _SORTS, lambda road: f"{person_text(road)} {road.section}"),
    )


@blueprint.get("/lobbies/<lobby>/keep-alive.pdf", defaults={"form": "pdf"})
@blueprint.get("/lobbies/<lobby>/keep-alive.xlsx", defaults={"form": "xlsx"})
@needs(Permission.READ)
def file(lobby: str, form: str) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby)
    on = asked_day()
    roads = within_days_to_act_on(roads_at_risk(ctx(), found, on), on)
    headings = [_("Crew ID"), _("Name"), _("Grade"), _("Duty to give"), _("By"), _("Section")]
    headings += [_("Learning runs saved"), _("Valid until"), _("Notice"), _("Booked until")]
    about = [
        show_letterhead(letterhead_of(ctx(), found), found.code, found.name),
        _("As on %(day)s", day=show_date(on)),
        show_runs_until(runs_until(ctx(), found, on)),
    ]
    title = _("Keep roads alive")
    sheet = Sheet(title, headings, [_row(road, on) for road in roads], [" · ".join(about)])
    back = url_for(".chart", lobby=found.code)
    return send_tables(title, f"keep-alive-{found.code}-{on}.{form}", [sheet], back)


def _week_of(road: RoadAtRisk, on: date) -> int:
    return (road.valid_until - on).days // _WEEK


def _row(road: RoadAtRisk, on: date) -> list[Value]:
    duty = road.duty
    return [
        road.member.crew_id,
        road.member.name,
        road.member.grade.value,
        f"{duty.path.start}–{duty.path.end}" if duty else None,
        duty.by if duty else None,
        road.section,
        duty.runs_saved if duty else None,
        road.valid_until,
        road.notice.state(on).label if road.notice else None,
        road.booked_until,
    ]
