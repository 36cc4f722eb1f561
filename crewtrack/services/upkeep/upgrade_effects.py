"""Whose answers an upgrade changes, since a later version may read the same records more strictly."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import combinations
from typing import NamedTuple

from sqlalchemy import func, select

from crewtrack import clock
from crewtrack.i18n import _
from crewtrack.rules.absences import absence_on, without_ended
from crewtrack.rules.certificates.duty import Holding
from crewtrack.rules.dates import to_minute
from crewtrack.rules.doubts import DoubtKind
from crewtrack.rules.grades import Grade
from crewtrack.rules.memory import Memory
from crewtrack.rules.other_tests import OtherTest, SourcedTest, governing
from crewtrack.rules.reasons import in_brief
from crewtrack.rules.steps import apply_event
from crewtrack.rules.verdicts import Portion
from crewtrack.services.certificates.holding import holdings
from crewtrack.services.context import Context
from crewtrack.services.other_tests import believed_tests, reported_tests
from crewtrack.services.replaying import replay_stale
from crewtrack.services.staff._absences import absences_where, recorded_absences
from crewtrack.services.staff.people import in_service
from crewtrack.services.standing import memories_on, standing_of
from crewtrack.store._rulings import last_rulings
from crewtrack.store.memories import batches
from crewtrack.store.memory_text import read_memory
from crewtrack.store.models.derived import BreachRow, MemoryRow
from crewtrack.store.models.staff import Person

# The engines with which these came.
_HAS_DOUBTS = 3
_WEIGHS_SOURCES = 4


class Derived(NamedTuple):
    """Each person's stored memory and number of breaches."""

    memories: dict[int, str]
    breaches: dict[int, int]


def stored_answers(ctx: Context) -> Derived:
    breaches = select(BreachRow.person_id, func.count()).group_by(BreachRow.person_id)
    memories = select(MemoryRow.person_id, MemoryRow.content)
    return Derived(dict(ctx.db.execute(memories).all()), dict(ctx.db.execute(breaches).all()))


def changes_since(
    ctx: Context, before: Derived, grades: dict[int, Grade], old_engine: int | None = None
) -> Iterator[str]:
    """A line for each change, as on today.

    `grades` are those that the earlier version showed, and `old_engine` is the number of its rules.
    """
    replay_stale(ctx)
    after = stored_answers(ctx)
    papers = _changes_of_papers(ctx, old_engine) if old_engine and old_engine < _WEIGHS_SOURCES else {}
    people = ctx.db.execute(
        select(Person.id, Person.crew_id, Person.name, Person.grade).where(Person.in_force())
    )
    for batch in batches(sorted(people, key=lambda row: row.crew_id)):
        roads = _changes_of_roads(ctx, [row.id for row in batch], before, after)
        for person_id, crew_id, name, grade in batch:
            lines = [*roads.get(person_id, ()), *papers.get(person_id, ())]
            if (old_grade := grades.get(person_id, grade)) != grade:
                lines.append(
                    _("Now %(new)s by their promotions, and no longer %(old)s.", new=grade, old=old_grade)
                )
            if (was := before.breaches.get(person_id, 0)) != (count := after.breaches.get(person_id, 0)):
                lines.append(_("Breaches: %(count)s (was %(old)s).", count=count, old=was))
            yield from (f"{crew_id} {name}: {line}" for line in lines)


def _changes_of_roads(
    ctx: Context, people: Sequence[int], before: Derived, after: Derived
) -> dict[int, list[str]]:
    today = clock.today()
    differing = [
        key for key in people if before.memories.get(key, after.memories[key]) != after.memories[key]
    ]
    # Learning that a new edition completes shows only when a memory is read, so it is looked for in everyone.
    has_easier_edition = len(ctx.railway.for_everyone) > len(ctx.railway.effects)
    wanted = [key for key in people if key in before.memories] if has_easier_edition else differing
    lines = {}
    for now in memories_on(ctx, today, Person.id.in_(wanted)) if wanted else ():
        memory = read_memory(before.memories[now.member.id])
        if memory.answers_for(today) or now.member.id in differing:
            then = now._replace(memory=_with_changes_to_the_line(ctx, memory, today))
            old = standing_of(ctx, then, today).portions
            new = standing_of(ctx, now, today).portions
            lines[now.member.id] = [_in_words(portion) for portion in new if portion not in old]
    return lines


def _with_changes_to_the_line(ctx: Context, memory: Memory, day: date) -> Memory:
    """As `as_on`, but without what a new edition does, which earlier versions left out."""
    for effect in ctx.railway.effects:
        if effect.stretches & memory.passed and effect.day <= day and to_minute(effect.day) > memory.through:
            memory = replace(memory, groups=apply_event(memory.groups, effect, ctx.railway.settings))
    return memory


def _in_words(portion: Portion) -> str:
    return f"{portion.section} {portion.start}–{portion.end}: {in_brief(portion.verdict)}"


def _changes_of_papers(ctx: Context, old_engine: int) -> dict[int, list[str]]:
    """The due dates, absences and certificate bars that count now and did not before.

    No earlier verdict on them is stored, so each is worked out as the earlier version read it.
    """
    today = clock.today()
    serving = in_service(today)
    lines: dict[int, list[str]] = defaultdict(list)
    believed = believed_tests(ctx, serving)
    reports = reported_tests(ctx, serving)
    answers = last_rulings(ctx.db, list(reports), DoubtKind.DUE_DATE)
    for person_id, own in reports.items():
        settled = {frozenset((ruled.first, ruled.second)) for ruled in answers[person_id]}
        had_doubts = old_engine >= _HAS_DOUBTS
        before = _tests_believed_before(own, settled) if had_doubts else [report.test for report in own]
        old = {(test.test, test.due_date) for test in governing(before, (), today)}
        now = governing(believed[person_id], (), today)
        lines[person_id] += [test.describe() for test in now if (test.test, test.due_date) not in old]
    recorded = recorded_absences(ctx, serving)
    for person_id, absences in absences_where(ctx, serving).items():
        if (absence := absence_on(absences, today)) and not absence_on(
            without_ended(recorded[person_id]), today
        ):
            lines[person_id].append(absence.describe())
    for holding in holdings(ctx, today, serving):
        if _is_newly_barred(holding, today):
            lines[holding.member.id].append(holding.describe(today))
    return lines


def _is_newly_barred(holding: Holding, day: date) -> bool:
    """Whether the certificate bars them for a reason that earlier versions did not know.

    It may be for a lower grade (C11), or bear an order that outlasts a withdrawn certificate (C8).
    """
    if holding.certificate is None or not holding.is_barred(day):
        return False
    orders = holding.certificate.barring_orders(day)
    return holding.is_for_lower_grade(day) or any(order.passed_on_from for order in orders)


def _tests_believed_before(
    reports: Sequence[SourcedTest], settled: Collection[frozenset[int]]
) -> list[OtherTest]:
    """Up to engine 3, only the first report of a due date could put a later one in doubt."""
    first_reports: dict[tuple[str, date | None], SourcedTest] = {}
    examined_on = {}
    for report in sorted(reports, key=lambda report: report.entry):
        key = (report.test.test, report.test.due_date)
        first_reports.setdefault(key, report)
        if report.test.tested_on:
            examined_on[key] = report.test.tested_on
    doubted = {
        old
        for (old, before), (new, after) in combinations(first_reports.items(), 2)
        if new[0] == old[0]
        and new not in examined_on
        and examined_on.get(old, date.min) <= (new[1] or date.min) < (old[1] or date.min)
        and (after.import_id is None or after.import_id != before.import_id)
        and frozenset((after.test.id, before.test.id)) not in settled
    }
    return [report.test for report in reports if (report.test.test, report.test.due_date) not in doubted]
