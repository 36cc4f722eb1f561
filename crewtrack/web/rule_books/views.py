from functools import partial

from flask import Blueprint, Response, abort, flash, redirect, url_for
from flask.typing import ResponseReturnValue

from crewtrack.i18n import _
from crewtrack.services.access import Permission
from crewtrack.services.road.rule_settings import people_to_replay
from crewtrack.services.rule_books import shelf, taking_up
from crewtrack.services.rule_books.comparing import compare
from crewtrack.web.current import ctx, installation
from crewtrack.web.downloads import download
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs, signed_in
from crewtrack.web.jobs.starting import start_job
from crewtrack.web.rule_books.forms import BookFileForm, TakeUpForm
from crewtrack.web.settings.views import PEOPLE_REPLAYED_AT_ONCE

blueprint = Blueprint("rule_books", __name__)
blueprint.add_app_template_global(lambda: shelf.corrections_waiting(ctx()), "corrections_waiting")

_MOST_CHANGES_SHOWN = 300


@blueprint.route("/rule-books", methods=["GET", "POST"])
@needs(Permission.ADMINISTER)
def index() -> ResponseReturnValue:
    form = BookFileForm()
    if form.validate_on_submit():
        with form.saving():
            return _comparison_page(shelf.load_book(form.file.data.read(shelf.MOST_BYTES + 1)))
    return form_page(form, "rule_books/index.html", books=shelf.shelf(ctx()), title_of=shelf.title_of)


@blueprint.get("/rule-books/<code>.toml", defaults={"in_use": False})
@blueprint.get("/rule-books/in-use/<code>.toml", defaults={"in_use": True})
@signed_in
def file(code: str, in_use: bool) -> Response:
    used = {book.code: book for book in shelf.books_in_use(ctx())}
    book = (used.get(code) or abort(404)) if in_use else shelf.book_named(ctx(), code)
    return download(book.text.encode(), f"{book.code}.toml")


@blueprint.get("/rule-books/<code>/compare")
@needs(Permission.ADMINISTER)
def comparison(code: str) -> ResponseReturnValue:
    return _comparison_page(shelf.book_named(ctx(), code))


@blueprint.post("/rule-books/take-up")
@needs(Permission.ADMINISTER)
def take_up() -> ResponseReturnValue:
    form = TakeUpForm()
    back = url_for(".index")
    book = shelf.load_book((form.text.data or "").encode())
    if form.validate_on_submit():
        with form.saving():
            wanted = form.reason.data or "", form.compared_with.data or ""
            if people_to_replay(ctx()) > PEOPLE_REPLAYED_AT_ONCE:
                work = partial(taking_up.take_up_as_job, installation(), ctx().actor, book.text, *wanted)
                return start_job(_("Working out everyone's standing afresh"), work, back)
            flash(taking_up.outcome_of(book, taking_up.take_up(ctx(), book, *wanted)))
            return redirect(back)
    return _comparison_page(book, form)


def _comparison_page(book: shelf.AnyBook, form: TakeUpForm | None = None) -> ResponseReturnValue:
    form = form or TakeUpForm(formdata=None, text=book.text)
    form.compared_with.data = taking_up.fingerprint_replaced(ctx(), book)
    values = {"comparison": compare(ctx(), book), "most_shown": _MOST_CHANGES_SHOWN}
    return form_page(form, "rule_books/compare.html", book_title=shelf.title_of(book), **values)
