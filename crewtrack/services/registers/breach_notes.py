"""Looking into breaches: finding them, and what the supervisor has noted on each."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from sqlalchemy import CompoundSelect, Select, or_, select

from crewtrack.errors import NotFound
from crewtrack.i18n import _
from crewtrack.rules.editions import FIRST_DAY, LAST_DAY
from crewtrack.rules.network import Section
from crewtrack.rules.terms import State
from crewtrack.rules.verdicts import Portion, portions
from crewtrack.services import checks
from crewtrack.services.access import Permission
from crewtrack.services.context import Context
from crewtrack.services.entering import enter
from crewtrack.services.registers.breaches import Reported, fetch_breaches, select_reported
from crewtrack.services.standing import person_memory
from crewtrack.services.transactions import change
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.derived import RepeatRow
from crewtrack.store.models.register import BreachNoteRow
from crewtrack.store.models.road import RunRow
from crewtrack.store.models.staff import Lobby, Person

Query = Select[*tuple[Any, ...]]

SORTS = {"departure": RunRow.departs, "name": Person.name}
_HIGHEST_NUMBER = 2**31 - 1


class Noted(NamedTuple):
    """A reported run with its notes."""

    reported: Reported
    notes: Sequence[BreachNoteRow]  # the earliest first


def narrowed(query: Query, words: Iterable[str], has_note: bool | None) -> Query:
    """Narrows a query of breaches by words in the name or crew ID, and by whether there is a note."""
    for word in words:
        columns = (Person.name, Person.crew_id)
        query = query.where(or_(*(column.icontains(word, autoescape=True) for column in columns)))
    if has_note is None:
        return query
    notes = _notes_by_run().subquery()
    noted = RunRow.id.in_(select(notes.c.run_id))
    return query.where(noted if has_note else ~noted)


def fetch_page(ctx: Context, lobby: Lobby, query: Query, sort: str, offset: int, limit: int) -> list[Noted]:
    """One page of a query's breaches, with their notes."""
    column = SORTS[sort.removeprefix("-")]
    ordered = query.order_by(column.desc() if sort.startswith("-") else column, RunRow.id.desc())
    return _with_notes(ctx, fetch_breaches(ctx, lobby, ordered.offset(offset).limit(limit)))


def find_breach(ctx: Context, lobby: Lobby, run_id: int) -> Noted:
    """One of the lobby's breaches or runs worked while barred, by the run's number."""
    query = select_reported(ctx, lobby, LAST_DAY).where(RunRow.id == run_id)
    found = fetch_breaches(ctx, lobby, query) if run_id <= _HIGHEST_NUMBER else []
    if not found:
        raise NotFound(_("This lobby has no such breach. A later record may have cleared it."))
    return _with_notes(ctx, found)[0]


def grounds(ctx: Context, reported: Reported) -> list[Portion]:
    """The parts of the run's path that were still not current when its day ended."""
    run = reported.breach.run
    if not reported.breach.faults or run.day < max(FIRST_DAY, ctx.book.first_day):
        return []
    memory = person_memory(ctx, ctx.db.get_one(Person, reported.member.id), run.day).memory
    found = portions(memory, Section("", run.path), run.day, ctx.railway)
    return [portion for portion in found if portion.verdict.state is not State.CURRENT]


@change
def annotate(ctx: Context, lobby: Lobby, run_id: int, text: str) -> BreachNoteRow:
    """Adds a note that explains a breach. A note never clears one."""
    ctx.require(Permission.KEEP_REGISTER, lobby)
    person = ctx.db.get_one(Person, find_breach(ctx, lobby, run_id).reported.member.id)
    note = BreachNoteRow(run_id=run_id, text=checks.text(text, "text", longest=1000))
    return enter(ctx, person, note, Action.BREACH_NOTE_ADDED)


def _notes_by_run() -> CompoundSelect[*tuple[Any, ...]]:
    """Pairs each run with its notes. A fuller record of a journey takes over the thinner's notes (R14)."""
    own = select(BreachNoteRow.run_id, BreachNoteRow.id.label("note_id")).where(BreachNoteRow.in_force())
    taken_over = select(RepeatRow.standing_id, BreachNoteRow.id).where(BreachNoteRow.in_force())
    return own.union(taken_over.join(RepeatRow, RepeatRow.run_id == BreachNoteRow.run_id))


def _with_notes(ctx: Context, breaches: Sequence[Reported]) -> list[Noted]:
    notes = defaultdict(list)
    by_run = _notes_by_run().subquery()
    query = select(by_run.c.run_id, BreachNoteRow).join(by_run, by_run.c.note_id == BreachNoteRow.id)
    of_these = by_run.c.run_id.in_([reported.breach.run.id for reported in breaches])
    for run_id, note in ctx.db.execute(query.where(of_these).order_by(BreachNoteRow.id)):
        notes[run_id].append(note)
    return [Noted(reported, notes[reported.breach.run.id]) for reported in breaches]
