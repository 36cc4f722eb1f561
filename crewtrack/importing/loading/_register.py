"""An old register, in which "does not work this section" may stand under every section of a person."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress

from crewtrack.errors import Refusal
from crewtrack.importing.loading import records
from crewtrack.importing.loading.load import Load, Save
from crewtrack.importing.rows.reading import TypedRow
from crewtrack.rules.grades import Grade
from crewtrack.services.files.file_codes import WordMeaning
from crewtrack.services.staff.listed_staff import put_on_no_section
from crewtrack.services.standing import roster
from crewtrack.store.models.staff import Person


def register(load: Load, rows: Iterable[TypedRow]) -> Save:
    """A shunter with no section works none. Anyone else with none is new, and has them all to learn."""
    read = list(rows)

    def save() -> None:
        not_worked = defaultdict(list)
        for row in read:
            _number, crew_id, _section, meaning = row
            if meaning is WordMeaning.NOT_WORKED:
                not_worked[crew_id].append(row)
        dealt_with: set[TypedRow] = set()
        for crew_id, own in not_worked.items():
            with suppress(Refusal):  # it is refused again below, cell by cell
                person = load.directory.person(crew_id)
                if _leaves_no_section(load, person, own):
                    _settle(load, person)
                    dealt_with.update(own)
        records.register(load, (row for row in read if row not in dealt_with))()

    return save


def _leaves_no_section(load: Load, person: Person, rows: Iterable[TypedRow]) -> bool:
    named = {load.directory.section(section).name for _number, _crew_id, section, _meaning in rows}
    sections = roster(load.ctx.railway.network, person.grade, person.lobby.code, person.roster)
    return bool(sections) and all(section.name in named for section in sections)


def _settle(load: Load, person: Person) -> None:
    works_none = load.on_no_section.get(person.crew_id, person.grade is Grade.LPS)
    if works_none and put_on_no_section(load.ctx, person):
        load.updated += 1
    load.without_sections.append([person.crew_id, person.name, person.grade, works_none])
