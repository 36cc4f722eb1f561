"""The routes of this subject stand in three modules: making, following and settling bookings."""

from flask import Blueprint

from crewtrack import clock
from crewtrack.rules.bookings import Booking
from crewtrack.rules.dates import to_minute
from crewtrack.web.bookings import following, making, settling

blueprint = Blueprint("bookings", __name__)

_FORM = ["GET", "POST"]
_LOBBY = "/lobbies/<lobby>/bookings"
_PERSON = "/crew/<crew_id>/bookings"


@blueprint.app_template_global()
def has_left(booking: Booking) -> bool:
    return booking.has_left(to_minute(clock.now()))


blueprint.add_url_rule(_LOBBY, view_func=following.index)
blueprint.add_url_rule(f"{_LOBBY}/calendar", view_func=following.calendar)
blueprint.add_url_rule(f"{_LOBBY}/slips.pdf", view_func=following.slips)
blueprint.add_url_rule(f"{_PERSON}/slip.pdf", view_func=following.slip)
blueprint.add_url_rule(f"{_LOBBY}/choose", view_func=making.choose)
blueprint.add_url_rule(f"{_LOBBY}/new", view_func=making.several, methods=_FORM)
blueprint.add_url_rule(f"{_PERSON}/new", view_func=making.new, methods=_FORM)
blueprint.add_url_rule(f"{_PERSON}/<int:number>/made", view_func=settling.made, methods=_FORM)
blueprint.add_url_rule(
    f"{_PERSON}/<int:number>/as-booked", view_func=settling.made_as_booked, methods=["POST"]
)
blueprint.add_url_rule(f"{_PERSON}/<int:number>/give-up", view_func=settling.give_up, methods=_FORM)
blueprint.add_url_rule(f"{_PERSON}/<int:number>/undo", view_func=settling.undo_made, methods=["POST"])
blueprint.add_url_rule(f"{_PERSON}/slip", view_func=settling.enter_slip, methods=_FORM)
blueprint.add_url_rule(f"{_PERSON}/move", view_func=settling.move_slip, methods=_FORM)
blueprint.add_url_rule(f"{_PERSON}/slip/as-booked", view_func=settling.slip_made_as_booked, methods=["POST"])
