from collections.abc import Mapping, Sequence

from flask import flash, redirect, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug import Response

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid
from crewtrack.i18n import _, ngettext
from crewtrack.rules.bookings import Booking, BookingState
from crewtrack.rules.dates import to_minute
from crewtrack.rules.history import Run
from crewtrack.rules.terms import State
from crewtrack.services.access import Permission
from crewtrack.services.desk import bookings, slips
from crewtrack.services.road.runs import Tally
from crewtrack.services.staff.people import find_person, lobby_in_sight, may_see
from crewtrack.services.standing import person_standing
from crewtrack.store.models.staff import Person
from crewtrack.web.bookings.forms import GiveUpForm, MoveForm, RunOnSlip, SlipForm
from crewtrack.web.current import ctx
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.runs.forms import FIELD_FOR, RunForm


@needs(Permission.KEEP_REGISTER)
def made_as_booked(crew_id: str, number: int) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id, formerly=True)
    try:
        return _after_runs(person, [number], bookings.record_made(ctx(), person, number))
    except (Invalid, Conflict) as refusal:
        flash(refusal.message, "warning")
    if bookings.find_booking(ctx(), person, number).state is BookingState.DONE:
        return redirect(_list_of(person))
    return redirect(url_for(".made", crew_id=crew_id, number=number, crew=request.args.get("crew")))


@needs(Permission.KEEP_REGISTER)
def made(crew_id: str, number: int) -> ResponseReturnValue:
    person = _kept(crew_id, number)
    network = ctx().railway.network
    booking = bookings.find_booking(ctx(), person, number)
    form = RunForm.showing(bookings.as_booked(booking), network, lobby_in_sight(ctx(), person).code)
    if form.validate_on_submit():
        with form.saving(**FIELD_FOR):
            run = form.as_run(network, lobby_in_sight(ctx(), person).code)
            tally = bookings.record_made(ctx(), person, number, run)
            _warn_if_by_day(booking, run)
            return _after_runs(person, [number], tally)
    title = _("Record a booked run")
    return form_page(
        form, "bookings/made.html", title=title, person=person, booking=booking, back=_list_of(person)
    )


@needs(Permission.KEEP_REGISTER)
def give_up(crew_id: str, number: int) -> ResponseReturnValue:
    person = _kept(crew_id, number)
    booking = bookings.find_booking(ctx(), person, number)
    form = GiveUpForm(state=BookingState.MISSED if booking.day < clock.today() else BookingState.CANCELLED)
    if form.validate_on_submit():
        with form.saving():
            bookings.give_up(
                ctx(), person, number, form.state.data, form.reason.data or "", form.and_later.data
            )
            flash(_("Saved. Choose Book again for whatever is still owed."))
            return redirect(_list_of(person))
    title = _("Missed or cancelled")
    intro = booking.describe()
    return form_page(form, title=title, submit=_("Save"), intro=intro, person=person, back=_list_of(person))


@needs(Permission.KEEP_REGISTER)
def enter_slip(crew_id: str) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    ctx().require(Permission.KEEP_REGISTER, person.lobby)
    own = {booking.id: booking for booking in bookings.person_bookings(ctx(), person)}
    waiting = [booking for booking in own.values() if booking.state is BookingState.BOOKED]
    left = [booking for booking in waiting if booking.has_left(to_minute(clock.now()))]
    form = SlipForm(
        runs=[{"number": booking.id, "day": booking.day, "train": booking.train} for booking in left]
    )
    rows = {row.number.data: row.form for row in form.runs if row.number.data in own}
    if form.validate_on_submit():
        with form.saving():
            made_runs, breaches = _save_slip(person, own, rows, form.reason.data or "")
            for number, run in made_runs.items():
                _warn_if_by_day(own[number], run)
            if made_runs:
                return _after_runs(person, list(made_runs), Tally(breaches=breaches))
            flash(_("Saved. Choose Book again for whatever is still owed."))
            return redirect(_list_of(person))
    return form_page(
        form,
        "bookings/slip.html",
        title=_("Booking slip"),
        person=person,
        rows=[(own[number], row) for number, row in rows.items()],
        waiting=waiting,
        as_booked=left if slips.may_be_marked_as_booked(left) else [],
        back=_list_of(person),
    )


@needs(Permission.KEEP_REGISTER)
def slip_made_as_booked(crew_id: str) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    numbers = _numbers_in(request.form.get("numbers"))
    try:
        breaches = slips.mark_all_made(ctx(), person, numbers)
    except bookings.Clashes as clashes:
        for refusal in clashes.refusals.values():
            flash(refusal.message, "warning")
    except (Invalid, Conflict) as refusal:
        flash(refusal.message, "warning")
    else:
        return _after_runs(person, numbers, Tally(breaches=breaches))
    return redirect(url_for(".enter_slip", crew_id=person.crew_id))


def _numbers_in(typed: str | None) -> list[int]:
    return [int(word) for word in (typed or "").split() if word.isdecimal()]


def _save_slip(
    person: Person, own: Mapping[int, Booking], rows: Mapping[int, RunOnSlip], reason: str
) -> tuple[dict[int, Run], int]:
    made_runs = {}
    missed = [number for number, row in rows.items() if row.outcome.data == "missed"]
    try:
        for number, row in rows.items():
            # Times that were typed say as much as the choice does.
            if row.outcome.data == "made" or (not row.outcome.data and row.departs.data is not None):
                try:
                    made_runs[number] = row.as_run(bookings.as_booked(own[number]))
                except Invalid as refusal:
                    raise bookings.Clashes({number: refusal}, _("See the run that is marked.")) from None
        return made_runs, slips.enter_slip(ctx(), person, made_runs, missed, reason)
    except bookings.Clashes as clashes:
        for number, why in clashes.refusals.items():
            rows[number].day.errors = [why.message]
        raise


@needs(Permission.KEEP_REGISTER)
def move_slip(crew_id: str) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    ctx().require(Permission.KEEP_REGISTER, person.lobby)
    waiting = [
        booking for booking in bookings.person_bookings(ctx(), person) if booking.state is BookingState.BOOKED
    ]
    form = MoveForm(numbers=" ".join(str(booking.id) for booking in waiting))
    if form.validate_on_submit():
        with form.saving():
            form.query_far_days([form.day.data])
            numbers = _numbers_in(form.numbers.data)
            slips.move_slip(ctx(), person, numbers, form.day.data)
            flash(_("The slip is moved. Print it again."))
            return redirect(url_for(".index", lobby=person.lobby.code, crew=person.crew_id))
    return form_page(
        form,
        "bookings/move.html",
        title=_("Move the dates"),
        person=person,
        waiting=waiting,
        back=_list_of(person),
    )


@needs(Permission.KEEP_REGISTER)
def undo_made(crew_id: str, number: int) -> ResponseReturnValue:
    person = _kept(crew_id, number)
    try:
        slips.undo_made(ctx(), person, number)
        flash(_("The run is taken back, and its booking is open again."))
    except Conflict as refusal:
        flash(refusal.message, "warning")
    return redirect(_list_of(person))


def _warn_if_by_day(booking: Booking, run: Run) -> None:
    if booking.by_night and not run.is_by_night(ctx().railway.settings):
        flash(_("By those times it was not a night run, so one may still be owed."), "warning")


def _kept(crew_id: str, number: int) -> Person:
    person = find_person(ctx(), crew_id, formerly=True)
    ctx().require_for(Permission.KEEP_REGISTER, person, bookings.find_booking(ctx(), person, number).day)
    return person


def _after_runs(person: Person, numbers: Sequence[int], tally: Tally) -> Response:
    """Says that the runs of these bookings are recorded, and leads to any declaration that they make due."""
    if len(numbers) > 1:
        flash(ngettext("%(num)s run is recorded.", "%(num)s runs are recorded.", len(numbers)))
        if tally.breaches:
            flash(
                _("Breaches among them: %(count)s. The road was not current.", count=tally.breaches),
                "warning",
            )
    elif tally.breaches:
        flash(_("The run is recorded. It is a breach: the road was not current."), "warning")
    else:
        flash(_("The run is recorded."))
    if not may_see(ctx(), person):
        return redirect(_list_of(person))
    portions = person_standing(ctx(), person, clock.today()).portions
    made = [booking for booking in bookings.person_bookings(ctx(), person) if booking.id in numbers]
    learnt = []
    for section in dict.fromkeys(booking.section for booking in made):
        states = {portion.verdict.state for portion in portions if portion.section == section}
        if states - {State.CURRENT} == {State.DECLARATION_DUE}:
            flash(
                _("Learning on %(section)s is complete. Only the declaration is still due.", section=section)
            )
            learnt.append(section)
    if learnt:
        return redirect(url_for("declarations.record", crew_id=person.crew_id, section=learnt[0]))
    return redirect(_list_of(person))


def _list_of(person: Person) -> str:
    return url_for(".index", lobby=lobby_in_sight(ctx(), person).code, crew=request.args.get("crew") or None)
