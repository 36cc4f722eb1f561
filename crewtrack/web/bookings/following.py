from calendar import Calendar
from datetime import timedelta
from functools import partial

from babel.dates import get_day_names
from flask import Response, render_template, request

from crewtrack import clock
from crewtrack.documents.wording import show_month
from crewtrack.i18n import language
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
from crewtrack.store.bookings import Booked
from crewtrack.store.models.staff import Lobby
from crewtrack.web.current import asked_day, ctx
from crewtrack.web.downloads import download
from crewtrack.web.guard import needs
from crewtrack.web.listing import chosen_sort, page_from, page_of
from crewtrack.web.people_lists import BY_PERSON, person_text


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
    waiting = {row.member.crew_id for row in page.rows if row.booking.state is BookingState.BOOKED}
    return render_template(
        "bookings/index.html",
        lobby=found,
        page=page,
        choice=choice,
        states=list(BookingState),
        bars=bars_to_bookings(ctx(), (Booked(row.member, row.booking) for row in page.rows)),
        slips_for=" ".join(choice.crew_ids or sorted(waiting)) if waiting else None,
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
    return render_template("bookings/slips.html", lobby=lobby, page=page, bars=in_the_way)


@needs(Permission.READ)
def calendar(lobby: str) -> str:
    found = find_lobby(ctx(), lobby)
    day = asked_day()
    require_answerable(day)
    month = day.replace(day=1)
    days = booking_lists.month_of_bookings(ctx(), found, month)
    booked = (
        Booked(member, one) for people in days.values() for member, own in people.items() for one in own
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
def slips(lobby: str) -> Response:
    found = find_lobby(ctx(), lobby)
    people = [find_person(ctx(), crew_id) for crew_id in set(request.args.get("crew", "").split())]
    return download(booking_lists.slips(ctx(), people), f"booking-slips-{found.code}-{clock.today()}.pdf")
