"""The page that checks one person, or lists who is fit for a run."""

from collections.abc import Callable
from datetime import date

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from crewtrack import clock
from crewtrack.errors import Invalid
from crewtrack.i18n import _
from crewtrack.rules.advice import caution_advice
from crewtrack.rules.bookings import BookingState
from crewtrack.rules.fitness import Fitness
from crewtrack.rules.grades import Grade
from crewtrack.rules.locos import asked_loco
from crewtrack.services.access import Permission
from crewtrack.services.desk import fitness
from crewtrack.services.desk.booking_lists import month_of_bookings
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.services.staff.locos import lobby_loco_types
from crewtrack.services.staff.staff_names import staff_names
from crewtrack.store.models.staff import Lobby
from crewtrack.web.current import ctx
from crewtrack.web.fitness.forms import FIELD_FOR, CheckForm
from crewtrack.web.forms import form_page
from crewtrack.web.guard import needs
from crewtrack.web.listing import page_of
from crewtrack.web.people_lists import BY_PERSON, person_text
from crewtrack.web.picking import lobby_stations, picked_person

blueprint = Blueprint("fitness", __name__)


@blueprint.get("/lobbies/<lobby>/check")
@needs(Permission.READ)
def check(lobby: str) -> ResponseReturnValue:
    found = find_lobby(ctx(), lobby)
    form = CheckForm(request.args)
    answer = {}
    if request.args.keys() - {"on"} and form.validate():
        with form.saving(**FIELD_FOR):
            answer = _answer(found, form, form.on.data or clock.today())
    choices = {"staff": staff_names(ctx(), found), "stations": lobby_stations(found)}
    locos = dict.fromkeys(lobby_loco_types(ctx(), found, clock.today()), "")
    return form_page(form, "fitness/check.html", lobby=found, locos=locos, **choices, **answer)


def _answer(lobby: Lobby, form: CheckForm, on: date) -> dict[str, object]:
    """What the page shows: the check of one person or, if none is named, who is fit for the run."""
    person = picked_person(lobby, form.crew.data) if (form.crew.data or "").strip() else None
    home = person.lobby if person else lobby
    path = fitness.asked_path(ctx(), home, form.start.data, form.end.data, form.via.data)
    if person:
        return {"answer": fitness.check(ctx(), person, path, on, form.loco.data)}
    if path is None and not ctx().railway.network.sections:
        raise Invalid(_("This cannot be left empty."), "crew")
    if path is None:
        raise Invalid(_("Give a person, a run, or both."), "crew")
    duty = next((grade for grade in Grade if grade == request.args.get("grade")), None)
    checked = fitness.check_lobby(ctx(), lobby, path, on, form.loco.data)
    everyone = [answer for answer in checked if duty is None or answer.member.grade.can_cover(duty)]
    that_day = month_of_bookings(ctx(), lobby, on.replace(day=1)).get(on, {})
    booked = {
        who: own
        for who, runs in that_day.items()
        if (own := [run for run in runs if run.state is BookingState.BOOKED])
    }
    sorts: dict[str, Callable[[Fitness], object]] = {
        "until": lambda answer: (answer.member in booked, answer.valid_until or date.max),
        "name": BY_PERSON["name"],
    }
    chosen = [answer for answer in everyone if answer.fit == (request.args.get("show") != "unfit")]
    fit = len([answer for answer in everyone if answer.fit])
    return {
        "path": path,
        "loco": asked_loco(form.loco.data),
        "on": on,
        "counts": {"fit": fit, "unfit": len(everyone) - fit},
        "grades": [(grade, grade.label) for grade in Grade if grade.is_running],
        "orders": caution_advice(ctx().railway, path.stretches, on),
        "booked": booked,
        "page": page_of(chosen, sorts, person_text, size=25),
    }
