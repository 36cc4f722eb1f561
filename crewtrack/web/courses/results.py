"""The pages that enter, correct and withdraw a course's results."""

from collections.abc import Collection
from pathlib import Path
from tempfile import TemporaryDirectory

from flask import Blueprint, flash, redirect, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.errors import Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.importing.course_results import SheetOfResults, read_sheet
from crewtrack.rules.certificates.courses import PlaceState
from crewtrack.rules.dates import show_date
from crewtrack.services.access import Permission
from crewtrack.services.courses import looking, places
from crewtrack.services.courses.results import correct_result, enter_results, withdraw_result
from crewtrack.store.models.courses import PlaceRow
from crewtrack.web.accounts.signing_in import confirm_password
from crewtrack.web.certificates.forms import SignedReasonForm
from crewtrack.web.courses.forms import CorrectResultForm, ResultsForm, SheetForm, marked_in
from crewtrack.web.current import ctx, installation
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs


def add_routes(blueprint: Blueprint) -> None:
    for address, view in (
        ("/<int:number>/results", results),
        ("/places/<int:number>/result/correct", correct),
        ("/places/<int:number>/result/withdraw", withdraw),
    ):
        blueprint.add_url_rule(address, view_func=view, methods=["GET", "POST"])


@needs(Permission.ISSUE_CERTIFICATES)
def results(number: int) -> ResponseReturnValue:
    """The form for a whole course. Sending a sheet fills it in, and saves nothing."""
    course = places.find_course(ctx(), number)
    places.require_organiser(ctx(), course)
    open_states = (PlaceState.ACCEPTED, PlaceState.FAILED)
    waiting = {place.id: place for place in looking.visible_places(ctx(), course, open_states)}
    is_a_sheet = "sheet" in request.files
    upload = SheetForm() if is_a_sheet else SheetForm(formdata=None)
    sheet = _read(upload, waiting.values()) if is_a_sheet else None
    form = ResultsForm(
        places=[_row_for(place, sheet) for place in waiting.values()],
        tested_on=min(course.last_day, clock.today()),
        **({"formdata": None} if is_a_sheet else {}),
    )
    if not is_a_sheet and form.validate_on_submit():
        with form.saving():
            confirm_password(form.password.data)
            marked = {row.place.data: marked_in(row) for row in form.places if row.result.data}
            if not marked.keys() <= waiting.keys():
                raise Invalid(_("Some of these results have been entered already. Open the page again."))
            dates = (form.tested_on.data, form.valid_until.data)
            enter_results(ctx(), marked, *dates, request.url_root, form.tested_for.data)
            flash(_("The results are entered."))
            return redirect(url_for(".show", number=number))
    return form_page(form, "courses/results.html", course=course, waiting=waiting, upload=upload, sheet=sheet)


def _read(upload: SheetForm, waiting: Collection[PlaceRow]) -> SheetOfResults | None:
    if upload.validate():
        with upload.saving(), TemporaryDirectory(dir=installation().home) as folder:
            file = Path(folder, "sheet")
            upload.sheet.data.save(file)
            return read_sheet(file, looking.other_ids(ctx(), [place.person for place in waiting]))
    return None


def _row_for(place: PlaceRow, sheet: SheetOfResults | None) -> dict[str, object]:
    """A row as it is first shown. A retest starts with the attendance of the first test."""
    row: dict[str, object] = {"place": place.id}
    if place.results:
        row["days_attended"] = place.results[-1].days_attended
    if sheet and (marked := sheet.results.get(place.person.crew_id)):
        row |= {name: value for name, value in marked._asdict().items() if value is not None}
    return row


@needs(Permission.ISSUE_CERTIFICATES)
def correct(number: int) -> ResponseReturnValue:
    place = _with_a_result(number)
    form = CorrectResultForm(obj=place.results[-1])
    back = url_for(".show", number=place.course_id)
    if form.validate_on_submit():
        with form.saving():
            confirm_password(form.password.data)
            dates = (form.tested_on.data, form.valid_until.data)
            correct_result(ctx(), place, marked_in(form), *dates, form.reason.data or "", request.url_root)
            flash(_("The result is corrected."))
            return redirect(back)
    intro = _(
        "A pass that keeps its dates keeps its certificate. Any other change withdraws that certificate."
    )
    title = _("Correct a result")
    return form_page(form, title=title, submit=_("Sign"), intro=intro, person=place.person, back=back)


@needs(Permission.ISSUE_CERTIFICATES)
def withdraw(number: int) -> ResponseReturnValue:
    place = _with_a_result(number)
    form = SignedReasonForm()
    back = url_for(".show", number=place.course_id)
    if form.validate_on_submit():
        with form.saving():
            confirm_password(form.password.data)
            withdraw_result(ctx(), place, form.reason.data or "")
            flash(_("The result is withdrawn."))
            return redirect(back)
    intro = _(
        "This result is withdrawn, with any certificate that it gave: %(result)s, %(day)s. "
        "What the person had before counts again.",
        result=place.results[-1].result.label,
        day=show_date(place.results[-1].tested_on),
    )
    title = _("Withdraw a result")
    return form_page(form, title=title, submit=_("Withdraw"), intro=intro, person=place.person, back=back)


def _with_a_result(number: int) -> PlaceRow:
    place = places.find_place(ctx(), number)
    places.require_organiser(ctx(), place.course)
    if not place.results:
        raise NotFound(_("No result has been entered for this place."))
    return place
