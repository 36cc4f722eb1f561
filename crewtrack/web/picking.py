"""Naming a person or a station in a text box that offers the lobby's own."""

from crewtrack.errors import Invalid, NotFound
from crewtrack.i18n import _
from crewtrack.rules.name_search import has_words
from crewtrack.services.staff.people import find_person
from crewtrack.services.staff.staff_names import staff_names
from crewtrack.store.models.staff import Lobby, Person
from crewtrack.web.current import ctx

_NAMES_SHOWN = 5


def lobby_stations(lobby: Lobby) -> dict[str, str]:
    network = ctx().railway.network
    codes = {code for section in network.sections_of(lobby.code) for code in section.path.stations}
    return {code: network.names[code] for code in sorted(codes)}


def picked_person(lobby: Lobby, typed: str | None) -> Person:
    """The person with that crew ID, or the only one in the lobby whose name has those whole words."""
    try:
        return find_person(ctx(), typed or "")
    except NotFound:
        words = set((typed or "").casefold().split())
        staff = staff_names(ctx(), lobby).items()
        named = {crew_id: name for crew_id, name in staff if words <= set(name.casefold().split())}
        # A name that only sounds alike is offered, never taken.
        alike = [f"{name} ({crew_id})" for crew_id, name in staff if has_words(name, words)]
        if not named and alike:
            people = ", ".join(alike[:_NAMES_SHOWN])
            raise Invalid(_("Did you mean %(people)s? Give the crew ID.", people=people), "crew_id") from None
        if not named:
            raise
    if len(named) > 1:
        some = ", ".join(f"{name} ({crew_id})" for crew_id, name in list(named.items())[:_NAMES_SHOWN])
        raise Invalid(
            _("More than one person has that name: %(people)s. Give the crew ID.", people=some), "crew_id"
        )
    return find_person(ctx(), next(iter(named)))
