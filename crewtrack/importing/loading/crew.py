"""Staff."""

from datetime import date

from crewtrack.errors import Conflict
from crewtrack.importing.loading.load import Load, row_by_row
from crewtrack.rules.grades import Grade
from crewtrack.services.people import add_person, correct_person


@row_by_row
def crew(
    load: Load,
    crew_id: str,
    name: str,
    grade: Grade,
    lobby: str,
    listed: str | None,
    former_ids: tuple[str, ...],
    retired_on: date | None,
) -> None:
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
        load.count(add_person(load.ctx, str(crew_id), name, grade, lobby, sections))
    except Conflict:
        if not (load.update and person):
            raise
        load.updated += correct_person(load.ctx, person, name, grade, sections)
