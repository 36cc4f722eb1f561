"""Doubts about loco types: two records of one pass give different last days (R19)."""

from collections.abc import Iterator
from datetime import date

from sqlalchemy import exists, select
from sqlalchemy.orm import aliased

from crewtrack.i18n import _
from crewtrack.rules.doubts import Doubt, DoubtKind, Ruling, Side
from crewtrack.rules.locos import LocoPass, describe_disagreement, overruled_passes, pass_that_counts
from crewtrack.services.context import Context
from crewtrack.services.doubts._question import PERSON, Answer, Question, Scope, sources_of
from crewtrack.services.entering import withdraw
from crewtrack.services.rulings import note_ruling
from crewtrack.services.staff.locos import loco_passes
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.locos import LocoRow
from crewtrack.store.models.staff import Person

_OTHER = aliased(LocoRow)
_HAS_ANOTHER_VERSION = (
    (_OTHER.person_id == LocoRow.person_id)
    & (_OTHER.loco == LocoRow.loco)
    & (_OTHER.first_day == LocoRow.first_day)
    & (_OTHER.id != LocoRow.id)
    & _OTHER.withdrawn_in.is_(None)
    & LocoRow.in_force()
)


def _find(ctx: Context, scope: Scope) -> Iterator[Doubt]:
    with_versions = select(LocoRow.person_id).where(scope.includes(LocoRow.person_id), _HAS_ANOTHER_VERSION)
    for person_id, passes in loco_passes(ctx, Person.id.in_(with_versions)).items():
        for overruled, counted in overruled_passes(passes):
            both = (counted, overruled)
            entries = [ctx.db.get_one(LocoRow, record.id).entered_in for record in both]
            sources = sources_of(ctx, entries)
            is_latest_pass = pass_that_counts(passes, counted.loco, scope.today) == counted
            yield Doubt(
                kind=DoubtKind.LOCO,
                member=scope.members[person_id],
                text=describe_disagreement(overruled, counted),
                assumed=_("Until you answer, the earlier last day counts."),
                number=overruled.id,
                rulings=(Ruling.FIRST_RIGHT, Ruling.SECOND_RIGHT),
                since=counted.last_day or date.min,
                sides=tuple(
                    Side(record.describe(), sources[entry])
                    for record, entry in zip(both, entries, strict=True)
                ),
                outcomes=tuple(_outcome(record, scope.today) for record in both),
                matters=is_latest_pass
                and counted.has_ended(scope.today)
                and not overruled.has_ended(scope.today),
                import_id=ctx.db.get_one(AuditEntry, max(entries)).import_id,
            )


def _outcome(record: LocoPass, today: date) -> str:
    if record.has_ended(today):
        return _("They are not passed for %(loco)s today.", loco=record.loco)
    return _("They are passed for %(loco)s today.", loco=record.loco)


def _settle(ctx: Context, answer: Answer) -> None:
    """Withdraws the record that the supervisor did not choose."""
    person = answer.whose
    pairs = overruled_passes(loco_passes(ctx, person.id)[person.id])
    overruled, counted = next(pair for pair in pairs if pair[0].id == answer.doubt.number)
    wrong = ctx.db.get_one(LocoRow, overruled.id if answer.ruling is Ruling.FIRST_RIGHT else counted.id)
    withdraw(ctx, wrong, _("Another record gives the right last day."))
    # A file that still has the wrong day asks no second question.
    withdrawal = wrong.withdrawn_in or 0
    note_ruling(ctx, DoubtKind.HELD_BACK, Ruling.KEEP_OUT, [(withdrawal, withdrawal)], person, answer.entry)


LOCOS = Question(
    kinds=(DoubtKind.LOCO,),
    find=_find,
    settle=_settle,
    may_have=exists().where(LocoRow.person_id == PERSON, _HAS_ANOTHER_VERSION),
)
