"""Loading a file of promotions. A person's rows are judged together, so their order makes no difference."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import date

from crewtrack.errors import Refusal
from crewtrack.importing.loading.load import Load, Save
from crewtrack.importing.rows.reading import TypedRow
from crewtrack.rules.grades import Grade
from crewtrack.rules.promotions import GradeChange
from crewtrack.services.road.promotions import add_changes
from crewtrack.store.models.staff import Person

_NumberedChange = tuple[int, GradeChange]


def promotions(load: Load, rows: Iterable[TypedRow]) -> Save:
    """Reads the rows, and gives the function that saves them."""
    read = list(rows)

    def save() -> None:
        by_person: dict[Person, list[_NumberedChange]] = defaultdict(list)
        for number, crew_id, *values in read:
            try:
                by_person[load.directory.person(crew_id)].append((number, _as_change(*values)))
            except Refusal as refusal:
                load.refuse(number, refusal)
        for done, (person, own_rows) in enumerate(by_person.items()):
            load.progress(done / len(by_person))
            _save_rows(load, person, own_rows)

    return save


def _as_change(
    day: date, from_grade: Grade, to_grade: Grade, officiating: str | None, in_doubt: str | None = None
) -> GradeChange:
    return GradeChange(day, from_grade, to_grade, officiating == "yes", in_doubt == "yes")


def _save_rows(load: Load, person: Person, rows: list[_NumberedChange]) -> None:
    outcomes: list[bool | Refusal]
    try:
        outcomes = add_changes(load.ctx, person, [change for _number, change in rows])
    except Refusal as refusal:
        outcomes = [refusal] * len(rows)
    for (number, _change), outcome in zip(rows, outcomes, strict=True):
        if isinstance(outcome, Refusal):
            load.refuse(number, outcome)
        else:
            load.count(outcome)
