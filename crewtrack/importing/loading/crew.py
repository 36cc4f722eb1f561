"""Staff."""

from datetime import date

from crewtrack import clock
from crewtrack.errors import Conflict
from crewtrack.i18n import _
from crewtrack.importing.loading.load import Load, row_by_row
from crewtrack.rules.contacts import ContactKind
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade
from crewtrack.services.access import Permission
from crewtrack.services.road.records import add_promotion
from crewtrack.services.staff import listed_staff, people, transfers
from crewtrack.services.staff.contacts import offer_contact
from crewtrack.services.staff.lobbies import ensure_lobby, lobby_named
from crewtrack.services.staff.postings import has_served_as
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
    re_engaged_on: date | None = None,
    *contacts: str | None,
) -> None:
    ctx = load.ctx
    holder = load.directory.match(crew_id)
    crew_id = (
        holder.crew_id
        if holder and crew_id.isdigit() and holder.crew_id.lstrip("0") == crew_id
        else str(crew_id)
    )
    with ctx.db.begin_nested():  # a row is taken whole or not at all
        person, added, corrected = _save_person(load, crew_id, name, grade, lobby, listed)
        if retired_on and re_engaged_on:
            added |= transfers.add_break(ctx, person, retired_on, re_engaged_on)
        elif retired_on:
            corrected |= _retire(load, person, retired_on)
        if former_id:
            left = lobby_named(ctx, former_lobby or lobby) or ensure_lobby(ctx, former_lobby or lobby)
            if transfers.add_former_id(ctx, person, former_id, left.code, transferred_on):
                added = True
            else:
                listed_staff.hold_person(ctx, person, transfers.FORMER_ID_ADDED)
        for kind, value in zip(ContactKind, contacts, strict=False):
            corrected |= _keep_contact(load, person, kind, value)
    if corrected and not added:
        load.updated += 1
    else:
        load.count(added)


def _save_person(
    load: Load, crew_id: str, name: str, grade: Grade, lobby: str, listed: str | None
) -> tuple[Person, bool, bool]:
    """With whether they were added, and whether corrected."""
    ctx = load.ctx
    sections = load.directory.sections(listed) if listed else []
    person = people.holder_of(ctx, crew_id)
    if person is None and crew_id in load.directory.mistyped_ids:
        raise load.directory.mistyped_ids[crew_id]
    if person and not person.withdrawn_in:
        ctx.require(Permission.MANAGE_STAFF, lobby)
        if person.lobby.code == lobby and person.crew_id == crew_id:
            return person, False, _correct(load, person, name, grade, sections)
        if has_served_as(ctx, person, crew_id, lobby):
            if person.lobby.code != lobby:
                note = _(
                    "%(crew_id)s is in lobby %(lobby)s today, and stays so.",
                    crew_id=crew_id,
                    lobby=person.lobby.code,
                )
                load.report.note(note)
            listed_staff.hold_person(ctx, person)
            return person, False, False
    added = people.add_person(ctx, crew_id, name, grade, lobby, sections)
    return added or people.find_person(ctx, crew_id), added is not None, False


def _correct(load: Load, person: Person, name: str, listed_grade: Grade, sections: list[str]) -> bool:
    ctx = load.ctx
    grade = listed_staff.grade_meant(load.ctx, person, listed_grade)
    if grade is not listed_grade:
        message = _(
            "%(crew_id)s is %(grade)s today by their promotions, and stays so.",
            crew_id=person.crew_id,
            grade=grade,
        )
        load.report.note(message)
    if grade.is_running is not listed_grade.is_running or (
        grade.is_running and "sections" not in load.columns
    ):
        sections = person.roster
    if name.casefold() == person.name.casefold():  # CMS writes every name in capitals
        name = person.name
    try:
        people.add_person(ctx, person.crew_id, name, grade, person.lobby.code, sections)
    except Conflict as conflict:
        row = {"name": name, "grade": grade, "roster": sorted(set(sections))}
        differing = {key: value for key, value in row.items() if value != getattr(person, key)}
        listed_staff.hold_back_if_corrected(ctx, person, **differing)
        if not load.update:
            cure = _("If the file is right, choose to correct what is on record (--update).")
            raise Conflict(f"{conflict.message} {cure}", conflict.field) from None
        if grade is not person.grade:  # from today, so that earlier days keep their answers
            add_promotion(ctx, person, clock.today(), person.grade, grade)
        people.correct_person(ctx, person, name, grade, sections)
        return True
    listed_staff.hold_person(ctx, person, people.CORRECTED)
    return False


def _keep_contact(load: Load, person: Person, kind: ContactKind, value: str | None) -> bool:
    is_new = bool(value) and offer_contact(load.ctx, person, kind, value or "", replace=load.update)
    if is_new is None:
        message = _(
            "%(crew_id)s, %(kind)s: the one on record is kept.", crew_id=person.crew_id, kind=kind.label
        )
        load.report.note(message)
    return bool(is_new)


def _retire(load: Load, person: Person, last_day: date) -> bool:
    ctx = load.ctx
    if last_day in (person.retired_on, *(one.last_day for one in transfers.leavings_of(ctx, person))):
        listed_staff.hold_person(ctx, person, transfers.RETIRED)
        return False
    listed_staff.hold_back_if_corrected(ctx, person, retired_on=last_day)
    if person.retired_on and not load.update:
        raise Conflict(_("Their service ended on %(day)s.", day=show_date(person.retired_on)), "retired_on")
    return transfers.retire(ctx, person, last_day, _("As in an imported file."))
