from collections.abc import Sequence
from functools import partial
from operator import attrgetter

from flask import Blueprint, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack.rules.grades import Grade
from crewtrack.rules.register import Cell, cell_of
from crewtrack.rules.service import NO_SECTIONS
from crewtrack.rules.strips import Strip
from crewtrack.services.access import Permission
from crewtrack.services.registers.day_work import lobby_day
from crewtrack.services.registers.person_page import person_page
from crewtrack.services.road import person_records
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.people import find_person, lobby_in_sight, may_see
from crewtrack.services.staff.staff_list import directory, staff_list
from crewtrack.web.current import asked_day, ctx
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_from, page_of, search_words
from crewtrack.web.people_lists import BY_PERSON, person_text

blueprint = Blueprint("staff", __name__)

_BY_PERSON = BY_PERSON | {"grade": attrgetter("member.grade")}
_RUNS_A_PAGE = 15


@blueprint.get("/lobbies/<lobby>/staff")
@needs(Permission.READ)
def index(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    on = asked_day()
    rows = staff_list(ctx(), found, on)
    grades = sorted({row.member.grade for row in rows}, key=list(Grade).index)
    if grade := request.args.get("grade"):
        rows = [row for row in rows if row.member.grade == grade]
    sorts = _BY_PERSON | {"standing": attrgetter("urgency")}
    page = page_of(rows, sorts, person_text)
    days = {day.member.id: day for day in lobby_day(ctx(), found, on)}
    return render_template("staff/index.html", lobby=found, on=on, page=page, grades=grades, days=days)


@blueprint.get("/search")
@needs(Permission.READ)
def search() -> ResponseReturnValue:
    page = page_of(directory(ctx()), _BY_PERSON | {"lobby": attrgetter("member.lobby")}, attrgetter("text"))
    if page.total == 1 and search_words():
        return redirect(url_for(".person", crew_id=page.rows[0].member.crew_id))
    return render_template("staff/search.html", page=page)


@blueprint.get("/crew/<crew_id>")
@needs(Permission.READ, or_own_record=True)
def person(crew_id: str) -> str:
    found = find_person(ctx(), crew_id, formerly=True)
    on = asked_day()
    fetch = partial(person_records.latest_runs, ctx(), found)
    runs = page_from(person_records.count_runs(ctx(), found), fetch, size=_RUNS_A_PAGE)
    if not may_see(ctx(), found):
        lobby = lobby_in_sight(ctx(), found)
        return render_template("staff/former.html", person=found, lobby=lobby, runs=runs)
    about = person_page(ctx(), found, on)
    return render_template(
        "staff/person.html",
        person=found,
        on=on,
        runs=runs,
        about=about,
        worst_first=_worst_first,
        works_no_section_on_purpose=NO_SECTIONS in found.roster,
    )


def _worst_first(strips: Sequence[Strip]) -> list[tuple[Strip, Cell]]:
    """Each section with its cell of the register: those that bar work, then those about to lapse."""
    judged = [(strip, cell_of([portion.verdict for portion, _steps in strip.parts])) for strip in strips]
    return sorted(judged, key=lambda pair: (pair[1].is_in_order, pair[1].worst.expiring))
