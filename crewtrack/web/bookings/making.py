from collections.abc import Mapping, Sequence
from operator import attrgetter

from flask import flash, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import _, ngettext
from crewtrack.rules.network import Section
from crewtrack.rules.routing import find_section
from crewtrack.services.access import Permission
from crewtrack.services.desk import bookings, fitness, planning
from crewtrack.services.desk.booking_lists import booked_until
from crewtrack.services.desk.outlook import rise_finder
from crewtrack.services.network.timetables import timetable_of
from crewtrack.services.registers.summary import lobby_summary
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.people import find_person
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.web.bookings.forms import BookingForm, proposed_rows
from crewtrack.web.current import asked_day, ctx
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_of
from crewtrack.web.people_lists import BY_PERSON, person_text


@needs(Permission.KEEP_REGISTER)
def choose(lobby: str) -> str:
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    summary = lobby_summary(ctx(), found, clock.today())
    wanted = request.args.get("section")
    rows = [*summary.expiring.rows, *summary.owed.rows]
    page = page_of(
        [need for need in rows if not wanted or need.section == wanted],
        {"urgency": lambda _need: 0, "name": BY_PERSON["name"], "section": attrgetter("section")},
        person_text,
        size=planning.MOST_PEOPLE,
    )
    sections = sorted({need.section for need in rows})
    booked = booked_until(ctx(), found)
    return render_template("bookings/choose.html", lobby=found, page=page, sections=sections, booked=booked)


@needs(Permission.KEEP_REGISTER)
def new(crew_id: str) -> ResponseReturnValue:
    person = find_person(ctx(), crew_id)
    named = request.args.get("section")
    return _book(person.lobby, {person: [find_section(ctx().railway.network, named)] if named else []})


@needs(Permission.KEEP_REGISTER)
def several(lobby: str) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby, Permission.KEEP_REGISTER)
    wanted: dict[Person, list[Section]] = {}
    for pick in dict.fromkeys(request.args.getlist("pick")):
        crew_id, _space, named = pick.partition(" ")
        section = find_section(ctx().railway.network, named)
        wanted.setdefault(find_person(ctx(), crew_id), []).append(section)
    if not wanted:
        flash(_("Tick the people to book first."), "warning")
        return redirect(url_for(".choose", lobby=found.code))
    return _book(found, wanted)


def _book(lobby: Lobby, wanted: Mapping[Person, Sequence[Section]]) -> ResponseReturnValue:
    form = BookingForm()
    if form.validate_on_submit():
        with form.saving():
            runs = _save(form)
            flash(ngettext("%(num)s run is booked.", "%(num)s runs are booked.", len(runs)))
            crew = " ".join(dict.fromkeys(person.crew_id for person, _booking in runs))
            return redirect(url_for(".index", lobby=lobby.code, crew=crew))
    today = clock.today()
    start = asked_day() if request.args.get("on") else None
    plans = planning.draw_up(ctx(), wanted, start)
    if not form.is_submitted():
        form = BookingForm(runs=list(proposed_rows(plans)))
    return form_page(
        form,
        "bookings/new.html",
        lobby=lobby,
        plans=plans,
        start=start,
        railway=ctx().railway,
        rise=rise_finder(ctx(), [plan.person for plan in plans], today),
        bars={person.id: fitness.check(ctx(), person, None, today).reasons for person in wanted},
    )


def _save(form: BookingForm) -> list[bookings.Wanted]:
    rows = form.ticked
    wanted = []
    refusals = {}
    people = {crew_id: find_person(ctx(), crew_id or "") for crew_id in {row.crew_id.data for row in rows}}
    for position, row in enumerate(rows):
        try:
            person = people[row.crew_id.data]
            asked = row.as_booking(ctx().railway, timetable_of(ctx(), person.lobby.code), person.lobby.code)
            wanted.append(bookings.Wanted(person, bookings.on_its_train(ctx(), person, asked)))
        except Invalid as refusal:
            refusals[position] = refusal
    try:
        if refusals:
            raise bookings.Clashes(refusals)
        form.query_far_days(booking.day for _person, booking in wanted)
        bookings.book(ctx(), wanted)
    except bookings.Clashes as clashes:
        for position, reason in clashes.refusals.items():
            rows[position].refuse(reason)
        raise
    return wanted
