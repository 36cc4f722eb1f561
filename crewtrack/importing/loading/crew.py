"""Staff."""

from datetime import date

from crewtrack import clock
from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.importing.loading.load import Load, row_by_row
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade
from crewtrack.services.staff.lobbies import ensure_lobby, lobby_named
from crewtrack.services.staff.people import add_person, correct_person, find_person
from crewtrack.services.staff.transfers import add_former_id, retire


@row_by_row
def crew(
    load: Load,
    crew_id: str,
    name: str,
    grade: Grade,
    lobby: str,
    listed: str | None,
    retired_on: date | None,
    former_id: str | None,
    former_lobby: str | None,
    transferred_on: date | None,
) -> None:
    if not (retired_on or former_id):
        added, corrected = _save_person(load, crew_id, name, grade, lobby, listed)
    else:
        with load.ctx.db.begin_nested():  # a row is taken whole or not at all
            added, corrected = _save_person(load, crew_id, name, grade, lobby, listed)
            holder = load.directory.match(crew_id)
            person = find_person(load.ctx, holder.crew_id if holder else crew_id)
            if retired_on and person.retired_on not in (None, retired_on) and not load.update:
                message = _("Their service ended on %(day)s.", day=show_date(person.retired_on or retired_on))
                raise Conflict(message, "retired_on")
            if retired_on:
                corrected |= retire(load.ctx, person, retired_on, _("As in an imported file."))
            if former_id:
                left = lobby_named(load.ctx, former_lobby or lobby) or ensure_lobby(
                    load.ctx, former_lobby or lobby
                )
                added |= add_former_id(
                    load.ctx, person, former_id, left.code, transferred_on or clock.today()
                )
    if corrected and not added:
        load.updated += 1
    else:
        load.count(added)


def _save_person(
    load: Load, crew_id: str, name: str, grade: Grade, lobby: str, listed: str | None
) -> tuple[bool, bool]:
    """Whether they were added, and whether corrected."""
    holder = load.directory.match(crew_id)
    sections = load.directory.sections(listed) if listed else []
    person = None
    if holder and holder.lobby == holder.lobby_then == lobby:
        person = load.directory.person(crew_id)
        crew_id = holder.crew_id
        if grade.is_running and "sections" not in load.columns:
            sections = person.roster
        if name.casefold() == person.name.casefold():  # CMS writes every name in capitals
            name = person.name
    try:
        return add_person(load.ctx, str(crew_id), name, grade, lobby, sections) is not None, False
    except Conflict:
        if not (load.update and person):
            raise
        return False, correct_person(load.ctx, person, name, grade, sections)
