from flask import Blueprint, render_template

from crewtrack.rules.books import wording
from crewtrack.rules.certificates.schemes import edition_on
from crewtrack.rules.editions import require_answerable
from crewtrack.rules.terms import Territory
from crewtrack.services.certificates.institute import certificate_settings
from crewtrack.store.rule_books import load_scheme_books
from crewtrack.web.current import asked_day, ctx
from crewtrack.web.guard import signed_in

blueprint = Blueprint("rules", __name__)


@blueprint.get("/rules")
@signed_in
def show() -> str:
    settings = ctx().railway.settings
    book = ctx().book
    on = asked_day()
    require_answerable(on, book)
    edition = book.edition_on(on)
    dusk, dawn = (
        f"{minute // 60:02}:{minute % 60:02}" for minute in (settings.night_starts, settings.night_ends)
    )
    return render_template(
        "rules/show.html",
        on=on,
        book=book,
        edition=edition,
        territories=list(Territory),
        scale=wording.table_rows(edition),
        provisions=wording.road_provisions(edition),
        changes=wording.change_provisions(edition.changes),
        schemes=[
            (scheme, wording.scheme_provisions(edition_on(scheme, on)))
            for scheme in load_scheme_books(ctx().db).values()
        ],
        window_days=certificate_settings(ctx()).window_days,
        settings=settings,
        dusk=dusk,
        dawn=dawn,
    )
