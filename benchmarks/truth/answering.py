"""The supervisor, who looks up the truth and answers what waits under To check."""

from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from datetime import date

from benchmarks.truth.reference import HOME
from benchmarks.truth.year import Person, Year
from crewtrack.errors import NotFound
from crewtrack.rules.dates import to_minute
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling
from crewtrack.rules.history import Run
from crewtrack.services.context import Context
from crewtrack.services.doubts.settling import settle_together
from crewtrack.services.staff.lobbies import find_lobby
from crewtrack.store.histories import load_accounts
from crewtrack.store.models.desk import AbsenceRow, OtherTestRow


def answer_truly(ctx: Context, year: Year, day: date, doubts: Sequence[Doubt]) -> None:
    """Answers for the people whose true reports are in. What the truth does not plainly settle is left."""
    people = {person.crew_id: person for person in year.people}
    alike = defaultdict(list)
    for doubt in doubts:
        if doubt.member and day not in (person := people[doubt.member.crew_id]).waiting_for_the_truth:
            ruling = _true_answer(ctx, person, doubt.member.id, day, doubt)
            if ruling in doubt.rulings:
                alike[doubt.kind, doubt.rulings, ruling].append(doubt.number)
    for (kind, _offered, ruling), numbers in alike.items():
        with suppress(NotFound):  # an earlier answer may have settled these too
            settle_together(ctx, find_lobby(ctx, HOME), kind, numbers, ruling)


def _true_answer(ctx: Context, person: Person, person_id: int, day: date, doubt: Doubt) -> Ruling | None:
    match doubt.kind:
        case DoubtKind.DUE_DATE:
            later = ctx.db.get_one(OtherTestRow, doubt.number).due_date
            return Ruling.LATER_DATE if later == person.papers.due_date(day) else Ruling.EARLIER_DATE
        case DoubtKind.ABSENCE:
            row = ctx.db.get_one(AbsenceRow, doubt.number)
            true_days = [(absence.first_day, absence.last_day) for absence in person.papers.absences]
            return Ruling.FIRST_RIGHT if (row.first_day, row.last_day) in true_days else Ruling.SECOND_RIGHT
        case DoubtKind.SAME_JOURNEY | DoubtKind.RUNS_DISAGREE:
            questions = load_accounts(ctx.db, ctx.routes, [person_id])[person_id].questions
            question = next(question for question in questions if question.number == doubt.number)
            first_is_true = _are_true(question.counted, person)
            if _are_true(question.others, person):
                return Ruling.TWO_RUNS if first_is_true else Ruling.SECOND_RIGHT
            return doubt.rulings[0] if first_is_true else None
        case _:
            return None


def _are_true(runs: Sequence[Run], person: Person) -> bool:
    true = {
        (to_minute(departs), trip.duty, trip.train)
        for trip in person.trips
        for departs, _arrives in trip.legs
    }
    return all(run.is_timed and (run.departs, run.duty, run.train) in true for run in runs)
