"""Reading the sources of runs, and the supervisor's answers about them (R14, R17)."""

from collections import defaultdict
from collections.abc import Collection

from sqlalchemy import Integer, and_, bindparam, select
from sqlalchemy.orm import Session

from crewtrack.rules.doubts import DoubtKind, Ruling
from crewtrack.rules.journeys._evidence import (
    NEW_FORM,
    THE_SLIP,
    Evidence,
    Source,
    SourceKind,
    Sources,
)
from crewtrack.store._rulings import last_rulings
from crewtrack.store.memories import batches
from crewtrack.store.models.audit import AuditEntry
from crewtrack.store.models.imports import ImportRow
from crewtrack.store.models.provenance import Hold
from crewtrack.store.models.road import RunRow
from crewtrack.store.provenance import HOLD_SPAN

_RUNS_IN_A_QUERY = 900
_ASKED_FOR = RunRow.id.in_(bindparam("numbers", expanding=True, type_=Integer))

# An import has no row until it is finished, so the join to it is an outer one.
_FIRST_SOURCES = (
    select(RunRow.id, RunRow.on_slip, RunRow.entered_in, AuditEntry.import_id, ImportRow.undone_in)
    .join_from(RunRow, AuditEntry, AuditEntry.id == RunRow.entered_in)
    .outerjoin(ImportRow, ImportRow.id == AuditEntry.import_id)
    .where(_ASKED_FOR)
)
_COVERS_THE_RUN = and_(
    Hold.record == RunRow.__tablename__,
    Hold.last_id.between(RunRow.id, RunRow.id + HOLD_SPAN),
    Hold.first_id <= RunRow.id,
)
_FURTHER_IMPORTS = (
    select(RunRow.id, AuditEntry.import_id)
    .join_from(RunRow, Hold, _COVERS_THE_RUN)
    .join(AuditEntry, AuditEntry.id == Hold.entered_in)
    .outerjoin(ImportRow, ImportRow.id == AuditEntry.import_id)
    .where(_ASKED_FOR, AuditEntry.import_id.is_not(None), ImportRow.undone_in.is_(None))
)


def load_evidence(
    db: Session, person_ids: Collection[int], unsaved: Source = NEW_FORM
) -> dict[int, Evidence]:
    """Each person's evidence. `unsaved` is the source of any runs that are not stored yet."""
    nothing_said = Evidence(find_sources=_SourceFinder(db), unsaved_source=unsaved)
    evidence = dict.fromkeys(person_ids, nothing_said)
    about_runs = last_rulings(db, person_ids, DoubtKind.SAME_JOURNEY, DoubtKind.RUNS_DISAGREE)
    for person_id, answers in about_runs.items():
        evidence[person_id] = nothing_said._replace(
            said_two={frozenset(pair) for *pair, ruling in answers if ruling is Ruling.TWO_RUNS},
            said_one={frozenset(pair) for *pair, ruling in answers if ruling is Ruling.ONE_RUN},
            said_right=[
                (first, second) if ruling is Ruling.FIRST_RIGHT else (second, first)
                for first, second, ruling in answers
                if ruling in (Ruling.FIRST_RIGHT, Ruling.SECOND_RIGHT)
            ],
        )
    return evidence


class _SourceFinder:
    """Fetches the sources of runs when they are first asked for. An undone import is no source."""

    def __init__(self, db: Session) -> None:
        self._db = db
        self._known: dict[int, frozenset[Source]] = {}

    def __call__(self, numbers: Collection[int]) -> Sources:
        for batch in batches([number for number in numbers if number not in self._known], _RUNS_IN_A_QUERY):
            self._fetch(batch)
        return {number: self._known[number] for number in numbers if number in self._known}

    def _fetch(self, numbers: Collection[int]) -> None:
        asked = {"numbers": list(numbers)}
        imports = defaultdict(set)
        for number, import_id in self._db.execute(_FURTHER_IMPORTS, asked):
            imports[number].add(Source(SourceKind.IMPORT, import_id or 0))
        for number, on_slip, entry, import_id, undone_in in self._db.execute(_FIRST_SOURCES, asked):
            sources = imports[number]
            if import_id and not undone_in:
                sources.add(Source(SourceKind.IMPORT, import_id))
            elif not import_id or not sources:  # only a person's word keeps a run whose imports are undone
                sources.add(THE_SLIP if on_slip else Source(SourceKind.FORM, entry))
            self._known[number] = frozenset(sources)
