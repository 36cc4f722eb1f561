"""Doubts about absences: two reports give different days (R12)."""

from collections.abc import Iterator
from datetime import date

from sqlalchemy import exists
from sqlalchemy.orm import aliased

from crewtrack.i18n import _
from crewtrack.rules.absences import Absence, DisputedAbsence, absence_on
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling, Side
from crewtrack.services.context import Context
from crewtrack.services.doubts._question import PERSON, Answer, Question, Scope, sources_of
from crewtrack.services.rulings import note_ruling
from crewtrack.services.staff._absences import weighed_absences
from crewtrack.store.models.desk import AbsenceRow
from crewtrack.store.models.staff import Person

_OTHER = aliased(AbsenceRow)
_OVERLAPS_ANOTHER = (
    (_OTHER.person_id == AbsenceRow.person_id)
    & (_OTHER.kind == AbsenceRow.kind)
    & (_OTHER.id != AbsenceRow.id)
    & _OTHER.withdrawn_in.is_(None)
    & AbsenceRow.in_force()
    & (_OTHER.first_day >= AbsenceRow.first_day)
    & (AbsenceRow.last_day.is_(None) | (_OTHER.first_day <= AbsenceRow.last_day))
)


def _find(ctx: Context, scope: Scope) -> Iterator[Doubt]:
    weighed = weighed_absences(
        ctx,
        scope.includes(Person.id)
        & exists().where(AbsenceRow.person_id == Person.id, _OVERLAPS_ANOTHER).correlate(Person),
    )
    shown = [
        (person_id, dispute) for person_id, own in weighed.items() for dispute in _one_each(own.disputes)
    ]
    sources = sources_of(ctx, (report.entry for _person_id, dispute in shown for report in dispute))
    today = scope.today
    for person_id, (counted, other) in shown:
        believed = weighed[person_id].believed
        instead = [other.absence, *(absence for absence in believed if absence != counted.absence)]
        # An answer that only takes away days long past changes nothing that anyone will ask about.
        if not (scope.with_idle or counted.absence.covers(today)):
            continue
        yield Doubt(
            kind=DoubtKind.ABSENCE,
            member=scope.members[person_id],
            text=_(
                "Two reports of one absence disagree. This one counts: %(absence)s",
                absence=counted.absence.describe(),
            ),
            assumed=_("Until you answer, they are absent on every day that either record gives."),
            number=counted.absence.id,
            rulings=(Ruling.FIRST_RIGHT, Ruling.SECOND_RIGHT),
            since=counted.absence.first_day,
            sides=tuple(
                Side(report.absence.describe(), sources[report.entry]) for report in (counted, other)
            ),
            outcomes=(f"{_('As now.')} {_outcome(believed, today)}", _outcome(instead, today)),
            matters=counted.absence.covers(today) and not other.absence.covers(today),
            import_id=counted.import_id if counted.entry > other.entry else other.import_id,
        )


def _one_each(disputes: list[DisputedAbsence]) -> list[DisputedAbsence]:
    """For each absence that counts, its dispute with the latest other report."""
    in_order = sorted(disputes, key=lambda dispute: dispute.other.entry)
    return list({dispute.counted.absence: dispute for dispute in in_order}.values())


def _outcome(absences: list[Absence], today: date) -> str:
    return _("They are absent today.") if absence_on(absences, today) else _("They are not absent today.")


def _settle(ctx: Context, answer: Answer) -> None:
    person = answer.whose
    disputes = weighed_absences(ctx, person.id)[person.id].disputes
    if answer.ruling is Ruling.SECOND_RIGHT:
        disputes = _one_each(disputes)
    number = answer.doubt.number
    pairs = [(number, other.absence.id) for counted, other in disputes if counted.absence.id == number]
    note_ruling(ctx, DoubtKind.ABSENCE, answer.ruling, pairs, person, answer.entry)


ABSENCES = Question(
    kinds=(DoubtKind.ABSENCE,),
    find=_find,
    settle=_settle,
    may_have=exists().where(AbsenceRow.person_id == PERSON, _OVERLAPS_ANOTHER),
)
