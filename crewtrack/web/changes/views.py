from functools import partial
from operator import attrgetter

from flask import Blueprint, Response, flash, redirect, render_template, url_for
from flask.typing import ResponseReturnValue

from crewtrack.documents.order_book import order_book_pdf
from crewtrack.documents.wording import show_span
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.caution import caution_order
from crewtrack.rules.dates import show_date
from crewtrack.rules.network import Path
from crewtrack.rules.railway import LineChange
from crewtrack.rules.routing import find_path
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.network.line_changes import add_change, find_change, withdraw_change
from crewtrack.services.network.order_book import (
    lobby_changes,
    lobby_sections,
    orders_in_force,
    preview_change,
)
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.web.changes.forms import ChangeForm
from crewtrack.web.current import asked_day, ctx, installation
from crewtrack.web.downloads import download
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_of
from crewtrack.web.records.forms import WithdrawForm

blueprint = Blueprint("changes", __name__, url_prefix="/lobbies/<lobby>")


@blueprint.get("/order-book")
@needs(Permission.READ)
def order_book(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    on = asked_day()
    orders = orders_in_force(ctx(), found, on)
    return render_template("changes/order_book.html", lobby=found, on=on, orders=orders, span=_span)


@blueprint.get("/order-book.pdf")
@needs(Permission.READ)
def order_book_file(lobby: str) -> Response:
    found = find_lobby(ctx(), lobby)
    on = asked_day()
    orders = orders_in_force(ctx(), found, on)
    names = ctx().railway.network.names
    pdf = order_book_pdf(found.code, on, orders, names, made_up=installation().made_up)
    return download(pdf, f"order-book-{found.code}-{on}.pdf")


@blueprint.get("/changes")
@needs(Permission.READ)
def index(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    by_day = attrgetter("day")
    sorts = {"-day": by_day, "day": by_day, "kind": attrgetter("kind.label")}  # the latest first
    page = page_of(lobby_changes(ctx(), found), sorts, _change_text)
    order_of = partial(caution_order, book=ctx().book)
    return render_template("changes/index.html", lobby=found, page=page, span=_span, order_of=order_of)


@blueprint.route("/changes/new", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def new(lobby: str) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby, Permission.MANAGE_STAFF)
    form = ChangeForm()
    preview = None
    if form.validate_on_submit():
        with form.saving(**{"from": "start", "to": "end"}):
            change = _typed_change(form, found.code)
            parts = (change.day, change.kind, change.path, change.line, change.details)
            if form.previewed.data == form.substance:
                saved = add_change(ctx(), *parts)
                flash(_("The change is recorded.") if saved else _("This change is on record already."))
                return redirect(url_for(".index", lobby=found.code))
            preview = preview_change(ctx(), *parts)
    form.previewed.data = form.substance if preview else ""
    names = ctx().railway.network.names
    stations = {
        code: names[code] for section in lobby_sections(ctx(), found) for code in section.path.stations
    }
    return form_page(form, "changes/new.html", lobby=found, preview=preview, stations=stations)


@blueprint.route("/changes/<int:number>/withdraw", methods=["GET", "POST"])
@needs(Permission.MANAGE_STAFF)
def withdraw(lobby: str, number: int) -> ResponseReturnValue:
    back = url_for(".index", lobby=find_lobby(ctx(), lobby, Permission.MANAGE_STAFF).code)
    row = find_change(ctx(), number)
    form = WithdrawForm()
    if form.validate_on_submit():
        with form.saving():
            withdraw_change(ctx(), row, form.reason.data or "")
            flash(_("The change is withdrawn."))
            return redirect(back)
    intro = _(
        "%(kind)s, %(where)s, from %(day)s. Everyone's standing will be as if it had never been entered.",
        kind=row.kind.label,
        where=_span(ctx().routes.path(row.route_id)),
        day=show_date(row.day),
    )
    return form_page(
        form, title=_("Withdraw a change to the line"), submit=_("Withdraw"), intro=intro, back=back
    )


def _typed_change(form: ChangeForm, lobby: str) -> LineChange:
    via = (form.via.data or "").replace(";", " ").split()
    path = find_path(ctx().railway.network, form.start.data or "", form.end.data or "", via, lobby)
    line = (form.line.data or "").strip() or None
    details = (form.details.data or "").strip()
    change = LineChange(checks.day(form.date.data, "date"), form.kind.data, path, line, details)
    if caution_order(change, ctx().book) and not details:
        raise Invalid(_("The caution order must give each signal's kilometre and side."), "details")
    return change


def _span(path: Path) -> str:
    return show_span(path.start, path.end, ctx().railway.network.names)


def _change_text(change: LineChange) -> str:
    return " ".join([change.kind.label, _span(change.path), *change.path.stations, change.details])
