"""Loading a staff list."""

from datetime import date
from typing import Any, NamedTuple

from crewtrack import clock
from crewtrack.errors import Conflict, Invalid, Refusal
from crewtrack.i18n import _
from crewtrack.importing.loading.load import Load, row_by_row
from crewtrack.rules.contacts import ContactKind
from crewtrack.rules.dates import show_date
from crewtrack.rules.grades import Grade
from crewtrack.rules.promotions import GradeChange
from crewtrack.rules.service import NO_SECTIONS
from crewtrack.services.access import Permission
from crewtrack.services.road.listed_grades import take_lower_grade, take_promotion_date
from crewtrack.services.road.promotions import add_changes
from crewtrack.services.staff import listed_staff, people, transfers
from crewtrack.services.staff.contacts import offer_contact
from crewtrack.services.staff.lobbies import ensure_lobby, lobby_named
from crewtrack.services.staff.postings import has_served_as
from crewtrack.store.models.staff import Person

_WORDS_FOR_NO_SECTION = frozenset({NO_SECTIONS, "none", "nil", "no section", "कोई नहीं"})


class _Listed(NamedTuple):
    """What a row says of the person today."""

    crew_id: str
    name: str
    grade: Grade
    lobby: str
    sections: list[str]
    promoted_on: date | None


class _Outcome(NamedTuple):
    """What saving a row did to the staff record."""

    person: Person
    is_added: bool = False
    is_corrected: bool = False
    is_contradicted: bool = False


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
    *last_columns: Any,
) -> None:
    """Saves one row of a staff list. `last_columns` are the contacts, `transferred_to` and `promoted_on`."""
    ctx = load.ctx
    last = dict(zip([*ContactKind, "transferred_to", "promoted_on"], last_columns, strict=False))
    row = _Listed(
        crew_id=_as_on_record(load, crew_id),
        name=name,
        grade=grade,
        lobby=lobby,
        sections=_sections(load, listed),
        promoted_on=last.get("promoted_on") if grade is Grade.LPG else None,
    )
    with ctx.db.begin_nested():  # a row is taken whole or not at all
        person, added, corrected, contradicted = _save_person(load, row)
        if retired_on and re_engaged_on:
            added |= transfers.add_break(ctx, person, retired_on, re_engaged_on)
        elif retired_on:
            corrected |= _retire(load, person, retired_on, last.get("transferred_to"))
        elif last.get("transferred_to"):
            raise Invalid(_("Give their last day in this lobby too."), "retired_on")
        if former_id:
            left = lobby_named(ctx, former_lobby or lobby) or ensure_lobby(ctx, former_lobby or lobby)
            if transfers.add_former_id(ctx, person, former_id, left.code, transferred_on):
                added = True
            else:
                listed_staff.hold_person(ctx, person, transfers.FORMER_ID_ADDED, with_grade=False)
        for kind in ContactKind:
            corrected |= _keep_contact(load, person, kind, last.get(kind))
    if contradicted:
        load.contradicting += 1
    elif corrected and not added:
        load.updated += 1
    else:
        load.count(added)


def _as_on_record(load: Load, crew_id: str) -> str:
    """The crew ID, with any leading zeros that a spreadsheet dropped."""
    holder = load.directory.match(crew_id)
    if holder and crew_id.isdigit() and holder.crew_id.lstrip("0") == crew_id:
        return holder.crew_id
    return str(crew_id)


def _sections(load: Load, listed: str | None) -> list[str]:
    if not listed:
        return []
    if listed.strip().casefold() in _WORDS_FOR_NO_SECTION:
        return [NO_SECTIONS]
    return load.directory.sections(listed)


def _save_person(load: Load, row: _Listed) -> _Outcome:
    ctx = load.ctx
    person = people.holder_of(ctx, row.crew_id)
    if person is None and row.crew_id in load.directory.mistyped_ids:
        raise load.directory.mistyped_ids[row.crew_id]
    if person and not person.withdrawn_in:
        ctx.require(Permission.MANAGE_STAFF, row.lobby)
        if person.lobby.code == row.lobby and person.crew_id == row.crew_id:
            return _update(load, person, row)
        if has_served_as(ctx, person, row.crew_id, row.lobby):
            if person.lobby.code != row.lobby:
                note = _(
                    "%(crew_id)s is in lobby %(lobby)s today, and stays so.",
                    crew_id=row.crew_id,
                    lobby=person.lobby.code,
                )
                load.report.note(note)
            listed_staff.hold_person(ctx, person, with_grade=person.grade is row.grade)
            return _Outcome(person)
    added = people.add_person(ctx, row.crew_id, row.name, row.grade, row.lobby, row.sections)
    person = added or people.find_person(ctx, row.crew_id)
    if row.promoted_on:
        take_promotion_date(ctx, person, row.promoted_on)
    return _Outcome(person, is_added=added is not None)


def _update(load: Load, person: Person, row: _Listed) -> _Outcome:
    """Brings someone on record up to date with the row."""
    promotion = take_promotion_date(load.ctx, person, row.promoted_on) if row.promoted_on else None
    lowering = take_lower_grade(load.ctx, person, row.grade)
    is_corrected = _correct(load, person, row)
    if promotion and promotion.in_doubt:
        note = _(
            "%(crew_id)s: this list gives a later date of promotion, %(day)s. It counts until you "
            "answer under To check.",
            crew_id=person.crew_id,
            day=show_date(promotion.day),
        )
        load.report.note(note)
    if lowering:
        note = _(
            "%(crew_id)s: this list says %(listed)s, and the record says %(grade)s. %(listed)s counts "
            "until you answer under To check.",
            crew_id=person.crew_id,
            listed=lowering.to_grade,
            grade=lowering.from_grade,
        )
        load.report.note(note)
    return _Outcome(
        person,
        is_corrected=is_corrected or promotion is not None,
        is_contradicted=any(change.in_doubt for change in (promotion, lowering) if change),
    )


def _correct(load: Load, person: Person, row: _Listed) -> bool:
    """Corrects the name, grade and roster, if the user has asked for that. True if they differed."""
    ctx = load.ctx
    grade = listed_staff.grade_meant(ctx, person, row.grade)
    if not load.update and (grade, person.grade) == (Grade.ALP, Grade.SALP):
        grade = person.grade  # lists often write ALP for both, and no rule tells the two apart
    if grade is not row.grade:
        note = _(
            "%(crew_id)s is on record as %(grade)s today, and stays so.", crew_id=person.crew_id, grade=grade
        )
        load.report.note(note)
    says_roster = "sections" in load.columns or not grade.is_running
    is_same_staff = grade.is_running is row.grade.is_running
    sections = row.sections if says_roster and is_same_staff else person.roster
    # CMS writes every name in capitals.
    name = person.name if row.name.casefold() == person.name.casefold() else row.name
    try:
        people.add_person(ctx, person.crew_id, name, grade, person.lobby.code, sections)
    except Conflict as conflict:
        offered = {"name": name, "grade": grade, "roster": sorted(set(sections))}
        differing = {key: value for key, value in offered.items() if value != getattr(person, key)}
        listed_staff.hold_back_if_corrected(ctx, person, **differing)
        if not load.update:
            cure = _("If the file is right, choose to correct what is on record (--update).")
            raise Conflict(f"{conflict.message} {cure}", conflict.field) from None
        if grade is not person.grade:
            _change_grade_from_today(load, person, grade)
        people.correct_person(ctx, person, name, grade, sections)
        return True
    listed_staff.hold_person(ctx, person, people.CORRECTED, with_grade=grade is row.grade)
    return False


def _change_grade_from_today(load: Load, person: Person, grade: Grade) -> None:
    """Earlier days keep their answers."""
    (outcome,) = add_changes(load.ctx, person, [GradeChange(clock.today(), person.grade, grade)])
    if isinstance(outcome, Refusal):
        outcome.field = "grade"
        raise outcome


def _keep_contact(load: Load, person: Person, kind: ContactKind, value: str | None) -> bool:
    is_new = bool(value) and offer_contact(load.ctx, person, kind, value or "", replace=load.update)
    if is_new is None:
        message = _(
            "%(crew_id)s, %(kind)s: the one on record is kept.", crew_id=person.crew_id, kind=kind.label
        )
        load.report.note(message)
    return bool(is_new)


def _retire(load: Load, person: Person, last_day: date, left_for: str | None) -> bool:
    ctx = load.ctx
    if last_day in (person.retired_on, *(leaving.last_day for leaving in transfers.leavings_of(ctx, person))):
        listed_staff.hold_person(ctx, person, transfers.RETIRED, with_grade=False)
        return False
    if person.left_for and not left_for:
        # A list from before the transfer gives the date of retirement, which must not bring them back.
        note = _("%(crew_id)s is on record as transferred out, and stays so.", crew_id=person.crew_id)
        load.report.note(note)
        return False
    listed_staff.hold_back_if_corrected(ctx, person, retired_on=last_day)
    if person.retired_on and not load.update:
        raise Conflict(_("Their service ended on %(day)s.", day=show_date(person.retired_on)), "retired_on")
    return transfers.retire(ctx, person, last_day, _("As in an imported file."), left_for=left_for)
