from calendar import Calendar
from datetime import timedelta
from functools import partial

from babel.dates import get_day_names
from flask import Response, render_template, request, url_for
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.documents.booking_slip import slips_pdf
from crewtrack.documents.wording import show_month
from crewtrack.i18n import _, language
from crewtrack.rules.bookings import BookingState
from crewtrack.rules.dates import month_end
from crewtrack.rules.editions import require_answerable
from crewtrack.services.access import Permission
from crewtrack.services.desk import booking_lists
from crewtrack.services.desk.booking_bars import bars_to_bookings
from crewtrack.services.desk.planning import MOST_PEOPLE
from crewtrack.services.desk.slips import open_slips
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.people import find_person
from crewtrack.services.trains._booked_plans import open_plans
from crewtrack.store.bookings import Booked
from crewtrack.store.models.staff import Lobby
from crewtrack.web.current import asked_day, ctx, installation
from crewtrack.web.downloads import download
from crewtrack.web.guard import needs
from crewtrack.web.jobs.starting import send_document
from crewtrack.web.listing import chosen_sort, page_from, page_of
from crewtrack.web.people_lists import BY_PERSON, person_text

_ROWS_IN_A_SLIP = 20  # even a short slip takes as long to lay out as this many rows of a table


@needs(Permission.READ)
def index(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    asked = request.args.get("state", BookingState.BOOKED)
    if not request.args.keys() & {"state", "crew", "on"}:
        return _by_slip(found)
    choice = booking_lists.Choice(
        state=next((state for state in BookingState if state == asked), None),
        day=asked_day() if request.args.get("on") else None,
        crew_ids=request.args.get("crew", "").split(),
        words=request.args.get("q", "").split(),
    )
    sort = chosen_sort(booking_lists.SORTS, "day" if choice.state is BookingState.BOOKED else "-day")
    fetch = partial(booking_lists.list_bookings, ctx(), found, choice, sort)
    page = page_from(booking_lists.count_bookings(ctx(), found, choice), fetch, sort, size=30)
    has_open_runs = any(row.booking.state is BookingState.BOOKED for row in page.rows)
    return render_template(
        "bookings/index.html",
        lobby=found,
        page=page,
        choice=choice,
        states=list(BookingState),
        bars=bars_to_bookings(ctx(), (Booked(row.member, row.booking) for row in page.rows)),
        has_open_runs=has_open_runs,
    )


def _by_slip(lobby: Lobby) -> str:
    page = page_of(
        open_slips(ctx(), lobby),
        {"day": lambda slip: slip.runs[0].day, "name": BY_PERSON["name"]},
        lambda slip: " ".join([person_text(slip), *slip.sections]),
        size=MOST_PEOPLE,
    )
    bars = bars_to_bookings(ctx(), (Booked(member, run) for member, runs in page.rows for run in runs))
    in_the_way = {number: own for number, own in bars.items() if own}
    return render_template(
        "bookings/slips.html", lobby=lobby, page=page, bars=in_the_way, plans=open_plans(ctx(), lobby)
    )


@needs(Permission.READ)
def calendar(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    day = asked_day()
    require_answerable(day)
    month = day.replace(day=1)
    days = booking_lists.month_of_bookings(ctx(), found, month)
    booked = (
        Booked(member, run) for people in days.values() for member, own in people.items() for run in own
    )
    return render_template(
        "bookings/calendar.html",
        lobby=found,
        month=month,
        month_name=show_month(month),
        earlier=month - timedelta(days=1),
        later=month_end(month) + timedelta(days=1),
        weeks=Calendar().monthdatescalendar(month.year, month.month),
        day_names=get_day_names("abbreviated", locale=language.get()),
        days=days,
        bars=bars_to_bookings(ctx(), booked),
    )


@needs(Permission.READ, or_own_record=True)
def slip(crew_id: str) -> Response:
    person = find_person(ctx(), crew_id)
    return download(booking_lists.slips(ctx(), [person]), f"booking-slip-{person.crew_id}.pdf")


@needs(Permission.READ)
def slips(lobby: str) -> ResponseReturnValue:
    """Everyone's slips, or those of the people named."""
    found = find_lobby(ctx(), lobby)
    if named := set(request.args.get("crew", "").split()):
        chosen = booking_lists.slips_of(ctx(), [find_person(ctx(), crew_id) for crew_id in named])
    else:
        chosen = booking_lists.lobby_slips(ctx(), found)
    today = clock.today()
    write = partial(slips_pdf, chosen, ctx().railway.network.names, today, made_up=installation().made_up)
    rows = sum(max(_ROWS_IN_A_SLIP, len(slip.runs)) for slip in chosen)
    back = url_for(".index", lobby=found.code)
    return send_document(_("Print slips"), f"booking-slips-{found.code}-{today}.pdf", write, rows, back)
