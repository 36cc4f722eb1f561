"""The kinds of record about the line and its trains."""

from crewtrack.i18n import N_
from crewtrack.services.record_kinds.declaration import RecordKind
from crewtrack.store.audit_actions import Action
from crewtrack.store.models.network import ChangeRow, SectionRow
from crewtrack.store.models.timetables import TimetableRow

KINDS = (
    # It is edited in place, and every edit has an audit entry of its own.
    RecordKind(
        model=SectionRow,
        label=N_("Section"),
        entered_as=(),
        day=None,
        files=("sections",),
        is_undone_last=True,
    ),
    RecordKind(
        model=ChangeRow,
        label=N_("Change to the line"),
        entered_as=(Action.LINE_CHANGE_RECORDED,),
        day="day",
        identity=("day", "kind", "route_id", "line", "details"),
        files=("changes",),
    ),
    RecordKind(
        model=TimetableRow,
        label=N_("Timetable"),
        entered_as=(Action.TIMETABLE_IMPORTED, Action.TIMETABLE_DRAFTED),
        day=None,
        files=("timetable",),
    ),
)
