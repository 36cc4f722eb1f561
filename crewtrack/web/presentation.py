"""What every template can use."""

from datetime import date, datetime

from flask import Flask, Response, send_from_directory

from crewtrack import __version__, clock, i18n
from crewtrack.documents.wording import show_runs_until
from crewtrack.resources import REPORTS
from crewtrack.rules import reasons
from crewtrack.rules.dates import from_minute, show_date, show_time
from crewtrack.rules.journeys.conflicts import describe_run
from crewtrack.services.access import Permission, actor_label
from crewtrack.services.registers.freshness import runs_until
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.store.models.staff import Lobby
from crewtrack.store.rule_books import scheme_of
from crewtrack.web import navigation
from crewtrack.web.current import ctx, installation, notice_days
from crewtrack.web.guard import public
from crewtrack.web.listing import this_page

_A_DAY = 24 * 60 * 60


def init_app(app: Flask) -> None:
    app.jinja_env.trim_blocks = app.jinja_env.lstrip_blocks = True
    app.jinja_env.filters.update(
        day=_day,
        moment=_moment,
        actor=actor_label,
        debt=reasons.describe_debt,
        faults=reasons.describe_faults,
        zip=zip,
    )
    app.jinja_env.globals.update(
        actor=lambda: ctx().actor,
        may=_may,
        today=clock.today,
        language=i18n.language.get,
        languages=i18n.LANGUAGES,
        made_up=lambda: installation().made_up,
        notice_days=notice_days,
        scheme_of=scheme_of,
        version=__version__,
        menu=navigation.menu,
        this_page=this_page,
        runs_until=_runs_until,
        explain=reasons.explain,
        why=reasons.why,
        describe_run=describe_run,
    )
    app.add_url_rule("/fonts/<name>", "font", _font)


@public
def _font(name: str) -> Response:
    return send_from_directory(REPORTS / "fonts", name, max_age=_A_DAY)


def _may(permission: str, lobby: str | None = None) -> bool:
    return ctx().actor.may(Permission[permission], lobby)


def _runs_until(lobby: Lobby | str, on: date) -> str:
    found = lobby if isinstance(lobby, Lobby) else find_lobby(ctx(), lobby)
    return show_runs_until(runs_until(ctx(), found, on))


def _day(day: date | None) -> str:
    return show_date(day) if day else "–"


def _moment(moment: datetime | int | None) -> str:
    if moment is None:
        return "–"
    return show_time(from_minute(moment) if isinstance(moment, int) else moment)
