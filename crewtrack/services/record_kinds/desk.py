"""The kinds of record that the lobby's desk keeps: absences, tests and reported runs."""

from crewtrack.i18n import N_
from crewtrack.services.record_kinds.declaration import RecordKind
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.desk import AbsenceRow, OtherTestRow, ReportedRunRow

KINDS = (
    RecordKind(
        model=AbsenceRow,
        label=N_("Absence"),
        entered_as=(Action.ABSENCE_RECORDED,),
        day="first_day",
        identity=("kind", "first_day"),
        withdrawn_together=("kind", "first_day"),
        lobby_day="last_day",
        files=("absences",),
    ),
    RecordKind(
        model=OtherTestRow,
        label=N_("Test"),
        entered_as=(Action.TEST_RECORDED,),
        day="tested_on",
        identity=("test", "tested_on"),
        identity_if_undated=("due_date",),
        withdrawn_together=("test", "due_date"),
        files=("tests",),
    ),
    RecordKind(
        model=ReportedRunRow,
        label=N_("Run reported as missing"),
        entered_as=(Action.RUN_REPORTED,),
        day=None,
    ),
)
