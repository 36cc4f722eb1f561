import io
from collections.abc import Callable, Sequence
from datetime import date, timedelta
from operator import attrgetter

from flask import Blueprint, Response, abort, redirect, render_template, request
from flask.typing import ResponseReturnValue

from crewtrack.documents.spreadsheets import Sheet, write_xlsx
from crewtrack.documents.wording import MADE_UP
from crewtrack.i18n import N_, _, language
from crewtrack.rules._marks import Marks, key_to_marks, marks_of
from crewtrack.rules.dates import show_date
from crewtrack.rules.day_work import (
    Heading,
    PersonDay,
    describe_away,
    describe_booked,
)
from crewtrack.services.access import Permission
from crewtrack.services.certificates.institute import is_institute_alone
from crewtrack.services.doubts.listing import lobby_doubts
from crewtrack.services.network.surveying import unsurveyed
from crewtrack.services.registers import summary
from crewtrack.services.registers._home import lobby_home
from crewtrack.services.registers.day_work import day_work, lobby_columns, lobby_day
from crewtrack.services.registers.division import division_report, trend_months
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.store.models.staff import Lobby
from crewtrack.web.current import asked_day, ctx, installation, notice_days
from crewtrack.web.days import other_day
from crewtrack.web.downloads import download
from crewtrack.web.guard import needs, signed_in
from crewtrack.web.home.landing import landing_place
from crewtrack.web.listing import page_of
from crewtrack.web.people_lists import BY_PERSON, person_text

blueprint = Blueprint("home", __name__)
blueprint.add_app_template_global(describe_away)
blueprint.add_app_template_global(describe_booked)
blueprint.add_app_template_global(key_to_marks)

_FIGURES = {
    "staff": N_("Staff"),
    "cannot_work": N_("Cannot work"),
    "about_to_lapse": N_("About to lapse"),
    "owed": N_("Owe trips now"),
    "declarations": N_("Declarations due"),
    "recent_breaches": N_("Breaches in 30 days"),
    "certificates": N_("Certificates due in 90 days"),
}
_NEEDS = {
    "owed": N_("Learning trips owed"),
    "expiring": N_("Lapsing within %(days)s days"),
    "declarations": N_("Declarations due"),
}


@blueprint.app_template_global()
def todays_marks(person: PersonDay) -> Marks:
    """A person's marks for the day's work, which looks as far ahead as the days of notice."""
    on = person.standing.on
    horizon = on + timedelta(days=ctx().book.edition_on(on).notice_days)
    return marks_of(person, horizon, horizon)


@blueprint.app_template_global()
def drawn_once(lobby: Lobby, people: Sequence[PersonDay], caller: Callable[[], str]) -> str:
    """The rows of these people, drawn once for all users who see them alike, until one of them changes."""
    keeps_register = ctx().actor.may(Permission.KEEP_REGISTER, lobby.code)
    view = (language.get(), keeps_register, request.script_root, other_day())
    roads_and_bookings = tuple((person.standing, tuple(person.booked)) for person in people)
    return ctx().remember_papers(lobby, ("drawn", view, roads_and_bookings), caller)


@blueprint.get("/")
@signed_in
def landing() -> ResponseReturnValue:
    place = landing_place()
    return redirect(place) if place else render_template("home/nothing_yet.html")


@blueprint.get("/lobbies/<lobby>/")
@needs(Permission.READ)
def lobby(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    on = asked_day()
    return render_template(
        "home/lobby.html",
        home=lobby_home(ctx(), found, on),
        doubts=lobby_doubts(ctx(), found),
        recent_since=summary.recent_since(on),
        unsurveyed=unsurveyed(ctx(), found.code),
        **_for_rows(found, on),
    )


@blueprint.get("/lobbies/<lobby>/work/<heading>")
@needs(Permission.READ)
def work(lobby: str, heading: str) -> str:
    """One list of Home in full. `any-bar` lists everyone who is kept from any part of their duty."""
    found = find_lobby(ctx(), lobby)
    on = asked_day()
    if heading == "any-bar":
        title = _("Barred, by any cause")
        people = [person for person in lobby_day(ctx(), found, on) if person.is_barred]
    elif heading in list(Heading):
        title = Heading(heading).label
        people = list(day_work(ctx(), found, on)[Heading(heading)])
    else:
        abort(404)
    return _people_page(title, people, heading=heading, **_for_rows(found, on))


@blueprint.get("/lobbies/<lobby>/<any(owed, expiring, declarations):kind>")
@needs(Permission.READ)
def needing(lobby: str, kind: str) -> str:
    found = find_lobby(ctx(), lobby)
    on = asked_day()
    section = request.args.get("section")
    rows = getattr(summary.lobby_summary(ctx(), found, on), kind).rows
    everyone = {person.member.id: person for person in lobby_day(ctx(), found, on)}
    wanted = dict.fromkeys(need.member.id for need in rows if section in (None, "", need.section))
    sections = sorted({need.section for need in rows})
    return _people_page(
        _(_NEEDS[kind], days=notice_days()),
        [everyone[key] for key in wanted],
        sections=sections,
        **_for_rows(found, on),
    )


@blueprint.get("/overview")
@needs(Permission.READ)
def overview() -> str:
    on = asked_day()
    rows = division_report(ctx(), on)
    sorts = {key: attrgetter(f"counts.{key}") for key in summary.Counts._fields}
    return render_template(
        "home/overview.html",
        on=on,
        page=page_of(rows, sorts, attrgetter("counts.lobby")),
        rows=rows,
        columns=_figures(),
        months=trend_months(on),
        recent_since=summary.recent_since(on),
    )


@blueprint.get("/overview.xlsx")
@needs(Permission.READ)
def overview_file() -> Response:
    on = asked_day()
    file = io.BytesIO()
    figures = _figures()
    headings = [_("Lobby"), *map(_, figures.values()), _("Last import"), _("This month's list")]
    months = trend_months(on) if "recent_breaches" in figures else []
    headings += [f"{_('Breaches')} {month:%m.%Y}" for month in months]
    rows = (
        [
            counts.lobby,
            *attrgetter(*figures)(counts),
            imported,
            _("Issued") if issued else _("Not issued"),
            *trend[: len(months)],
        ]
        for counts, imported, issued, trend in division_report(ctx(), on)
    )
    titles = [_("As on %(day)s", day=show_date(on)), *([_(MADE_UP)] if installation().made_up else [])]
    write_xlsx(file, [Sheet(_("All lobbies"), headings, rows, titles, 1)])
    return download(file.getvalue(), f"lobbies-{on}.xlsx")


def _figures() -> dict[str, str]:
    """The columns of All lobbies. An institute has none about roads."""
    if is_institute_alone(ctx()):
        return {key: _FIGURES[key] for key in ("staff", "cannot_work", "certificates")}
    return _FIGURES


def _people_page(title: str, people: Sequence[PersonDay], **values: object) -> str:
    page = page_of(people, {"urgency": lambda _person: 0, **BY_PERSON}, person_text, size=30)
    return render_template("home/people.html", title=title, page=page, **values)


def _for_rows(lobby: Lobby, on: date) -> dict[str, object]:
    return {
        "lobby": lobby,
        "on": on,
        "columns": lobby_columns(ctx(), lobby, on),
        "has_roads": summary.lobby_headcount(ctx(), lobby, on).running_staff > 0,
    }
