"""Staff."""

from datetime import date

from crewtrack import clock
from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.importing.loading.load import Load, row_by_row
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade
from crewtrack.rules.history import Promotion
from crewtrack.services.road.promotions import promotions_of
from crewtrack.services.staff.lobbies import ensure_lobby, lobby_named
from crewtrack.services.staff.people import add_person, correct_person, find_person
from crewtrack.services.staff.transfers import add_former_id, retire
from crewtrack.store.models.staff import Person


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
    except Conflict as conflict:
        if person is None:
            raise
        explained = grade is not person.grade and _is_explained(load, person, grade)
        only_the_grade = (name, sorted(sections)) == (person.name, person.roster)
        if not (load.update or (explained and only_the_grade)):
            cure = _("If the file is right, choose to correct what is on record (--update).")
            raise Conflict(f"{conflict.message} {cure}", conflict.field) from None
        return False, correct_person(load.ctx, person, name, grade, sections)


def _is_explained(load: Load, person: Person, grade: Grade) -> bool:
    """By a promotion on record. A grade that resets the road (R7) is refused without one."""
    today = clock.today()
    past = [row for row in promotions_of(load.ctx, person) if row.day <= today]
    if past and past[-1].to_grade is grade:
        return True
    if Promotion(today, person.grade, grade).resets_knowledge:
        message = _(
            "%(crew_id)s is on record as %(grade)s, and becoming a goods loco pilot resets every road. "
            "Enter the promotion first or, if the record is wrong, correct it on the person's page.",
            crew_id=person.crew_id,
            grade=person.grade,
        )
        raise Conflict(message, "grade")
    return False
